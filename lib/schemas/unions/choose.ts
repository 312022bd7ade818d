// How a union treats its options, in compiled code, in the interpreter and in the trimmer alike.
import { isObject } from '../fields.js'
import type { Memo } from '../memo.js'
import { isOverlappingUnion } from '../overlapping-union.js'
import type { DefOf } from '../structure.js'
import { completed, countMissing } from './combine.js'
import { quickTestOf, type QuickTest } from './quick-test.js'
import { ownOptionsOf, twinIndexOf } from './type-twins.js'

/** Stands for the result of an option that the value does not fit, and of a union that refuses it. */
export const NO_FIT = Symbol('no fit')

/** Gives the function that starts a union's choice for one value. */
export function chooserOf(def: DefOf<'union'>): (value: unknown, memo: Memo) => Choice {
  const tests = ownOptionsOf(def).map(quickTestOf)
  const overlaps = isOverlappingUnion(def)
  return (value, memo) => new Choice(def, tests, overlaps && isObject(value), value, memo)
}

/**
 * Takes the first option that fits, or in an overlapping union the members of all that fit. Until `option` is
 * `undefined`, the caller reads the value by the option at that index, and passes the result to `take`.
 */
export class Choice {
  option: number | undefined
  /** What the union makes of the value. */
  result: unknown = NO_FIT
  /** An option of the value's type whose rules it breaks, and without which it would lose members. */
  broken: number | undefined
  /** The result that keeps the most. It decides where options convert a member differently, as to a `Date` or not. */
  #richest: unknown
  /** The options that failed, and whose twins have yet to tell why. */
  #doubtful: number[] | undefined

  constructor(
    private readonly def: DefOf<'union'>,
    private readonly tests: readonly QuickTest[],
    private readonly combines: boolean,
    private readonly value: unknown,
    private readonly memo: Memo,
  ) {
    this.option = this.#nextFrom(0)
  }

  take(result: unknown): void {
    const option = this.option!
    if (option >= this.tests.length) this.#takeFromTwin(result)
    else if (result !== NO_FIT) this.#add(result)
    else if (this.combines && twinIndexOf(this.def, option) !== undefined)
      (this.#doubtful ??= []).push(option)
    this.option = result === NO_FIT || this.combines ? this.#nextFrom(option + 1) : undefined
  }

  #nextFrom(start: number): number | undefined {
    for (let index = start; index < this.tests.length; index++)
      if (this.tests[index]!(this.value)) return index
    const doubtful = this.result === NO_FIT ? undefined : this.#doubtful?.[0]
    return doubtful === undefined ? undefined : twinIndexOf(this.def, doubtful)
  }

  // Results are merged as they come, since each may be as large as the body.
  #add(result: unknown): void {
    const { value, memo } = this
    if (this.result === NO_FIT) {
      this.result = this.#richest = result
      return
    }
    const gained = countMissing(this.#richest, result, value, memo)
    if (gained === 0) return
    if (gained > countMissing(result, this.#richest, value, memo)) {
      this.#richest = result
      this.result = completed(result, this.result, value, memo)
    } else this.result = completed(this.result, result, value, memo)
  }

  #takeFromTwin(result: unknown): void {
    const doubtful = this.#doubtful!.shift()
    if (result === NO_FIT || countMissing(this.result, result, this.value, this.memo) === 0) return
    this.broken = doubtful
    this.result = NO_FIT
  }
}
