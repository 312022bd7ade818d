// Compares and combines what several options of a union made of one value, which is called `given` here.
import { util } from 'zod/v4/core'
import { carryMarks } from '../classes/class-marks.js'
import { fieldOf, isObject, setField, type Fields } from '../fields.js'
import type { Memo } from '../memo.js'

/** A comparison of this many members is remembered, since each union around it would make it again. */
const WORTH_REMEMBERING = 8

/** How many of the given members `other` has and `base` lacks, at any depth. */
export function countMissing(base: unknown, other: unknown, given: unknown, memo: Memo): number {
  return count(base, other, given, memo, { compared: 0 })
}

function count(
  base: unknown,
  other: unknown,
  given: unknown,
  memo: Memo,
  work: { compared: number },
): number {
  if (!areComparable(base, other, given)) return 0
  const known = memo.missing(base, other as Fields)
  if (known !== undefined) return known
  const before = work.compared
  let missing = 0
  for (const key of keysOf(other as Fields)) {
    work.compared++
    const [own, theirs] = [memberOf(base, key), memberOf(other, key)]
    if (own === theirs || theirs === undefined) continue
    if (own === undefined) missing += Number(wasGiven(given, key))
    else if (isObject(own)) missing += count(own, theirs, memberOf(given, key), memo, work)
  }
  if (work.compared - before >= WORTH_REMEMBERING) {
    memo.noteMissing(base, other as Fields, missing)
    work.compared = before
  }
  return missing
}

/** `base` with those members added. What changes is copied first, since another option's result may share it. */
export function completed(base: unknown, other: unknown, given: unknown, memo: Memo): unknown {
  if (!areComparable(base, other, given) || memo.missing(base, other as Fields) === 0) return base
  let copy: Fields | undefined
  for (const key of keysOf(other as Fields)) {
    const [own, theirs] = [memberOf(base, key), memberOf(other, key)]
    if (own === theirs || (own === undefined && !wasGiven(given, key))) continue
    const member = own === undefined ? theirs : completed(own, theirs, memberOf(given, key), memo)
    if (member === own) continue
    copy ??= (Array.isArray(base) ? base.slice() : { ...base }) as Fields
    if (typeof key === 'number') copy[key] = member
    else setField(copy, key, member)
  }
  if (copy) carryMarks(copy, base, other as Fields)
  return copy ?? base
}

function areComparable(base: unknown, other: unknown, given: unknown): base is object {
  if (base === other || !isObject(given)) return false
  return Array.isArray(base) ? Array.isArray(other) : isPlain(base) && isPlain(other)
}

function isPlain(value: unknown): boolean {
  return isObject(value) && (value.constructor === Object || util.isPlainObject(value))
}

function keysOf(value: object): Iterable<string | number> {
  return Array.isArray(value) ? value.keys() : Object.keys(value)
}

/** A member that was not given is left out, so that one option's defaults do not fill in another's value. */
function wasGiven(given: unknown, key: string | number): boolean {
  // Headers arrive under names in lower case.
  return memberOf(given, key) !== undefined || memberOf(given, String(key).toLowerCase()) !== undefined
}

function memberOf(owner: unknown, key: string | number): unknown {
  return typeof key === 'number' ? (owner as unknown[])[key] : fieldOf(owner as Fields, key)
}
