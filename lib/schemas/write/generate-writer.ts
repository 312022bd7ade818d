// Generates one function that checks, trims and writes a value in a single pass, with no copy. It covers the
// common shapes and hands any other part to the trimmer, which also explains why a value does not fit.
import { config, type $ZodType } from 'zod/v4/core'
import { fillsInDefault } from '../optionality.js'
import { defOf, isCodec, wrappedBy } from '../structure.js'
import { isPlainList, isPlainObject, writeList, writeObject, writeUnion } from './generate-containers.js'
import { scalarGenerator } from './generate-scalar.js'
import { writeNull, type WriterGenerator, type OutputValue } from './generator.js'
import { stringifyPart } from './stringify-json.js'
import { Mismatch, newTrimState, type TrimOf } from './trim.js'
import { WriterSource, type Writer } from './writer-source.js'

type Path = readonly (string | number)[]

/** Schemas in one function. V8 does not optimise a very long one. */
const MOST_SCHEMAS = 200

/** The generated writer, unless generated code is turned off. It may give `undefined` inside another write. */
export function generateWriter(
  root: $ZodType,
  trimOf: TrimOf,
  needsTrimmer: (schema: $ZodType) => boolean = () => false,
): Writer<Mismatch> | undefined {
  if (config().jitless) return undefined
  const source = new WriterSource()
  const generator: WriterGenerator = { source, write, writeByTrimmer, onMismatch }
  const outer = new Set<$ZodType>()
  let room = MOST_SCHEMAS

  function write(schema: $ZodType, output: OutputValue): boolean {
    if (--room < 0 || outer.has(schema) || needsTrimmer(schema)) return writeByTrimmer(schema, output)
    const scalar = scalarGenerator(schema)
    if (scalar) {
      output.open()
      scalar(source, output.value, onMismatch(schema, output))
      return true
    }
    outer.add(schema)
    const always = writeComposite(generator, schema, output)
    outer.delete(schema)
    return always
  }

  function writeByTrimmer(schema: $ZodType, output: OutputValue): false {
    const copy = source.variable(trimmed(schema, output))
    source.require(`!(${copy} instanceof ${source.constant(Mismatch)})`, located(copy, output))
    const json = source.variable(`${source.constant(stringifyPart)}(${copy})`)
    source.block(`if (${json} !== undefined)`, () => {
      output.open()
      source.put('text', json)
    })
    if (output.holdsNull) source.block('else', () => writeNull(source, output))
    return false
  }

  function onMismatch(schema: $ZodType, output: OutputValue): string {
    return located(trimmed(schema, output), output)
  }

  function trimmed(schema: $ZodType, { value }: OutputValue): string {
    return `${source.constant(trimPart)}(${source.constant(schema)}, ${value})`
  }

  function trimPart(schema: $ZodType, value: unknown): unknown {
    return trimOf(schema)(value, newTrimState())
  }

  function located(mismatch: string, { path }: OutputValue): string {
    return `${source.constant(mismatchAt)}([${path.join(', ')}], ${mismatch})`
  }

  write(root, { value: 'value', path: [], open() {}, holdsNull: true })
  return source.compile<Mismatch>()
}

function writeComposite(generator: WriterGenerator, schema: $ZodType, output: OutputValue): boolean {
  const { source, write, writeByTrimmer } = generator
  const { value } = output
  const def = defOf(schema)
  if (isPlainList(def)) return writeList(generator, schema, output)
  if (def.checks?.length) return writeByTrimmer(schema, output)
  if (isPlainObject(def)) return writeObject(generator, schema, output)
  switch (def.type) {
    case 'union':
      return writeUnion(generator, schema, output)
    case 'pipe':
      return isCodec(def) ? writeByTrimmer(schema, output) : write(def.out, output)
    case 'default': {
      const filled = `${value} === undefined ? ${source.constant(def)}.defaultValue : ${value}`
      return write(def.innerType, { ...output, value: source.variable(filled) })
    }
    case 'optional':
      if (fillsInDefault(def.innerType)) return write(def.innerType, output)
      source.block(`if (${value} !== undefined)`, () => write(def.innerType, output))
      if (output.holdsNull) source.block('else', () => writeNull(source, output))
      return false
    case 'nullable':
      source.block(`if (${value} === null)`, () => writeNull(source, output))
      return source.block('else', () => write(def.innerType, output))
    case 'readonly':
    case 'catch':
    case 'lazy':
      return write(wrappedBy(schema)!, output)
    default:
      return writeByTrimmer(schema, output)
  }
}

function mismatchAt(path: Path, found: unknown): Mismatch {
  const mismatch = found instanceof Mismatch ? found : new Mismatch('it breaks a rule of its schema')
  return mismatch.below(path)
}
