// What the parts of the trimmer share.
import type { $ZodType } from 'zod/v4/core'
import { isThenable } from '../../model/eventual.js'
import type { Memo } from '../memo.js'

/** The state of trimming one response. */
export interface TrimState {
  /** How many of the value's fields have been kept, which is how a union chooses. */
  kept: number
  depth: number
  /** Whether the value is being tried on an option of an overlapping union. */
  isTrying?: boolean
  /** What keeps nested unions linear. It is made when one is first met. */
  memo?: Memo
  /** Objects that were let through whole. Only gathered where an intersection may need them. */
  untrimmed?: Set<unknown>
}

/** The state before anything has been trimmed. */
export function newTrimState(): TrimState {
  return { kept: 0, depth: 0 }
}

/** Gives a copy of the value that holds only what the schema declares, or a `Mismatch`. */
export type Trim = (value: unknown, state: TrimState) => unknown

/** Gives the trimmer of a schema inside the one at hand. */
export type TrimOf = (schema: $ZodType) => Trim

/** Why a value does not fit. It never holds the value, which may be a secret and ends up in logs. */
export class Mismatch {
  readonly depth: number

  constructor(
    readonly cause: string,
    readonly key?: string | number,
    readonly inner?: Mismatch,
  ) {
    this.depth = inner ? inner.depth + 1 : 0
  }

  /** The same mismatch, as seen from the object or list that holds the value under `key`. */
  under(key: string | number): Mismatch {
    return new Mismatch(this.cause, key, this)
  }

  /** The same mismatch, as seen from the start of `path`. */
  below(path: readonly (string | number)[]): Mismatch {
    return path.reduceRight<Mismatch>((mismatch, key) => mismatch.under(key), this)
  }

  get path(): (string | number)[] {
    return this.inner ? [this.key!, ...this.inner.path] : []
  }
}

/** Lets a value through as it is. */
export const keepWhole: Trim = (value, { untrimmed }) => {
  if (typeof value === 'object' && value !== null) untrimmed?.add(value)
  return value
}

/** The mismatch of a value that is of another type. */
export function wrongType(expected: string, value: unknown): Mismatch {
  return new Mismatch(`expected ${expected}, received ${typeName(value)}`)
}

function typeName(value: unknown): string {
  if (value === null) return 'null'
  if (Array.isArray(value)) return 'array'
  if (typeof value === 'number' && !Number.isFinite(value)) return 'a number that is not finite'
  if (value instanceof Date && Number.isNaN(value.getTime())) return 'an invalid Date'
  if (typeof value !== 'object') return typeof value
  if (isThenable(value)) return 'a promise that was not awaited'
  const tag = Object.prototype.toString.call(value).slice('[object '.length, -1)
  return tag === 'Object' ? 'object' : tag
}
