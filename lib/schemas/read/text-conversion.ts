// Rewrites a schema so that it takes text: `z.int()` then reads '7', and each branch of a union reads it its own way.
import type { $ZodType } from 'zod/v4/core'
import { rewriter, withChildren, withDef } from '../rewrite.js'
import { readBigint, readBoolean, readNumber, scalarReaders, withPlus } from '../scalars.js'
import { defOf, formatsOf, type DefOf } from '../structure.js'
import { converted, withConvertedTag, withoutCoercion, type Convert } from './converted.js'
import { entriesFrom, fieldsFrom, type TextOrigin } from './text-fields.js'
import { listFrom, tupleFrom } from './text-lists.js'
import { withWireHalf } from './wire-half.js'

/** The schema as it applies to text from `origin`. */
export function takingText(root: $ZodType, origin: TextOrigin): $ZodType {
  return rewriter((schema, rewrite) => {
    const def = defOf(schema)
    switch (def.type) {
      case 'string':
        if (!formatsOf(schema).includes('datetime')) return withoutCoercion(schema)
        return converted(withoutCoercion(schema), (text) =>
          typeof text === 'string' ? withPlus(text) : text,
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
      case 'array':
        return converted(withChildren(schema, rewrite), listFrom(schema, origin === 'header'))
      case 'tuple':
        return converted(withChildren(schema, rewrite), tupleFrom(schema, origin === 'header'))
      case 'object': {
        // Every request has headers that no schema lists, and a route may have values that others bind.
        const ignoresOthers =
          def.catchall?._zod.def.type === 'never' && origin !== 'query' && origin !== 'form'
        const object = ignoresOthers ? withDef(schema, { catchall: undefined }) : schema
        return converted(withChildren(object, rewrite), fieldsFrom(defOf(object) as DefOf<'object'>, origin))
      }
      case 'record':
        return converted(withDef(schema, { valueType: rewrite(def.valueType) }), entriesFrom(def, origin))
      case 'union':
        return withConvertedTag(schema, withChildren(schema, rewrite), oneOf)
      case 'pipe':
        return withWireHalf(schema, rewrite)
      default:
        return withChildren(schema, rewrite)
    }
  })(root)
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
