// A template literal type, judged as tsc judges a string literal against it. zod's own has another idea of a number,
// and its regular expression tries every way to divide the text, which takes quadratic time or worse.
import * as z from 'zod'
import { util } from 'zod/v4/core'
import type { Schema, Unchecked } from '../derive/parts.js'
import { kindOf } from '../structure.js'
import { templateFormat } from './template-format.js'

/** What may stand between `${` and `}`. */
type Hole = z.ZodString | z.ZodNumber | z.ZodBigInt

const WITH_BASE = String.raw`0[xX][\da-fA-F]+|0[oO][0-7]+|0[bB][01]+`
const BIGINT = String.raw`-?(?:0|[1-9]\d*|${WITH_BASE})`
const WHOLE_BIGINT = new RegExp(`^${BIGINT}$`)

/** The test of each hole's text, and the same as a pattern for the document. */
const HOLES = {
  string: { fits: (): boolean => true, pattern: String.raw`[\s\S]{0,}` },
  number: {
    fits: (text: string): boolean => text !== '' && Number.isFinite(Number(text)),
    pattern: String.raw`(?:\s*(?:[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|${WITH_BASE})\s*|\s+)`,
  },
  bigint: { fits: (text: string): boolean => WHOLE_BIGINT.test(text), pattern: BIGINT },
}

/** A template literal type such as `` `u-${number}` ``, from its fixed texts and the schemas of its holes. */
export function templateLiteral<const Parts extends (string | Hole)[]>(
  parts: Parts,
): z.ZodType<z.core.$PartsToTemplateLiteral<Parts>> {
  const holeOf = (part: Hole): (typeof HOLES)[keyof typeof HOLES] => HOLES[kindOf(part) as keyof typeof HOLES]
  // There is a text before each hole and after the last, which may be empty.
  const texts = ['']
  const tests: ((text: string) => boolean)[] = []
  for (const part of parts) {
    if (typeof part === 'string') texts.push(texts.pop()! + part)
    else {
      tests.push(holeOf(part).fits)
      texts.push('')
    }
  }
  const pattern = parts.map((part) =>
    typeof part === 'string' ? util.escapeRegex(part) : holeOf(part).pattern,
  )
  const matches = (text: string): boolean =>
    divided(text, texts)?.every((piece, at) => tests[at]!(piece)) ?? false
  return templateFormat(matches, new RegExp(`^${pattern.join('')}$`)) as never
}

/** One with a branded hole, against which tsc can judge no text. zod's pattern takes in the rule of the brand. */
export function brandedTemplate(parts: readonly (string | Schema)[]): Unchecked {
  return z.templateLiteral(parts as z.core.$ZodTemplateLiteralPart[])
}

/** The text of each hole. A hole ends where the next fixed text first occurs, or after one character if there is none. */
function divided(text: string, texts: readonly string[]): string[] | undefined {
  const [first, last] = [texts[0]!, texts.at(-1)!]
  if (text.length < first.length + last.length || !text.startsWith(first) || !text.endsWith(last))
    return undefined
  const middle = text.slice(first.length, text.length - last.length)
  const pieces: string[] = []
  let start = 0
  for (const separator of texts.slice(1, -1)) {
    const end =
      separator === ''
        ? start + (middle.codePointAt(start)! > 0xffff ? 2 : 1)
        : middle.indexOf(separator, start)
    if (end < 0 || end > middle.length) return undefined
    pieces.push(middle.slice(start, end))
    start = end + separator.length
  }
  return [...pieces, middle.slice(start)]
}
