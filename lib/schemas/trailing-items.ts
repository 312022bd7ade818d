// zod's tuple has its rest last. For `[string, ...number[], boolean]` the trailing items are kept after the leading
// ones, with a mark that says how many they are. The reader and the writer move a value's items to match.
import * as z from 'zod'
import type { $ZodType } from 'zod/v4/core'

/** A tuple with `trailing` items after its rest. */
export function tupleEndingIn(
  leading: readonly $ZodType[],
  rest: $ZodType,
  trailing: readonly $ZodType[],
  // oxlint-disable-next-line typescript/no-explicit-any -- zod has no type for it
): z.ZodType<any> {
  const def = { type: 'tuple', items: [...leading, ...trailing], rest, trailing: trailing.length }
  return new z.ZodTuple(def as z.core.$ZodTupleDef)
}

/** How many of a tuple's `items` come after its rest. */
export function trailingCountOf(def: object): number {
  return (def as { trailing?: number }).trailing ?? 0
}

/** For a list of some length: the position in the list of each item, in the order of the tuple's schemas. */
export function positionsIn(def: z.core.$ZodTupleDef, length: number): (index: number) => number {
  const trailing = trailingCountOf(def)
  const leading = def.items.length - trailing
  const restLength = Math.max(length - def.items.length, 0)
  return (index) =>
    index < leading ? index : index < def.items.length ? index + restLength : index - trailing
}

/** The schema for one position in a list of some length, if the tuple has one. */
export function schemaAt(def: z.core.$ZodTupleDef, position: number, length: number): $ZodType | undefined {
  const { items, rest } = def
  const trailing = trailingCountOf(def)
  if (position < items.length - trailing) return items[position]
  return position >= length - trailing ? items.at(position - length) : (rest ?? undefined)
}

/** A list's items in the order of the tuple's schemas. */
export function inSchemaOrder(def: z.core.$ZodTupleDef, list: readonly unknown[]): unknown[] {
  const positionOf = positionsIn(def, list.length)
  return Array.from(list, (_, index) => list[positionOf(index)])
}

/** The reverse of `inSchemaOrder`. */
export function inListOrder(def: z.core.$ZodTupleDef, items: readonly unknown[]): unknown[] {
  const { length } = def.items
  const leading = length - trailingCountOf(def)
  return [...items.slice(0, leading), ...items.slice(length), ...items.slice(leading, length)]
}
