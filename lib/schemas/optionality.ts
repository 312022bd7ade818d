import type { $ZodType } from 'zod/v4/core'
import { defOf, formsOf, isPreprocess, wrappedBy } from './structure.js'

/** Whether a value may be left out, judged from the schema's structure: no refinement or default runs. */
export function acceptsUndefined(schema: $ZodType): boolean {
  return accepts(schema, [])
}

/** Whether an object with no members at all may fit, judged in the same way. */
export function needsNoMember(schema: $ZodType): boolean {
  return formsOf(schema, 'input')
    .map(defOf)
    .some(
      (def) =>
        def.type === 'record' || (def.type === 'object' && Object.values(def.shape).every(acceptsUndefined)),
    )
}

/** Whether the schema gives a default for a value that is left out. */
export function fillsInDefault(schema: $ZodType): boolean {
  return schema._zod.optin === 'defaulted'
}

/** Whether zod lets an object lack the key that holds this schema. `z.unknown()` takes `undefined`, but needs its key. */
export function isOptionalKey(schema: $ZodType): boolean {
  // zod works out `optin` on the first reading, which is slow.
  return defOf(schema).type === 'optional' || schema._zod.optin !== undefined
}

function accepts(schema: $ZodType, outer: readonly $ZodType[]): boolean {
  if (outer.includes(schema)) return false
  const def = defOf(schema)
  const holdsFor = (inner: $ZodType): boolean => accepts(inner, [...outer, schema])
  switch (def.type) {
    case 'optional':
    case 'default':
    case 'prefault':
    case 'catch':
    case 'undefined':
    case 'void':
    case 'any':
    case 'unknown':
    case 'transform':
      return true
    case 'literal':
      return def.values.includes(undefined)
    case 'nonoptional':
      return fillsInDefault(def.innerType)
    case 'union':
      return def.options.some(holdsFor)
    case 'intersection':
      return holdsFor(def.left) && holdsFor(def.right)
    case 'pipe':
      return holdsFor(isPreprocess(def) ? def.out : def.in)
    default: {
      const inner = wrappedBy(schema)
      return inner !== undefined && holdsFor(inner)
    }
  }
}
