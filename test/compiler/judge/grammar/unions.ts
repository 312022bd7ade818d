// Unions and intersections.
import { NAMES } from '../values.js'
import type { Grammar } from './grammar.js'
import { object } from './objects.js'
import { intersectionOf, listOf, literal, objectOf, unionOf, type Sample } from './sample.js'
import { plainScalar } from './scalars.js'
import { asAlias } from './scope.js'

const TAGS = [
  ['x', 'y'],
  ['x', 'y', 1],
  ['x', 'x', 'y'],
  ['x', null],
  [true, false],
]

export function objectUnion(grammar: Grammar, size: number): Sample {
  return someOf(grammar, () => object(grammar, size))
}

export function anyUnion(grammar: Grammar, size: number): Sample {
  return someOf(grammar, () => grammar.container(Math.max(size - 1, 0)))
}

export function taggedUnion(grammar: Grammar, size: number): Sample {
  const { dice } = grammar
  const options = dice.pick(TAGS).map((tag) => {
    const kind = { key: 'kind', type: literal(tag), isOptional: dice.oneIn(10) }
    return aliased(grammar, objectOf(dice, [kind, ...grammar.members(size, ['a', 'b', 'c'])]))
  })
  return aliased(grammar, unionOf(dice, options))
}

/** A utility type that is applied to each option of a union. */
export function distributed(grammar: Grammar, size: number): Sample {
  const { text, value } = taggedUnion(grammar, size)
  const filtered = ['Extract', 'Exclude'].map((name) => `${name}<${text}, { kind: "y" }>`)
  return { text: grammar.dice.pick([...filtered, `Partial<${text}>`, `Required<${text}>`]), value }
}

/** Many of these are impossible, as a whole or for some options. */
export function intersection(grammar: Grammar, size: number): Sample {
  const { dice, use } = grammar
  const mayBrand = use === 'request'
  const anyType = () => (dice.oneIn(2) ? object(grammar, size) : grammar.container(Math.max(size - 1, 0)))
  const one = () => operand(grammar, mayBrand ? anyType : () => unbranded(grammar, size))
  const side = () => (dice.oneIn(2) ? one() : someOf(grammar, one))
  const tag = objectOf(dice, [{ key: 'kind', type: literal('x') }])
  const open = { text: dice.pick(['object', mayBrand ? '{}' : 'Record<string, unknown>']), value: () => ({}) }
  const [left, right] = dice.oneIn(3)
    ? [taggedUnion(grammar, size), tag]
    : [side(), dice.oneIn(5) ? open : side()]
  return aliased(grammar, intersectionOf(dice, left, right))
}

/**
 * Avoids two forms in which the library goes by the types that the handler reads, while tsc lets no JSON have them:
 * `{ a?: 1 } & { a: unknown }` without `a`, and `{ a: string } & Record<string, number>`.
 */
function operand({ scope }: Grammar, make: () => Sample): Sample {
  for (;;) {
    const made = make()
    const written = [made.text, ...scope.neededBy(made)].join()
    if (scope.standsAlone(made) && !/unknown|key: string|Record<string/.test(written)) return made
  }
}

/** An object that makes no brand when it meets another: each name holds one kind of value, and no template literal. */
function unbranded(grammar: Grammar, size: number): Sample {
  const { dice } = grammar
  const inner = () => (size > 0 ? unbranded(grammar, size - 1) : plainScalar(dice))
  const typeAt = (key: string) =>
    key === 'b' ? inner() : key === 'c' ? listOf(dice, inner()) : plainScalar(dice)
  const members = dice.some(NAMES, 3).map((key) => ({ key, type: typeAt(key), isOptional: dice.oneIn(3) }))
  return aliased(grammar, objectOf(dice, members))
}

function someOf(grammar: Grammar, option: () => Sample): Sample {
  return aliased(grammar, unionOf(grammar.dice, grammar.dice.times(2, 3, option)))
}

function aliased({ dice, scope }: Grammar, sample: Sample): Sample {
  return dice.oneIn(2) ? sample : scope.named(asAlias, sample)
}
