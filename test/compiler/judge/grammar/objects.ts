// Object types, with members or with index signatures.
import { NAMES } from '../values.js'
import type { Grammar } from './grammar.js'
import { mapped } from './mapped.js'
import { keysText, objectOf, unionOf, type ObjectSample, type Sample } from './sample.js'
import { asInterface } from './scope.js'

/** The types of index signatures' keys, with keys that they cover. */
const INDEXES: Record<string, string[]> = {
  string: ['a', 'c', 'x-a', '7'],
  number: ['7', '0', '-1.5'],
  '`x-${string}`': ['x-a', 'x-'],
}

export function object(grammar: Grammar, size: number): ObjectSample {
  const { dice, scope } = grammar
  const plain = () => objectOf(dice, grammar.members(size))
  return dice.either(
    plain,
    plain,
    () => scope.named(asInterface, plain()),
    () => extending(grammar, size),
    () => mapped(dice, object(grammar, size)),
    () => record(grammar, size),
  )
}

function extending(grammar: Grammar, size: number): ObjectSample {
  const { dice, scope } = grammar
  const base = scope.named(asInterface, objectOf(dice, grammar.members(size, ['a', 'b'])))
  const own = objectOf(dice, grammar.members(size, ['c', 'kind']))
  return scope.named(asInterface, {
    text: `extends ${base.text} ${own.text}`,
    keys: [...base.keys, ...own.keys],
    value: (depth) => ({ ...base.value(depth), ...own.value(depth) }),
  })
}

function record(grammar: Grammar, size: number): ObjectSample {
  const [keys, type] = [grammar.dice.some(NAMES, 2), grammar.part(size)]
  const members = keys.map((key) => ({ key, type }))
  return { ...objectOf(grammar.dice, members), text: `Record<${keysText(keys)}, ${type.text}>` }
}

/** One or two index signatures, alone or beside members. */
export function indexed(grammar: Grammar, size: number): Sample {
  const { dice } = grammar
  const keys = dice.pick([['string'], ['string'], ['number'], ['`x-${string}`'], ['number', '`x-${string}`']])
  const coversAll = keys.includes('string')
  const members = dice.oneIn(2) || (coversAll && grammar.hasClasses) ? [] : grammar.members(size)
  // TypeScript asks that a signature allows the types of the members that it covers.
  const covered = coversAll ? members : []
  const signatures = keys.map((key) => ({
    key,
    type: unionOf(dice, [grammar.part(size), ...covered.map(({ type }) => type)]),
  }))
  const absent = covered.some(({ isOptional }) => isOptional) ? ' | undefined' : ''
  const whole = objectOf(
    dice,
    members,
    ...signatures.map(({ key, type }) => `[key: ${key}]: ${type.text}${absent}`),
  )
  const isRecord = members.length === 0 && keys.length === 1 && dice.oneIn(2)
  const entries = (depth: number) =>
    signatures.flatMap(({ key, type }) =>
      dice.times(0, 2, () => [dice.pick(INDEXES[key]!), type.value(depth)]),
    )
  return {
    text: isRecord ? `Record<${keys[0]}, ${signatures[0]!.type.text}>` : whole.text,
    value: (depth) => ({ ...Object.fromEntries(entries(depth)), ...whole.value(depth) }),
  }
}
