// How a disagreement with tsc is shown.
import { inspect } from 'node:util'
import type { Case } from './cases.js'
import type { Value } from './values.js'

export interface Fault {
  readonly of: Case
  readonly problem: string
  readonly value?: Value
  readonly expected?: unknown
  readonly actual: unknown
}

/** The shortest fault of each seed, the shortest first. */
export function shortestOf(faults: readonly Fault[]): Fault[] {
  const sorted = faults.toSorted((one, other) => lengthOf(one) - lengthOf(other))
  return sorted.filter((fault) => fault === sorted.find(({ of }) => of.seed === fault.of.seed))
}

function lengthOf({ of, value }: Fault) {
  return JSON.stringify([of.type, of.declarations, value]).length
}

/** What is needed to see a fault again, as tap prints it. */
export function detailsOf({ of, value, expected, actual }: Fault) {
  const oneLine = (found: unknown) => inspect(found, { depth: null, breakLength: Infinity, compact: true })
  return {
    type: of.type,
    declarations: of.declarations,
    value: oneLine(value),
    expected: oneLine(expected),
    actual: oneLine(actual),
    repeat: `SEED=${of.seed} TYPES=1 npm test -- test/compiler/judge`,
  }
}
