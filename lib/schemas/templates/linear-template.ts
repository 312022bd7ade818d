// `z.templateLiteral`, which an app and the files that earlier versions generated may hold, matches by a regular
// expression. With two holes of any length that takes quadratic time, and with three cubic. This takes the same
// texts in one pass for each part, by keeping every place at which the parts so far can end.
import type { $ZodTemplateLiteralPart, $ZodType } from 'zod/v4/core'
import { checkDefOf, checksOf } from '../checks.js'
import { rewriter, withChildren } from '../rewrite.js'
import { contains, defOf, formatsOf, valuesOf } from '../structure.js'
import { templateFormat } from './template-format.js'

/** A 1 at each index of the text where a match can have got to. */
type Places = Uint8Array

/** Gives the places where a part can end, from those where it can start. */
type Step = (starts: Places, text: string) => Places

/** Up to this length the regular expression is the quicker. */
const SHORT = 32

/** The schema, with each `z.templateLiteral` in it matched in linear time. */
export function withLinearTemplates(root: $ZodType): $ZodType {
  if (!contains(root, (schema) => linearTemplate(schema) !== undefined)) return root
  return rewriter((schema, rewrite) => linearTemplate(schema) ?? withChildren(schema, rewrite))(root)
}

/** A schema that takes the same as a template, unless none is needed or known. */
function linearTemplate(schema: $ZodType): $ZodType | undefined {
  const def = defOf(schema)
  if (def.type !== 'template_literal') return undefined
  const holes = def.parts.filter((part) => isSchemaPart(part) && !valuesOf(part))
  const steps = def.parts.map(stepOf)
  if (holes.length < 2 || !steps.every((step) => step !== undefined)) return undefined
  const pattern = schema._zod.pattern!
  const step = inTurn(...steps)
  const matches = (text: string): boolean =>
    text.length <= SHORT
      ? pattern.test(text)
      : step(new Uint8Array(text.length + 1).fill(1, 0, 1), text).at(-1) === 1
  return templateFormat(matches, pattern, { checks: def.checks, error: def.error })
}

function isSchemaPart(
  part: $ZodTemplateLiteralPart,
): part is Extract<$ZodTemplateLiteralPart, object> & $ZodType {
  return typeof part === 'object' && part !== null
}

/** There is none for a part with a pattern of its own, such as `z.email()`. */
function stepOf(part: $ZodTemplateLiteralPart): Step | undefined {
  if (!isSchemaPart(part)) return oneOf(String(part))
  const { type } = defOf(part)
  if (type === 'enum' || type === 'literal') return oneOf(...[...valuesOf(part)!].map(String))
  const formats = formatsOf(part)
  const whole = inTurn(oneOf('', '-'), digits)
  if (type === 'bigint') return inTurn(whole, oneOf('', 'n'))
  if (type === 'number')
    return formats.some((format) => format.includes('int'))
      ? whole
      : inTurn(whole, optional(inTurn(oneOf('.'), digits)))
  if (type !== 'string' || formats.length > 0) return undefined
  const bounds = checksOf(part).map(
    (check) => checkDefOf(check) as Partial<Record<'length' | 'minimum' | 'maximum', number>>,
  )
  return anyText(
    Math.max(0, ...bounds.map(({ minimum, length }) => minimum ?? length ?? 0)),
    Math.min(...bounds.map(({ maximum, length }) => maximum ?? length ?? Infinity)),
  )
}

function inTurn(...steps: readonly Step[]): Step {
  return (starts, text) => steps.reduce((places, step) => step(places, text), starts)
}

function optional(step: Step): Step {
  return (starts, text) => step(starts, text).map((end, at) => end | starts[at]!)
}

function oneOf(...words: readonly string[]): Step {
  return (starts, text) => {
    const ends = new Uint8Array(starts.length)
    for (let at = 0; at < starts.length; at++)
      if (starts[at]) for (const word of words) if (text.startsWith(word, at)) ends[at + word.length] = 1
    return ends
  }
}

function digits(starts: Places, text: string): Places {
  const ends = new Uint8Array(starts.length)
  for (let at = 0; at < text.length; at++)
    if ((starts[at] || ends[at]) && text[at]! >= '0' && text[at]! <= '9') ends[at + 1] = 1
  return ends
}

function anyText(least: number, most: number): Step {
  return (starts) => {
    const ends = new Uint8Array(starts.length)
    let latestStart = -1
    for (let at = least; at < starts.length; at++) {
      if (starts[at - least]) latestStart = at - least
      if (latestStart >= 0 && at - latestStart <= most) ends[at] = 1
    }
    return ends
  }
}
