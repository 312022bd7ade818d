// A random type, and the ways to put types together that need no declaration.
import type { Dice } from '../dice.js'
import { merged, type Fields, type Value } from '../values.js'

export interface Sample {
  /** The type as it is written. */
  readonly text: string
  /** A value that is likely to fit. Only tsc says whether it does. `depth` counts recursions, so that they end. */
  readonly value: (depth: number) => Value
}

/** An object type whose keys are known, so that `Pick` and its like can be applied. */
export interface ObjectSample extends Sample {
  readonly keys: readonly string[]
  readonly value: (depth: number) => Fields
}

export interface Member {
  readonly key: string
  readonly type: Sample
  readonly isOptional?: boolean
}

export function literal(value: string | number | boolean | null): Sample {
  return { text: JSON.stringify(value), value: () => value }
}

export function keysText(keys: readonly string[]) {
  return keys.map((key) => JSON.stringify(key)).join(' | ')
}

/** `more` is written after the members, as an index signature or a method is. */
export function objectOf(dice: Dice, members: readonly Member[], ...more: string[]): ObjectSample {
  const written = members.map(
    ({ key, type, isOptional }) =>
      `${/^\w+$/.test(key) ? key : `"${key}"`}${isOptional ? '?' : ''}: ${type.text}`,
  )
  return {
    text: `{ ${[...written, ...more].join('; ')} }`,
    keys: members.map(({ key }) => key),
    value: (depth) =>
      Object.fromEntries(
        members
          .filter(({ isOptional, type }) => !isOptional || (type.text !== 'never' && !dice.oneIn(3)))
          .map(({ key, type }) => [key, type.value(depth)]),
      ),
  }
}

export function unionOf(dice: Dice, options: readonly Sample[]): Sample {
  const value = (depth: number) => dice.pick(options).value(depth)
  return {
    text: `(${options.map(({ text }) => text).join(' | ')})`,
    // A value may fit several options at once.
    value: (depth) => (dice.oneIn(4) ? merged(value(depth), value(depth)) : value(depth)),
  }
}

export function intersectionOf(dice: Dice, one: Sample, other: Sample): Sample {
  return {
    text: `(${one.text} & ${other.text})`,
    value: (depth) => {
      const values = [one.value(depth), other.value(depth)] as const
      return dice.oneIn(2) ? merged(...values) : merged(values[1], values[0])
    },
  }
}

export function listOf(dice: Dice, item: Sample): Sample {
  return {
    text: dice.pick([`${item.text}[]`, `Array<${item.text}>`, `(readonly ${item.text}[])`]),
    value: (depth) => dice.times(0, 2, () => item.value(depth)),
  }
}

/** A tuple that is fixed, ends in an optional item, or has a rest at any place. */
export function tupleOf(dice: Dice, items: readonly Sample[]): Sample {
  const restAt = dice.oneIn(2) ? dice.below(items.length) : -1
  const optionalAt = restAt < 0 && dice.oneIn(2) ? items.length - 1 : -1
  const written = items.map(({ text }, at) =>
    at === restAt ? `...${text}[]` : at === optionalAt ? `${text}?` : text,
  )
  return {
    text: `[${written.join(', ')}]`,
    value: (depth) =>
      items.flatMap((item, at) =>
        dice.times(at === restAt || at === optionalAt ? 0 : 1, at === restAt ? 2 : 1, () =>
          item.value(depth),
        ),
      ),
  }
}
