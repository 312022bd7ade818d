// Classes with a `toJSON`, declared as a package's types would declare them.
import { Row, Wrapper } from '../values.js'
import type { Grammar } from './grammar.js'
import { keysText, objectOf, type Sample } from './sample.js'
import { scalar } from './scalars.js'
import { asClass } from './scope.js'

export function instance(grammar: Grammar, size: number): Sample {
  return grammar.dice.oneIn(3) ? wrapper(grammar, size) : row(grammar, size)
}

function wrapper(grammar: Grammar, size: number): Sample {
  const { text, value } = size < 0 ? scalar(grammar.dice) : grammar.container(size)
  return grammar.scope.named(asClass, {
    text: `{ hidden: string; wrapped: unknown; toJSON(): ${text} }`,
    value: (depth) => new Wrapper(value(depth)),
  })
}

/** An ORM's model, or a type that is derived from one. */
function row(grammar: Grammar, size: number): Sample {
  const { dice, scope } = grammar
  const members = grammar.members(size)
  const toJson = `toJSON(): ${objectOf(dice, members).text}`
  const { text, keys, value } = scope.named(asClass, objectOf(dice, members, 'hidden: string', toJson))
  const key = keysText([dice.pick(keys)])
  return {
    text: dice.pick([text, `Omit<${text}, ${key}>`, `Pick<${text}, ${key}>`, `Readonly<${text}>`]),
    value: (depth) => new Row(value(depth)),
  }
}
