// The types that have no parts.
import type { Dice } from '../dice.js'
import { anyValue, type Value } from '../values.js'
import { literal, type Sample } from './sample.js'

const VALUES: Record<string, Value[]> = {
  string: ['x', 'y', '', '1'],
  number: [0, 1, -1.5],
  boolean: [true, false],
}

/** What may stand in each kind of hole in a template literal. Some of these texts only look as if they could. */
const HOLES: Record<string, string[]> = {
  string: ['x', '', 'x-y', '1', '1.5', '\n', '😀'],
  number: ['1', '0', '-1.5', '1e3', '0x1f', '.5', '01', ' 1', '+1', 'Infinity', '1_0'],
  bigint: ['7', '0', '-7', '0x1f', '7n', '07', '1.0'],
  boolean: ['true', 'false'],
  '"x" | "y"': ['x', 'y'],
}

export function scalar(dice: Dice): Sample {
  return dice.oneIn(12) ? template(dice) : plainScalar(dice)
}

/** Any but a template literal. */
export function plainScalar(dice: Dice): Sample {
  return dice.either(
    () => primitive(dice),
    () => primitive(dice),
    () => primitive(dice),
    () => literal(dice.pick(['x', 'y', 'x', 'y', 1, 0, true, null])),
    () => literal(dice.pick(['x', 'y', null])),
    () => ({
      text: dice.pick(['unknown', 'unknown', 'unknown', 'object', '{}']),
      value: () => anyValue(dice),
    }),
  )
}

function primitive(dice: Dice): Sample {
  const text = dice.pick(['string', 'string', 'number', 'boolean'])
  return { text, value: () => dice.pick(VALUES[text]!) }
}

function template(dice: Dice): Sample {
  const between = () => dice.pick(['', '', '-', '.', 'x'])
  const start = between()
  const holes = dice.times(1, 3, () => ({
    type: dice.pick(['string', 'number', ...Object.keys(HOLES)]),
    after: between(),
  }))
  return {
    text: `\`${start}${holes.map(({ type, after }) => `\${${type}}${after}`).join('')}\``,
    value: () => start + holes.map(({ type, after }) => dice.pick(HOLES[type]!) + after).join(''),
  }
}
