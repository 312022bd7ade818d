import { compileFn, type $ZodType } from 'zod/v4/core'
import { runsUserCode } from '../read/user-code.js'
import { defOf } from '../structure.js'
import { escaped, isoText, isValidDate } from './json-text.js'
import { stringifyJson } from './stringify-json.js'
import type { WriterSource } from './writer-source.js'

/** Adds the code that checks and writes the variable called `value`. */
export type Generate = (source: WriterSource, value: string) => void

const scalars: Readonly<Record<string, Generate>> = {
  string(source, value) {
    source.require(`typeof ${value} === 'string'`)
    quoted(source, `${source.constant(escaped)}(${value})`)
  },
  number(source, value) {
    source.require(`Number.isFinite(${value})`)
    source.expression(value)
  },
  boolean(source, value) {
    source.require(`typeof ${value} === 'boolean'`)
    source.choice(value, 'true', 'false')
  },
  bigint(source, value) {
    source.require(`typeof ${value} === 'bigint'`)
    quoted(source, value)
  },
  date(source, value) {
    source.require(`${source.constant(isValidDate)}(${value})`)
    quoted(source, `${source.constant(isoText)}(${value})`)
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
    check && ((source, value) => generate(source, source.variable(`${source.constant(check)}(${value})`)))
  )
}

function oneOf(values: readonly unknown[]): Generate {
  const texts = new Map(values.map((value) => [value, stringifyJson(value)]))
  return (source, value) => {
    const text = source.variable(`${source.constant(texts)}.get(${value})`)
    source.require(`${text} !== undefined`)
    if (texts.size === 1) source.text(texts.get(values[0])!)
    else source.expression(text)
  }
}

function quoted(source: WriterSource, code: string): void {
  source.text('"')
  source.expression(code)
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
