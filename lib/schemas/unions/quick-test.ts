import type { $ZodType } from 'zod/v4/core'
import { fieldOf, isFields } from '../fields.js'
import { coerces } from '../read/converted.js'
import { defOf, kindOf, valuesOf, wrappedBy, type DefOf } from '../structure.js'

/** Gives false only for a value that cannot fit. */
export type QuickTest = (value: unknown) => boolean

/** A test that rules an option out by the value's type, a missing member, or a tag such as `action: 'opened'`. */
export function quickTestOf(option: $ZodType): QuickTest {
  return testOf(option, memberTestOf, [])
}

/** A test that rules an option out by the value's type alone. */
export function typeTestOf(option: $ZodType): QuickTest {
  return testOf(option, () => isFields, [])
}

function testOf(
  schema: $ZodType,
  objectTestOf: (def: DefOf<'object'>) => QuickTest,
  outer: readonly $ZodType[],
): QuickTest {
  if (coerces(schema) || outer.includes(schema)) return () => true
  const def = defOf(schema)
  const inside = (inner: $ZodType): QuickTest => testOf(inner, objectTestOf, [...outer, schema])
  switch (def.type) {
    case 'string':
      return (value) => typeof value === 'string'
    case 'number':
      return (value) => typeof value === 'number'
    case 'boolean':
      return (value) => typeof value === 'boolean'
    case 'null':
    case 'literal':
    case 'enum': {
      const values: ReadonlySet<unknown> = valuesOf(schema)!
      return (value) => values.has(value)
    }
    case 'array':
    case 'tuple':
      return Array.isArray
    case 'record':
      return isFields
    case 'object':
      return objectTestOf(def)
    case 'union': {
      const tests = def.options.map(inside)
      return (value) => tests.some((test) => test(value))
    }
    case 'lazy':
    case 'readonly':
    case 'optional':
    case 'nullable': {
      const test = inside(wrappedBy(schema)!)
      return (value) => value === undefined || value === null || test(value)
    }
    default:
      return () => true
  }
}

/** zod would read the whole of a large object against every option, even after such a member has failed. */
function memberTestOf({ shape }: DefOf<'object'>): QuickTest {
  const members = Object.entries(shape)
  const tags = members
    .filter(([, field]) => kindOf(field) === 'literal' || kindOf(field) === 'enum')
    .map(([key, field]) => ({ key, values: valuesOf(field)! }))
  const required = members.filter(([, field]) => !typeTestOf(field)(undefined)).map(([key]) => key)
  if (tags.length === 0 && required.length === 0) return isFields
  return (value) =>
    isFields(value) &&
    tags.every(({ key, values }) => values.has(fieldOf(value, key) as string)) &&
    // `in` runs no getter, but a proxy may have members that it does not show.
    required.every((key) => key in value || value[key] !== undefined)
}
