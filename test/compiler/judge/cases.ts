// A case is one type with the values that are tried on it. Its seed decides all of it.
import { Dice } from './dice.js'
import { Grammar, type Use } from './grammar/grammar.js'
import { objectOf, type Sample } from './grammar/sample.js'
import { Scope } from './grammar/scope.js'
import { nudged, planted, type Value } from './values.js'

export interface Case {
  readonly seed: number
  readonly type: string
  /** The declarations that the type needs. */
  readonly declarations: readonly string[]
  readonly values: readonly Value[]
  readonly use: Use
  /** A case for each part of the type, among which a fault may show in a smaller form. */
  readonly smaller: () => Case[]
}

const VALUES = 24

export function caseOf(seed: number): Case {
  const dice = new Dice(seed)
  const use = dice.pick<Use>(['request', 'answer', 'both', 'both', 'both', 'both'])
  const scope = new Scope(`_${seed}`)
  const grammar = new Grammar(dice, scope, use)
  const caseFor = (sample: Sample, count: number): Case => ({
    seed,
    type: sample.text,
    declarations: scope.neededBy(sample),
    values: valuesOf(dice, sample, count),
    use,
    smaller: () =>
      [sample, ...grammar.parts.map((type) => objectOf(dice, [{ key: 'a', type }]))].map((part) =>
        caseFor(part, VALUES * 4),
      ),
  })
  return caseFor(grammar.container(dice.pick([0, 1, 1, 2])), VALUES)
}

function valuesOf(dice: Dice, sample: Sample, count: number) {
  const values = Array.from({ length: count }, () =>
    dice.either(
      () => sample.value(0),
      () => planted(dice, sample.value(0)),
      () => nudged(dice, sample.value(0)),
      () => nudged(dice, planted(dice, sample.value(0))),
    ),
  )
  // As a whole body, a string or null has rules of its own.
  const bodies = values.filter((value) => typeof value === 'object' && value !== null)
  return [...new Map(bodies.map((value) => [JSON.stringify(value), value])).values()]
}
