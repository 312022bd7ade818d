// Mends what zod by itself would read wrongly, from JSON and from text alike.
import { $ZodNonOptional, util, type $ZodType } from 'zod/v4/core'
import { setField, type Fields } from '../fields.js'
import type { Def, DefOf } from '../kinds.js'
import { rewriter, withChildren, withDef } from '../rewrite.js'
import { childrenOf, contains, defOf, formsOf, kindOf, typesOf, valuesOf } from '../structure.js'
import { converted, withoutCoercion } from './converted.js'

const IMMUTABLE = new Set(['string', 'number', 'bigint', 'boolean'])

/** The schema with exact number keys, tuples of full length, and defaults that requests do not share. */
export function corrected(root: $ZodType): $ZodType {
  const isAffected = (schema: $ZodType): boolean =>
    [hasNumberKeys, mayBePadded, hasMutableDefault].some((test) => test(defOf(schema)))
  if (!contains(root, isAffected)) return root
  return rewriter((original, rewrite) => {
    const schema = withChildren(original, rewrite)
    // The original is asked, since a rewritten part that is recursive may not exist yet.
    if (hasNumberKeys(defOf(original))) return withExactKeys(schema)
    if (mayBePadded(defOf(original))) return withRequiredItems(schema, original)
    return hasMutableDefault(defOf(original)) ? withOwnDefault(schema) : schema
  })(root)
}

/** Where all the keys are listed and required, zod looks each up by its exact text already. */
function hasNumberKeys(def: Def): boolean {
  if (def.type !== 'record' || (valuesOf(def.keyType) && !def.partial)) return false
  const takesAnyText = formsOf(def.keyType, 'input').some((form) => kindOf(form) === 'string')
  return !takesAnyText && typesOf(def.keyType, 'input').includes('number')
}

/** zod tries a key again as a number, so '007' would overwrite '7', and '9007199254740993' would be rounded. */
function withExactKeys(record: $ZodType): $ZodType {
  const { keyType } = defOf(record) as DefOf<'record'>
  const listed = valuesOf(keyType)
  const exactly = (key: unknown): unknown => {
    if (typeof key !== 'string') return NaN
    return String(Number(key)) === key && !listed?.has(key) ? Number(key) : key
  }
  return withDef(record, { keyType: converted(withoutCoercion(keyType), exactly) })
}

function mayBePadded(def: Def): boolean {
  return def.type === 'tuple' && Boolean(def.rest) && def.items.some(isAnything)
}

/** zod does not count the items of a tuple with a rest, so it would read `[]` as `[undefined]` for `[unknown, ...T[]]`. */
function withRequiredItems(tuple: $ZodType, original: $ZodType): $ZodType {
  const [items, originals] = [childrenOf(tuple), (defOf(original) as DefOf<'tuple'>).items]
  const required = (innerType: $ZodType): $ZodType => new $ZodNonOptional({ type: 'nonoptional', innerType })
  return withDef(tuple, {
    items: originals.map((item, at) => (isAnything(item) ? required(item) : items[at])),
  })
}

function isAnything(schema: $ZodType): boolean {
  return kindOf(schema) === 'unknown' || kindOf(schema) === 'any'
}

function hasMutableDefault(def: Def): boolean {
  if (def.type !== 'default' && def.type !== 'catch') return false
  return !typesOf(def.innerType, 'output').every((type) => IMMUTABLE.has(type))
}

/** zod copies one level of a default and none of a catch value, so one request could change it for the next. */
function withOwnDefault(schema: $ZodType): $ZodType {
  const def = defOf(schema) as DefOf<'default' | 'catch'>
  if (def.type === 'catch')
    return withDef(schema, { catchValue: (failure: never) => copyOf(def.catchValue(failure)) })
  return withDef(schema, {
    get defaultValue() {
      return copyOf(def.defaultValue)
    },
  })
}

/** Copies plain data. An instance of any other class is the app's to share. */
function copyOf(value: unknown, copies = new Map<unknown, unknown>()): unknown {
  if (typeof value !== 'object' || value === null) return value
  const prototype: unknown = Object.getPrototypeOf(value)
  if (prototype === Date.prototype) return new Date(value as Date)
  if (prototype !== Array.prototype && prototype !== Object.prototype) return value
  if (copies.has(value)) return copies.get(value)
  const copy = util.shallowClone(value) as Fields
  copies.set(value, copy)
  for (const key of Object.keys(copy)) setField(copy, key, copyOf(copy[key], copies))
  return copy
}
