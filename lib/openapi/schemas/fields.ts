import * as z from 'zod'
import type { $ZodType, $ZodTypes } from 'zod/v4/core'
import type { Direction } from './json-schema.js'

/** A named part of an object. */
export interface Field {
  readonly name: string
  readonly schema: $ZodType
  readonly required: boolean
}

/** A schema's definition, told apart by its `type`. */
export function definitionOf(schema: $ZodType): $ZodTypes['_zod']['def'] {
  return (schema as $ZodTypes)._zod.def
}

/** The schema that reads a request's value first, inside any wrappers. */
export function unwrapped(schema: $ZodType): $ZodType {
  const def = definitionOf(schema)
  if (def.type === 'lazy') return unwrapped((schema as z.core.$ZodLazy)._zod.innerType)
  if (def.type === 'pipe') return unwrapped(def.in._zod.def.type === 'transform' ? def.out : def.in)
  return 'innerType' in def ? unwrapped(def.innerType) : schema
}

/** Whether an object may lack the key that holds this schema. */
export function mayBeAbsent(schema: $ZodType, direction: Direction): boolean {
  const def = definitionOf(schema)
  if (direction === 'output') return mayGiveUndefined(schema, new Set())
  // A preprocessor is shown absent values, but the schema after it decides.
  if (def.type === 'pipe' && def.in._zod.def.type === 'transform') return mayBeAbsent(def.out, direction)
  return schema._zod.optin !== undefined
}

/** The fields that a request may give for an object, or for an intersection or a union of objects. */
export function fieldsOf(schema: $ZodType): Field[] {
  const def = definitionOf(unwrapped(schema))
  if (def.type === 'intersection') return [...fieldsOf(def.left), ...fieldsOf(def.right)]
  if (def.type === 'union') return fieldsOfAny(def.options.map(fieldsOf).filter(({ length }) => length > 0))
  if (def.type === 'object') {
    return Object.entries(def.shape).map(([name, field]) => fieldOf(name, field, true))
  }
  if (def.type !== 'record') return []
  const isExhaustive = !(def as { partial?: boolean }).partial
  return [...(def.keyType._zod.values ?? [])].map((key) => fieldOf(String(key), def.valueType, isExhaustive))
}

/** Whether a request gives this schema an object. */
export function takesObject(schema: $ZodType): boolean {
  const def = definitionOf(unwrapped(schema))
  if (def.type === 'union') return def.options.some(takesObject)
  if (def.type === 'intersection') return takesObject(def.left) || takesObject(def.right)
  return def.type === 'object' || def.type === 'record'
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
  const def = definitionOf(schema)
  const gives = (inner: $ZodType): boolean => mayGiveUndefined(inner, seen)
  switch (def.type) {
    case 'any':
    case 'unknown':
    case 'undefined':
    case 'void':
    case 'transform':
    case 'optional':
      return true
    case 'literal':
      return def.values.includes(undefined)
    case 'union':
      return def.options.some(gives)
    case 'pipe':
      return gives(schema._zod.traits.has('$ZodCodec') ? def.in : def.out)
    case 'lazy':
      return gives((schema as z.core.$ZodLazy)._zod.innerType)
    case 'nullable':
    case 'readonly':
    case 'catch':
      return gives(def.innerType)
    default:
      return false
  }
}
