import * as z from 'zod'
import type { $ZodType } from 'zod/v4/core'
import { checksOf, ownTestOf } from '../checks.js'
import { isOptionalKey } from '../optionality.js'
import { defOf, isCodec, isPreprocess, valuesOf, wrappedBy } from '../structure.js'
import { isObjectSchema } from '../text-schema.js'
import type { Direction } from './json-schema.js'

/** A named part of an object. */
export interface Field {
  readonly name: string
  readonly schema: $ZodType
  readonly required: boolean
}

/** The schema that reads a request's value first, inside any wrappers. */
export function unwrapped(schema: $ZodType): $ZodType {
  const def = defOf(schema)
  if (def.type === 'pipe') return unwrapped(isPreprocess(def) ? def.out : def.in)
  const inner = wrappedBy(schema)
  return inner ? unwrapped(inner) : schema
}

/** Whether an object may lack the key that holds this schema. */
export function mayBeAbsent(schema: $ZodType, direction: Direction): boolean {
  const def = defOf(schema)
  if (direction === 'output') return mayGiveUndefined(schema, new Set())
  // A preprocessor is shown absent values, but the schema after it decides.
  if (def.type === 'pipe' && def.in._zod.def.type === 'transform') return mayBeAbsent(def.out, direction)
  return isOptionalKey(schema)
}

/** The fields that a request may give for an object, or for an intersection or a union of objects. */
export function fieldsOf(schema: $ZodType): Field[] {
  const def = defOf(unwrapped(schema))
  if (def.type === 'intersection') return [...fieldsOf(def.left), ...fieldsOf(def.right)]
  if (def.type === 'union') return fieldsOfAny(def.options.filter(isObjectSchema).map(fieldsOf))
  if (def.type === 'object') {
    return Object.entries(def.shape).map(([name, field]) => fieldOf(name, field, true))
  }
  if (def.type !== 'record') return []
  const isExhaustive = !(def as { partial?: boolean }).partial
  return [...(valuesOf(def.keyType) ?? [])].map((key) => fieldOf(String(key), def.valueType, isExhaustive))
}

/** The schema for keys that an object does not name, or for any key of a record. A strict object has `z.never()`. */
export function otherValuesOf(schema: $ZodType): $ZodType | undefined {
  const def = defOf(unwrapped(schema))
  if (def.type === 'object') return def.catchall
  return def.type === 'record' && !valuesOf(def.keyType) ? def.valueType : undefined
}

function fieldOf(name: string, schema: $ZodType, isExpected: boolean): Field {
  return { name, schema, required: isExpected && !mayBeAbsent(schema, 'input') }
}

function fieldsOfAny(options: readonly Field[][]): Field[] {
  const all = options.flat()
  return [...new Set(all.map(({ name }) => name))].map((name) => {
    const namesakes = all.filter((field) => field.name === name)
    const required = namesakes.filter((field) => field.required).length >= options.length
    return { name, schema: z.union(namesakes.map(({ schema }) => schema)), required }
  })
}

/** JSON leaves out a key whose value is `undefined`. */
function mayGiveUndefined(schema: $ZodType, seen: Set<$ZodType>): boolean {
  if (seen.has(schema)) return false
  seen.add(schema)
  const def = defOf(schema)
  const gives = (inner: $ZodType): boolean => mayGiveUndefined(inner, seen)
  switch (def.type) {
    case 'unknown':
      // `{}` and `object` are `unknown` with a test of ours.
      return checksOf(schema).every((check) => ownTestOf(check)?.(undefined) !== false)
    case 'any':
    case 'undefined':
    case 'void':
    case 'transform':
    case 'optional':
      return true
    case 'literal':
      return def.values.includes(undefined)
    case 'union':
      return def.options.some(gives)
    case 'intersection':
      return gives(def.left) && gives(def.right)
    case 'custom':
      // `z.custom<T>()` has a test that takes no argument, and so refuses nothing.
      return def.fn.length === 0
    case 'pipe':
      return gives(isCodec(def) ? def.in : def.out)
    case 'lazy':
      return gives(wrappedBy(schema)!)
    case 'nullable':
    case 'readonly':
    case 'catch':
      return gives(def.innerType)
    default:
      return false
  }
}
