// Rewrites a schema so that it takes text: `z.int()` then reads '7', and each branch of a union reads it its own way.
import type { $ZodType } from 'zod/v4/core'
import { withFullOffset, withPlus } from '../instants.js'
import { rewriter, withChildren, withDef, type Rewrite } from '../rewrite.js'
import { readBigint, readBoolean, readNumber, scalarReaders } from '../scalars.js'
import { defOf, formatsOf, formsOf, isPreprocess, kindOf, type DefOf } from '../structure.js'
import { asksForCommas, isPreprocessed, splitsInRoute, styleOf } from '../text-style.js'
import {
  converted,
  withConvertedTag,
  withoutCoercion,
  type Convert,
  type UnconvertedKind,
} from './converted.js'
import { withTypeRanges } from './file-types.js'
import { orJson } from './json-fields.js'
import { entriesFrom, fieldsFrom, type TextOrigin } from './text-fields.js'
import { listFrom, splitCommas, tupleFrom } from './text-lists.js'
import { withWireHalf } from './wire-half.js'

/** The schema as it applies to text from `origin`. With `readsJson`, its lists and objects may be JSON text. */
export function takingText(root: $ZodType, origin: TextOrigin, readsJson = false): $ZodType {
  const topLevel = new Set(formsOf(root, 'input'))
  return rewriter((schema, rewrite) => {
    const def = defOf(schema)
    const isNamed = (child: $ZodType): boolean =>
      def.type === 'pipe' || (def.type === 'object' && topLevel.has(schema) && child !== def.catchall)
    const member: Rewrite = readsJson ? (child) => orJson(child, rewrite(child), isNamed(child)) : rewrite
    const reader = convertingText(schema, origin, rewrite, member)
    return splitsAtCommas(schema, origin) ? converted(reader, splitCommas) : reader
  })(root)
}

/** A header's lists are split by rules of their own. */
function splitsAtCommas(schema: $ZodType, origin: TextOrigin): boolean {
  if (origin === 'header') return false
  if (asksForCommas(schema)) return styleOf(schema) === 'commas' && !isPreprocessed(schema)
  if (kindOf(schema) !== 'array' && kindOf(schema) !== 'tuple') return false
  return origin === 'cookie' || (origin === 'route' && splitsInRoute(schema))
}

/** `member` rewrites what is sent as a value of its own, and `rewrite` the other children. */
function convertingText(schema: $ZodType, origin: TextOrigin, rewrite: Rewrite, member: Rewrite): $ZodType {
  const def = defOf(schema)
  switch (def.type) {
    case 'string':
      if (!formatsOf(schema).includes('datetime')) return withoutCoercion(schema)
      return converted(withoutCoercion(schema), (text) =>
        typeof text === 'string' ? withFullOffset(withPlus(text)) : text,
      )
    case 'number':
    case 'bigint':
    case 'boolean':
    case 'date': {
      const read = scalarReaders[def.type]
      return converted(withoutCoercion(schema), (text) =>
        typeof text === 'string' ? (read(text) ?? text) : text,
      )
    }
    case 'enum':
    case 'literal':
      return converted(schema, oneOf([...schema._zod.values!]))
    case 'file':
      return withTypeRanges(schema)
    case 'array':
      return converted(withChildren(schema, member), listFrom(schema, origin === 'header'))
    case 'tuple':
      return converted(withChildren(schema, member), tupleFrom(schema, origin === 'header'))
    case 'object': {
      // Every request has headers that no schema lists, and a route may have values that others bind.
      const ignoresOthers = def.catchall?._zod.def.type === 'never' && origin !== 'query' && origin !== 'form'
      const object = ignoresOthers ? withDef(schema, { catchall: undefined }) : schema
      return converted(withChildren(object, member), fieldsFrom(defOf(object) as DefOf<'object'>, origin))
    }
    case 'record':
      return converted(withDef(schema, { valueType: member(def.valueType) }), entriesFrom(def, origin))
    case 'union':
      return withConvertedTag(schema, withChildren(schema, rewrite), oneOf)
    case 'pipe':
      return withWireHalf(schema, isPreprocess(def) ? member : rewrite)
    default:
      def.type satisfies UnconvertedKind
      return withChildren(schema, rewrite)
  }
}

function oneOf(values: readonly unknown[]): Convert {
  const allowed = new Set(values)
  const readers = [readNumber, readBigint, readBoolean]
  return (text) => {
    if (typeof text !== 'string' || allowed.has(text)) return text
    if (text === '' && allowed.has(undefined)) return undefined
    return (
      readers.map((read) => read(text)).find((value) => value !== undefined && allowed.has(value)) ?? text
    )
  }
}
