// Generates one function that checks, trims and writes a value in a single pass, with no copy. It covers the
// common shapes, hands any other part to the trimmer, and gives `undefined` for a misfit, which the trimmer explains.
import { config, type $ZodType } from 'zod/v4/core'
import { isFields } from '../fields.js'
import { acceptsUndefined } from '../optionality.js'
import { defOf, isCodec, wrappedBy, type DefOf } from '../structure.js'
import { scalarGenerator } from './generate-scalar.js'
import { stringifyPart } from './stringify-json.js'
import { holdsFields } from './trim-containers.js'
import { Misfit, type TrimOf } from './trimming.js'
import { WriterSource } from './writer-source.js'

/** Where a value goes. */
interface Slot {
  /** Writes what comes before the value, such as a comma and a key. */
  readonly open: () => void
  /** Whether a value that is left out is written as null, as in a list. */
  readonly holdsNull: boolean
}

/** Schemas in one function. V8 does not optimise a very long one. */
const MOST_SCHEMAS = 400
const lengthChecks = new Set(['min_length', 'max_length', 'length_equals'])
const bare: Slot = { open() {}, holdsNull: true }

/** The generated writer, unless generated code is turned off. */
export function generateWriter(
  root: $ZodType,
  trimOf: TrimOf,
): ((value: unknown) => string | undefined) | undefined {
  if (config().jitless) return undefined
  const source = new WriterSource()
  const outer = new Set<$ZodType>()
  let room = MOST_SCHEMAS

  // Gives whether something is always written.
  function write(schema: $ZodType, value: string, slot: Slot): boolean {
    const scalar = --room > 0 ? scalarGenerator(schema) : undefined
    if (scalar) {
      slot.open()
      scalar(source, value)
      return true
    }
    if (room <= 0 || outer.has(schema) || !isCommon(schema)) return writeByTrimmer(schema, value, slot)
    outer.add(schema)
    const always = writeCommon(schema, value, slot)
    outer.delete(schema)
    return always
  }

  function writeCommon(schema: $ZodType, value: string, slot: Slot): boolean {
    const def = defOf(schema)
    switch (def.type) {
      case 'object':
        return writeObject(def, value, slot)
      case 'array':
        return writeList(def, value, slot)
      case 'union':
        return writeTagged(schema, value, slot)
      case 'pipe':
        return write(def.out, value, slot)
      case 'default': {
        const filled = source.variable(
          `${value} === undefined ? ${source.constant(def)}.defaultValue : ${value}`,
        )
        return write(def.innerType, filled, slot)
      }
      case 'optional':
        if (def.innerType._zod.optin === 'defaulted') return write(def.innerType, value, slot)
        source.block(`if (${value} !== undefined)`, () => write(def.innerType, value, slot))
        if (slot.holdsNull) source.block('else', () => writeNull(slot))
        return false
      case 'nullable': {
        let always = true
        source.block(`if (${value} === null)`, () => writeNull(slot))
        source.block('else', () => (always = write(def.innerType, value, slot)))
        return always
      }
      default:
        return write(wrappedBy(schema)!, value, slot)
    }
  }

  function writeObject({ shape }: DefOf<'object'>, value: string, slot: Slot): true {
    const fits = Object.values(shape).every(acceptsUndefined) ? holdsFields : isFields
    source.require(`${source.constant(fits)}(${value})`)
    slot.open()
    source.text('{')
    // Whether a comma is due is known here, unless every field so far may have been left out.
    let comma = 'no' as 'no' | 'maybe' | 'yes'
    const hasField = source.variable('false')
    for (const [key, field] of Object.entries(shape)) {
      const open = (): void => {
        if (comma === 'yes') source.text(',')
        if (comma === 'maybe') source.choice(source.variable(hasField), ',', '')
        if (comma !== 'yes') source.statement(`${hasField} = true`)
        source.text(`${JSON.stringify(key)}:`)
      }
      const always = write(field, source.variable(`${value}[${JSON.stringify(key)}]`), {
        open,
        holdsNull: false,
      })
      comma = always || comma === 'yes' ? 'yes' : 'maybe'
    }
    source.text('}')
    return true
  }

  function writeList({ element, checks = [] }: DefOf<'array'>, value: string, slot: Slot): true {
    source.require(`Array.isArray(${value})`)
    for (const check of checks) {
      const {
        length,
        minimum = length ?? 0,
        maximum = length ?? Infinity,
      } = check._zod.def as unknown as Record<string, number>
      source.require(
        `${value}.length >= ${source.constant(minimum)} && ${value}.length <= ${source.constant(maximum)}`,
      )
    }
    slot.open()
    source.text('[')
    const index = source.variable('0')
    source.block(`for (; ${index} < ${value}.length; ${index}++)`, () => {
      const open = (): void => source.choice(`${index} > 0`, ',', '')
      write(element, source.variable(`${value}[${index}]`), { open, holdsNull: true })
    })
    source.text(']')
    return true
  }

  function writeTagged(union: $ZodType, value: string, slot: Slot): false {
    const { options, discriminator } = defOf(union) as DefOf<'union'> & { discriminator: string }
    const tag = source.variable(
      `${source.constant(isFields)}(${value}) ? ${value}[${JSON.stringify(discriminator)}] : undefined`,
    )
    source.block(`if (${tag} === undefined)`, () => writeByTrimmer(union, value, slot))
    for (const option of options) {
      const tags = source.constant(option._zod.propValues?.[discriminator] ?? new Set())
      source.block(`else if (${tags}.has(${tag}))`, () => write(option, value, slot))
    }
    source.block('else', () => writeByTrimmer(union, value, slot))
    return false
  }

  function writeByTrimmer(schema: $ZodType, value: string, slot: Slot): false {
    const trim = trimOf(schema)
    const writePart = (part: unknown): string | undefined | false => {
      const copy = trim(part, { kept: 0, depth: 0 })
      return !(copy instanceof Misfit) && stringifyPart(copy)
    }
    const json = source.variable(`${source.constant(writePart)}(${value})`)
    source.require(`${json} !== false`)
    source.block(`if (${json} !== undefined)`, () => {
      slot.open()
      source.expression(json)
    })
    if (slot.holdsNull) source.block('else', () => writeNull(slot))
    return false
  }

  function writeNull(slot: Slot): void {
    slot.open()
    source.text('null')
  }

  write(root, 'value', bare)
  return source.compile()
}

function isCommon(schema: $ZodType): boolean {
  const def = defOf(schema)
  if (def.type === 'array') return (def.checks ?? []).every((check) => lengthChecks.has(check._zod.def.check))
  if (def.checks?.length) return false
  switch (def.type) {
    case 'object': {
      const keepsOthers = def.catchall !== undefined && defOf(def.catchall).type !== 'never'
      return !keepsOthers && !Object.keys(def.shape).some((key) => key in Object.prototype)
    }
    case 'union':
      return 'discriminator' in def
    case 'pipe':
      return !isCodec(def)
    default:
      return ['optional', 'nullable', 'default', 'readonly', 'catch', 'lazy'].includes(def.type)
  }
}
