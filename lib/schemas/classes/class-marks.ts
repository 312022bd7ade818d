// Only the reader knows which options of a union an object was read by. It leaves that here.
import type { DataClass } from './data-class.js'

const marks = new WeakMap<object, readonly DataClass[]>()

/** Notes that a plain object is to become an instance of a class. */
export function markClass(read: object, dataClass: DataClass): void {
  marks.set(read, [dataClass])
}

/** Gives an object that a union has made of two results the classes of both. */
export function carryMarks(combined: object, base: object, other: object): void {
  if (marks.has(base) || marks.has(other))
    marks.set(combined, [...new Set([...classesOf(base), ...classesOf(other)])])
}

/** The classes that an object was read by. It becomes an instance of the first, and must pass the rules of all. */
export function classesOf(read: object): readonly DataClass[] {
  return marks.get(read) ?? []
}
