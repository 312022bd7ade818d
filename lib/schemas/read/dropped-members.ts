import { limits } from '../../model/limits.js'
// Finds the members of a value that its schema drops, by comparing the value with what was made of it. Making each
// object strict would not do: a member that one option of a union lacks may belong to another that also fits.
import type { Fields } from '../fields.js'
import { isObject } from '../fields.js'

/** Members that were dropped, each by its key. One that was kept, but lost members of its own, has those after it. */
export type Dropped = readonly (readonly [key: string | number, inside?: Dropped])[]

/** For each object that the app's code was given a reading of: what it returned, and what was dropped before it ran. */
export type Reshaped = Map<object, { readonly result: unknown; readonly dropped: Dropped | undefined }[]>

/** The members of `given` that `result` lacks, if there are any. */
export function droppedFrom(given: unknown, result: unknown, reshaped?: Reshaped): Dropped | undefined {
  if (!isObject(given)) return undefined
  const noted = reshaped?.get(given)?.findLast((note) => note.result === result)
  if (noted) return noted.dropped
  if (given === result || !isObject(result)) return undefined
  let dropped: Dropped[number][] | undefined
  for (const key of Array.isArray(given) ? given.keys() : Object.keys(given)) {
    if (typeof key === 'string' && !Object.hasOwn(result, key)) (dropped ??= []).push([key])
    else {
      const inside = droppedFrom((given as Fields)[key], (result as Fields)[key], reshaped)
      if (inside) (dropped ??= []).push([key, inside])
    }
    if (dropped && dropped.length > limits.reportedErrors) break
  }
  return dropped
}

/** The path of each dropped member. */
export function* pathsOf(dropped: Dropped, outer: readonly PropertyKey[] = []): Generator<PropertyKey[]> {
  for (const [key, inside] of dropped) {
    if (inside) yield* pathsOf(inside, [...outer, key])
    else yield [...outer, key]
  }
}
