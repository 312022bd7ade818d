import type { $ZodType } from 'zod/v4/core'
import { childrenOf, defOf, formsOf, isCodec } from './structure.js'

/** Whether a response is a string both in the handler and on the wire, and so is sent as plain text. */
export function isTextSchema(schema: $ZodType): boolean {
  return isText(schema, [])
}

/** Whether a schema takes named fields, as an object or a record does, rather than one value or a list. */
export function isObjectSchema(schema: $ZodType): boolean {
  const types = formsOf(schema, 'input')
    .map((form) => defOf(form).type)
    .filter((type) => type !== 'undefined' && type !== 'null' && type !== 'void')
  return types.length > 0 && types.every((type) => type === 'object' || type === 'record')
}

function isText(schema: $ZodType, outer: readonly $ZodType[]): boolean {
  if (outer.includes(schema)) return true
  const def = defOf(schema)
  const holdsFor = (inner: $ZodType): boolean => isText(inner, [...outer, schema])
  switch (def.type) {
    case 'string':
    case 'template_literal':
      return true
    case 'enum':
    case 'literal':
      return [...schema._zod.values!].every((value) => typeof value === 'string')
    case 'pipe':
      return holdsFor(def.out) && (!isCodec(def) || holdsFor(def.in))
    case 'intersection':
      return holdsFor(def.left) || holdsFor(def.right)
    case 'union':
    case 'default':
    case 'prefault':
    case 'catch':
    case 'readonly':
    case 'nonoptional':
    case 'lazy':
      return childrenOf(schema).every(holdsFor)
    default:
      return false
  }
}
