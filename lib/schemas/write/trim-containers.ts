import type { $ZodType } from 'zod/v4/core'
import { isThenable } from '../../model/eventual.js'
import { fieldOf, isFields, setField, type Fields } from '../fields.js'
import { acceptsUndefined, isOptionalKey } from '../optionality.js'
import { defOf, valuesOf, type DefOf } from '../structure.js'
import { inListOrder, inSchemaOrder, positionsIn, trailingCountOf } from '../trailing-items.js'
import { keepWhole, Mismatch, wrongType, type Trim, type TrimState, type TrimOf } from './trim.js'

const MISSING = new Mismatch('it is missing')

/** Keeps the declared fields, getters included, and others only if there is a catchall that takes them. */
export function trimObject(def: DefOf<'object'>, trimOf: TrimOf): Trim {
  const { shape } = def
  const declared = Object.entries(shape).map(([key, field]) => ({ key, trim: trimOf(field) }))
  const catchall = othersOf(def)
  const trimOther = catchall && trimOf(catchall)
  const fits = objectTest(def)
  return (value, state) => {
    if (!fits(value)) return wrongType('object', value)
    const copy: Fields = {}
    for (const { key, trim } of declared) {
      const mismatch = keep(copy, key, fieldOf(value, key), trim, state)
      if (mismatch) return mismatch
      if (state.isTrying && lacks(value, key, shape[key]!)) return MISSING.under(key)
    }
    if (!trimOther) return copy
    const shown = shownBy(value)
    if (!holdsFields(shown)) return wrongType('object', shown)
    for (const key of Object.keys(shown)) {
      const mismatch = Object.hasOwn(shape, key) ? undefined : keep(copy, key, shown[key], trimOther, state)
      if (mismatch) return mismatch
    }
    return copy
  }
}

/**
 * Keeps every entry. A key that does not fit is dropped if the keys are listed, as with an enum, or if the record
 * is one side of an intersection. Otherwise the record does not fit.
 */
export function trimRecord(def: DefOf<'record'>, trimOf: TrimOf, isShared = false): Trim {
  const trimKey = trimOf(def.keyType)
  const trimValue = trimOf(def.valueType)
  const listed = valuesOf(def.keyType)
  const required = listed && !def.partial ? [...listed].map(String) : []
  return (given, state) => {
    const value = holdsFields(given) ? shownBy(given) : given
    // The entries of `Headers` and its like are not fields, and would be lost.
    if (!holdsFields(value) || Symbol.iterator in value) return wrongType('record', value)
    const copy: Fields = {}
    for (const key of required.length > 0
      ? new Set([...required, ...Object.keys(value)])
      : Object.keys(value)) {
      let name = trimKey(key, state)
      if (name instanceof Mismatch && String(Number(key)) === key) name = trimKey(Number(key), state)
      let mismatch: Mismatch | undefined
      if (!(name instanceof Mismatch))
        mismatch = keep(copy, String(name), fieldOf(value, key), trimValue, state)
      else if (def.mode === 'loose') mismatch = keep(copy, key, value[key], keepWhole, state)
      else if (!listed && !isShared) mismatch = new Mismatch(`one of its keys does not fit: ${name.cause}`)
      if (mismatch) return mismatch
    }
    return copy
  }
}

/** Trims a list, or a tuple whose first `items` each have their own schema. */
export function trimList(items: readonly $ZodType[], rest: $ZodType | null, trimOf: TrimOf): Trim {
  const trimItems = items.map(trimOf)
  const trimRest = rest && trimOf(rest)
  return (value, state) => {
    if (!Array.isArray(value)) return wrongType('array', value)
    if (!trimRest && value.length > items.length)
      return new Mismatch(`expected at most ${items.length} items`)
    // oxlint-disable-next-line unicorn/no-new-array -- a list that grows takes room for 17 items at the least
    const copy: unknown[] = new Array(Math.max(value.length, items.length))
    for (let index = 0; index < copy.length; index++) {
      const item = (trimItems[index] ?? trimRest!)(value[index], state)
      if (item instanceof Mismatch) return item.under(index)
      if (state.isTrying && index < items.length && lacks(value, index, items[index]!))
        return MISSING.under(index)
      copy[index] = item
    }
    while (!rest && copy.length > 0 && copy.at(-1) === undefined) copy.pop()
    while (copy.length > value.length && copy.at(-1) === undefined) copy.pop()
    return copy
  }
}

/** Trims a tuple, which may have items after its rest. */
export function trimTuple(def: DefOf<'tuple'>, trimOf: TrimOf): Trim {
  const trim = trimList(def.items, def.rest, trimOf)
  if (trailingCountOf(def) === 0) return trim
  return (value, state) => {
    if (!Array.isArray(value)) return wrongType('array', value)
    const copy = trim(inSchemaOrder(def, value), state)
    if (copy instanceof Mismatch) return copy.inner!.under(positionsIn(def, value.length)(copy.key as number))
    return inListOrder(def, copy as unknown[])
  }
}

/** Trims a set, which only the handler's side of a codec can hold. */
export function trimSet({ valueType }: DefOf<'set'>, trimOf: TrimOf): Trim {
  const trimItems = trimList([], valueType, trimOf)
  return (value, state) => {
    if (!(value instanceof Set)) return wrongType('Set', value)
    const items = trimItems([...value], state)
    return items instanceof Mismatch ? items : new Set(items as unknown[])
  }
}

/** Trims a map, which only the handler's side of a codec can hold. */
export function trimMap({ keyType, valueType }: DefOf<'map'>, trimOf: TrimOf): Trim {
  const trimKey = trimOf(keyType)
  const trimValue = trimOf(valueType)
  return (value, state) => {
    if (!(value instanceof Map)) return wrongType('Map', value)
    const copy = new Map<unknown, unknown>()
    for (const [key, item] of value) {
      const name = trimKey(key, state)
      if (name instanceof Mismatch) return new Mismatch(`one of its keys does not fit: ${name.cause}`)
      const trimmed = trimValue(item, state)
      if (trimmed instanceof Mismatch) return trimmed.under(typeof key === 'string' ? key : copy.size)
      copy.set(name, trimmed)
    }
    return copy
  }
}

/** The schema of the fields that an object keeps besides its declared ones. */
export function othersOf({ catchall }: DefOf<'object'>): $ZodType | undefined {
  return catchall && defOf(catchall).type !== 'never' ? catchall : undefined
}

/** The test that a value is an object. It is stricter where no field is required, since a `Map` would then pass as `{}`. */
export function objectTest({ shape }: DefOf<'object'>): (value: unknown) => value is Fields {
  return Object.values(shape).every(acceptsUndefined) ? holdsFields : isFields
}

// An answer may lack a member typed `unknown`, as JSON leaves out `undefined`. In a union it may not, or
// `{ id: number; secret: string; data: unknown }` would fit a value that is not of that type, and send its secret.
function lacks(value: object, key: string | number, schema: $ZodType): boolean {
  return !(key in value) && (value as Fields)[key] === undefined && !isOptionalKey(schema)
}

// A map or a promise would be sent as `{}`, and an ORM's query that was not awaited would show its private fields.
function holdsFields(value: unknown): value is Fields {
  if (!isFields(value) || ArrayBuffer.isView(value) || isThenable(value)) return false
  return !(value instanceof Map || value instanceof Set || value instanceof Date)
}

// Where a schema keeps fields that it does not name, those that `toJSON` hides stay hidden.
function shownBy(value: Fields): unknown {
  return typeof value.toJSON === 'function' ? value.toJSON() : value
}

function keep(copy: Fields, key: string, field: unknown, trim: Trim, state: TrimState): Mismatch | undefined {
  const trimmed = trim(field, state)
  if (trimmed instanceof Mismatch) return trimmed.under(key)
  // JSON has no functions, and one called `toJSON` would replace the whole copy.
  if (trimmed === undefined || typeof trimmed === 'function') return undefined
  setField(copy, key, trimmed)
  if (field !== undefined) state.kept++
  return undefined
}
