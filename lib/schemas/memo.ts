import { isObject } from './fields.js'

/** Whether a value is an object or a list with something in it. Any other is read again sooner than looked up. */
export function isWorthRemembering(value: unknown): value is object {
  if (!isObject(value)) return false
  if (Array.isArray(value)) return value.length > 0
  for (const _ in value) return true
  // An instance may keep its members behind getters.
  return value.constructor !== Object
}

/** What is remembered while one value is read or written. */
export class Memo {
  #tables: Map<object, Map<object, unknown>> | undefined
  /** Weak, since most results that are compared are then thrown away. */
  #comparisons: WeakMap<object, WeakMap<object, number>> | undefined

  /** What `owner`, such as a schema, has made of each object. The caller adds to it. */
  tableOf<Result>(owner: object): Map<object, Result> {
    const tables = (this.#tables ??= new Map<object, Map<object, unknown>>())
    let table = tables.get(owner)
    if (!table) tables.set(owner, (table = new Map()))
    return table as Map<object, Result>
  }

  /** How many of `other`'s members `base` lacks, if that has been noted. */
  missing(base: object, other: object): number | undefined {
    return this.#comparisons?.get(base)?.get(other)
  }

  noteMissing(base: object, other: object, count: number): void {
    const comparisons = (this.#comparisons ??= new WeakMap())
    comparisons.set(base, (comparisons.get(base) ?? new WeakMap<object, number>()).set(other, count))
  }

  /** Lets go of everything. */
  clear(): void {
    this.#tables = this.#comparisons = undefined
  }
}
