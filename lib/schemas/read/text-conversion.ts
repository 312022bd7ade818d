// Rewrites a schema so that it takes text: `z.int()` then reads '7', and each branch of a union reads it its own way.
import type { $ZodType } from 'zod/v4/core'
import { emptyFields, isFields } from '../fields.js'
import { rewriter, withChildren, withDef } from '../rewrite.js'
import { readBigint, readBoolean, readDate, readNumber } from '../scalars.js'
import { defOf, formsOf, wrappedBy, type DefOf } from '../structure.js'
import { converted, withConvertedTag, withWireHalf, type Convert } from './converted.js'
import { listFrom, tupleFrom } from './text-lists.js'

/** Where text comes from. */
export type TextOrigin = 'route' | 'query' | 'header' | 'cookie' | 'form'

const scalarReaders = { number: readNumber, bigint: readBigint, boolean: readBoolean, date: readDate }
const textTypes = new Set(['string', 'template_literal', 'any', 'unknown', 'custom', 'transform'])

/** The schema as it applies to text from `origin`. */
export function takingText(root: $ZodType, origin: TextOrigin): $ZodType {
  return rewriter((schema, rewrite) => {
    const def = defOf(schema)
    switch (def.type) {
      case 'string':
        return withoutCoercion(schema)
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
        return converted(
          withChildren(schema, rewrite),
          listFrom(origin === 'header', keepsEmpty(def.element)),
        )
      case 'tuple':
        return converted(
          withChildren(schema, rewrite),
          tupleFrom(origin === 'header', def.items.map(keepsEmpty)),
        )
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
        return withConvertedTag(withChildren(schema, rewrite), oneOf)
      case 'pipe':
        return withWireHalf(schema, rewrite)
      default:
        return withChildren(schema, rewrite)
    }
  })(root)
}

/** Whether empty text is a value to this schema. To any other it means that the value is absent. */
export function keepsEmpty(schema: $ZodType): boolean {
  const isText = (form: $ZodType): boolean =>
    textTypes.has(defOf(form).type) || form._zod.values?.has('') === true
  return formsOf(schema, 'input').some(isText) && formsOf(schema, 'output').some(isText)
}

// `z.coerce` would read 'false' as true and '0x10' as 16.
function withoutCoercion(schema: $ZodType): $ZodType {
  return 'coerce' in schema._zod.def ? withDef(schema, { coerce: false }) : schema
}

function oneOf(values: readonly unknown[]): Convert {
  const allowed = new Set(values)
  const readers = [readNumber, readBigint, readBoolean]
  return (text) => {
    if (typeof text !== 'string' || allowed.has(text)) return text
    return (
      readers.map((read) => read(text)).find((value) => value !== undefined && allowed.has(value)) ?? text
    )
  }
}

function fieldsFrom({ shape, catchall }: DefOf<'object'>, origin: TextOrigin): Convert {
  const declared = Object.entries(shape).map(([key, field]) => ({
    key,
    sentAs: origin === 'header' ? key.toLowerCase() : key,
    keepsEmpty: keepsEmpty(field),
    isCheckbox: origin === 'form' && isRequiredBoolean(field),
  }))
  const names = new Set(declared.map(({ sentAs }) => sentAs))
  const othersKeepEmpty = catchall !== undefined && (defOf(catchall).type === 'never' || keepsEmpty(catchall))
  return (sent) => {
    if (!isFields(sent)) return sent
    // A file is an object too, and would pass for one whose fields are all left out.
    if (origin === 'form' && sent instanceof File) return sent.name
    const fields = emptyFields()
    for (const field of declared) {
      const value = Object.hasOwn(sent, field.sentAs) ? sent[field.sentAs] : undefined
      if (value !== undefined && (value !== '' || field.keepsEmpty)) fields[field.key] = value
      else if (field.isCheckbox) fields[field.key] = false
    }
    if (catchall === undefined) return fields
    for (const [key, value] of Object.entries(sent)) {
      if (!names.has(key) && value !== undefined && (value !== '' || othersKeepEmpty)) fields[key] = value
    }
    return fields
  }
}

function entriesFrom({ keyType, valueType }: DefOf<'record'>, origin: TextOrigin): Convert {
  const keeps = keepsEmpty(valueType)
  const keys = origin === 'header' ? [...(keyType._zod.values ?? [])].map(String) : []
  return (sent) => {
    if (!isFields(sent) || sent instanceof File) return sent
    const entries = emptyFields()
    for (const key of keys.length > 0 ? keys : Object.keys(sent)) {
      const value = sent[keys.length > 0 ? key.toLowerCase() : key]
      if (value !== undefined && (value !== '' || keeps)) entries[key] = value
    }
    return entries
  }
}

function isRequiredBoolean(schema: $ZodType): boolean {
  const { type } = defOf(schema)
  return type === 'readonly' || type === 'lazy' ? isRequiredBoolean(wrappedBy(schema)!) : type === 'boolean'
}
