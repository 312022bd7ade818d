// Generic and recursive types.
import type { Dice } from '../dice.js'
import type { Grammar } from './grammar.js'
import { object } from './objects.js'
import { objectOf, tupleOf, unionOf, type Sample } from './sample.js'
import { scalar } from './scalars.js'
import { asAlias } from './scope.js'

const DEEPEST_RECURSION = 2

export function generic(grammar: Grammar, size: number): Sample {
  const { dice, scope } = grammar
  const [name, item] = [scope.newName('Generic'), scope.newParameter()]
  const argument = grammar.part(size)
  const self = dice.oneIn(3) ? [reference(dice, scope.applied(name, [item]), () => body)] : []
  const body: Sample = scope.within([{ ...argument, text: item }, ...self], () => object(grammar, size))
  scope.declare(name, asAlias, body, [item])
  return { ...body, text: scope.applied(name, [argument.text]) }
}

export function recursive(grammar: Grammar, size: number): Sample {
  const { dice, scope } = grammar
  const name = scope.newName('Recursive')
  const self = reference(dice, scope.applied(name), () => body)
  const node = () => objectOf(dice, [{ key: 'next', type: self }, ...grammar.members(size)])
  const pair = () => tupleOf(dice, [scalar(dice), self])
  const body: Sample = scope.within([self], () =>
    grammar.hasClasses || dice.oneIn(3) ? node() : unionOf(dice, [node(), dice.either(node, pair)]),
  )
  scope.declare(name, asAlias, body)
  return { ...body, text: scope.applied(name) }
}

/** A way back to an enclosing type, by which a value can also end. */
function reference(dice: Dice, text: string, target: () => Sample): Sample {
  const goesOn = (depth: number) => depth < DEEPEST_RECURSION && dice.oneIn(2)
  return dice.pick<Sample>([
    { text: `${text}[]`, value: (depth) => (goesOn(depth) ? [target().value(depth + 1)] : []) },
    { text: `(${text} | null)`, value: (depth) => (goesOn(depth) ? target().value(depth + 1) : null) },
  ])
}
