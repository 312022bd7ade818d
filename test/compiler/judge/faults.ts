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

export function describe({ of, problem, ...found }: Fault) {
  const facts = Object.entries(found).filter(([, fact]) => fact !== undefined)
  return [
    problem,
    ...of.declarations,
    `type: ${of.type}`,
    ...facts.map(
      ([name, fact]) => `${name}: ${inspect(fact, { depth: null, breakLength: Infinity, compact: true })}`,
    ),
    `To repeat it: SEED=${of.seed} TYPES=1 npm test -- test/compiler/judge`,
  ].join('\n')
}
