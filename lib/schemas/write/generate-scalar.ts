import { compileFn, type $ZodType } from 'zod/v4/core'
import { runsUserCode } from '../read/user-code.js'
import { defOf } from '../structure.js'
import { isValidDate, putDate, putNumber, putString } from './json-text.js'
import { putText } from './scratch.js'
import { stringifyJson } from './stringify-json.js'
import type { Put, WriterSource } from './writer-source.js'

/** Adds the code that checks and writes the variable called `value`, or returns `refusal`. */
export type Generate = (source: WriterSource, value: string, refusal: string) => void

const scalars: Readonly<Record<string, Generate>> = {
  string(source, value, refusal) {
    source.require(`typeof ${value} === 'string'`, refusal)
    quoted(source, putString, value)
  },
  number(source, value, refusal) {
    source.require(`Number.isFinite(${value})`, refusal)
    source.put(putNumber, value)
  },
  boolean(source, value, refusal) {
    source.require(`typeof ${value} === 'boolean'`, refusal)
    source.block(`if (${value})`, () => source.text('true'))
    source.block('else', () => source.text('false'))
  },
  bigint(source, value, refusal) {
    source.require(`typeof ${value} === 'bigint'`, refusal)
    quoted(source, putText, `String(${value})`)
  },
  date(source, value, refusal) {
    source.require(`${source.constant(isValidDate)}(${value})`, refusal)
    quoted(source, putDate, value)
  },
}

/** How to generate the code for a scalar or a list of allowed values, if the schema is one of those. */
export function scalarGenerator(schema: $ZodType): Generate | undefined {
  const def = defOf(schema)
  const hasRules = schema._zod.traits.has('$ZodCheck') || Boolean(def.checks?.length)
  if (def.type === 'enum' || def.type === 'literal' || def.type === 'null') {
    return hasRules || schema._zod.values!.has(undefined) ? undefined : oneOf([...schema._zod.values!])
  }
  const generate = scalars[def.type]
  if (!generate || !hasRules) return generate
  const check = runsUserCode(schema) ? undefined : compiled(schema)
  // A failed check gives a symbol, which is of no scalar's type.
  return (
    check &&
    ((source, value, refusal) =>
      generate(source, source.variable(`${source.constant(check)}(${value})`), refusal))
  )
}

function oneOf(values: readonly unknown[]): Generate {
  const texts = new Map(values.map((value) => [value, stringifyJson(value)]))
  return (source, value, refusal) => {
    const text = source.variable(`${source.constant(texts)}.get(${value})`)
    source.require(`${text} !== undefined`, refusal)
    if (texts.size === 1) source.text(texts.get(values[0])!)
    else source.put(putText, text)
  }
}

function quoted(source: WriterSource, put: Put, code: string): void {
  source.text('"')
  source.put(put, code)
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
