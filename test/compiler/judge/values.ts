// The values that are tried: JSON, and for answers also instances that have a `toJSON`.
import type { Dice } from './dice.js'

export type Value = string | number | boolean | null | Value[] | Fields | Row | Wrapper
export type Fields = { [key: string]: Value }

/** Few names, so that the options of a union and the sides of an intersection often share one. */
export const NAMES = ['a', 'a', 'b', 'b', 'c', 'kind']
/** Names that every object, list or promise has too. */
export const ODD_NAMES = ['constructor', 'toString', 'length', 'then']
/** No type names this member, so only an index signature or a type such as `unknown` lets it through. */
const PLANTED = 'planted'
/** The value of the field that each `toJSON` leaves out. */
export const HIDDEN = 'hidden by toJSON'

/** An ORM's model: its columns are its fields, and `toJSON` gives them all but one. */
export class Row {
  hidden = HIDDEN
  readonly #columns: Fields

  constructor(columns: Fields) {
    this.#columns = columns
    Object.assign(this, columns)
  }

  toJSON() {
    return this.#columns
  }
}

/** A class that is written as something else, as a decimal or an id is. */
export class Wrapper {
  hidden = HIDDEN

  constructor(readonly wrapped: Value) {}

  toJSON() {
    return this.wrapped
  }
}

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype
}

export function mapFields<Result>(fields: Fields, change: (value: Value, key: string) => Result) {
  return Object.fromEntries(Object.entries(fields).map(([key, value]) => [key, change(value, key)]))
}

export function anyValue(dice: Dice): Value {
  return dice.pick<Value>(['x', 'y', '', '1', 0, 1, 1.5, true, false, null, [], ['x'], [1], {}, { a: 'x' }])
}

/** One value that has the members of both, as a value of an intersection must. */
export function merged(one: Value, other: Value): Value {
  if (one instanceof Row) return new Row(merged(one.toJSON(), other) as Fields)
  if (!isFields(one) || !isFields(other)) return one
  return {
    ...other,
    ...mapFields(one, (value, key) => (Object.hasOwn(other, key) ? merged(value, other[key]!) : value)),
  }
}

/** The value with a planted member in about half of its objects. */
export function planted(dice: Dice, value: Value): Value {
  const copy = mapParts(value, (part) => planted(dice, part))
  return isFields(copy) && dice.oneIn(2) ? { ...copy, [PLANTED]: 'x' } : copy
}

/** The value with one small change, at any depth. */
export function nudged(dice: Dice, value: Value): Value {
  let count = 0
  mapParts(value, (part) => (count++, part))
  if (count > 0 && !dice.oneIn(3)) {
    let chosen = dice.below(count)
    return mapParts(value, (part) => (chosen-- === 0 ? nudged(dice, part) : part))
  }
  if (dice.oneIn(4)) return anyValue(dice)
  if (Array.isArray(value)) return spliced(dice, value, anyValue(dice))
  if (typeof value === 'string')
    return spliced(dice, value.split(''), dice.pick('x1-.n e\n'.split(''))).join('')
  if (!isFields(value)) return anyValue(dice)
  const added: [string, Value] = [dice.pick([...NAMES, 'x-a', '7', '007']), anyValue(dice)]
  return Object.fromEntries(spliced(dice, Object.entries(value), added))
}

/** A list with one item fewer, or with `added` somewhere in it. */
function spliced<Item>(dice: Dice, items: Item[], added: Item) {
  return items.length > 0 && dice.oneIn(2)
    ? items.toSpliced(dice.below(items.length), 1)
    : items.toSpliced(dice.below(items.length + 1), 0, added)
}

function mapParts(value: Value, change: (part: Value) => Value): Value {
  if (value instanceof Wrapper) return new Wrapper(change(value.wrapped))
  if (value instanceof Row) {
    const columns = change(value.toJSON())
    return isFields(columns) ? new Row(columns) : columns
  }
  if (Array.isArray(value)) return value.map((item) => change(item))
  return isFields(value) ? mapFields(value, change) : value
}
