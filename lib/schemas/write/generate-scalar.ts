import type { $ZodType } from 'zod/v4/core'
import { checksOf } from '../checks.js'
import type { Kind } from '../kinds.js'
import { runsUserCode } from '../read/user-code.js'
import { defOf, valuesOf } from '../structure.js'
import { compileFn } from '../zod-compiler.js'
import { isValidDate } from './json-text.js'
import { stringifyJson } from './stringify-json.js'
import type { Piece, WriterSource } from './writer-source.js'

/** Adds the code that checks and writes the variable called `value`, or returns `onMismatch`. */
export type Generate = (source: WriterSource, value: string, onMismatch: string) => void

const scalars: Readonly<Partial<Record<Kind, Generate>>> = {
  string(source, value, onMismatch) {
    source.require(`typeof ${value} === 'string'`, onMismatch)
    quoted(source, 'string', value)
  },
  number(source, value, onMismatch) {
    source.require(`Number.isFinite(${value})`, onMismatch)
    source.put('number', value)
  },
  boolean(source, value, onMismatch) {
    source.require(`typeof ${value} === 'boolean'`, onMismatch)
    source.block(`if (${value})`, () => source.text('true'))
    source.block('else', () => source.text('false'))
  },
  bigint(source, value, onMismatch) {
    source.require(`typeof ${value} === 'bigint'`, onMismatch)
    quoted(source, 'text', `String(${value})`)
  },
  date(source, value, onMismatch) {
    source.require(`${source.constant(isValidDate)}(${value})`, onMismatch)
    quoted(source, 'date', value)
  },
}

/** How to generate the code for a scalar or a list of allowed values, if the schema is one of those. */
export function scalarGenerator(schema: $ZodType): Generate | undefined {
  const def = defOf(schema)
  const hasRules = checksOf(schema).length > 0
  if (def.type === 'enum' || def.type === 'literal' || def.type === 'null') {
    return hasRules || valuesOf(schema)!.has(undefined) ? undefined : oneOf([...valuesOf(schema)!])
  }
  const generate = scalars[def.type]
  if (!generate || !hasRules) return generate
  const check = runsUserCode(schema) ? undefined : compiled(schema)
  // A failed check gives a symbol, which is of no scalar's type.
  return (
    check &&
    ((source, value, onMismatch) =>
      generate(source, source.variable(`${source.constant(check)}(${value})`), onMismatch))
  )
}

function oneOf(values: readonly unknown[]): Generate {
  const texts = new Map(values.map((value) => [value, stringifyJson(value)]))
  return (source, value, onMismatch) => {
    const text = source.variable(`${source.constant(texts)}.get(${value})`)
    source.require(`${text} !== undefined`, onMismatch)
    if (texts.size === 1) source.text(texts.get(values[0])!)
    else source.put('text', text)
  }
}

function quoted(source: WriterSource, piece: Piece, code: string): void {
  source.text('"')
  source.put(piece, code)
  source.text('"')
}

function compiled(schema: $ZodType): ((value: unknown) => unknown) | undefined {
  try {
    return compileFn(schema)
  } catch {
    // zod refuses some, `z.coerce` among them.
    return undefined
  }
}
