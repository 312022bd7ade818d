import { asUnicodePattern, isUnicodePattern } from '../unicode-pattern.js'
import type { Direction } from './json-schema.js'

/** A class, an escape or a character, with its quantifier. */
const ATOM = /(\[(?:\\[^]|[^\]\\])*\]|\\u[\da-f]{4}|\\[^]|[^])([*+?]|\{\d+(?:,\d*)?\})?/gi
const ONE_IS_ENOUGH = /^(?:[*+?]|\{[01],\d*\})$/
const SURROGATE = /[\ud800-\udfff]|\\u[dD][89a-fA-F]/
const ANY_SURROGATE = String.raw`[^\u0000-\uD7FF\uE000-\uFFFF]`

/** The `pattern` for a regular expression, or `undefined` if none would be true. */
export function patternOf(expression: RegExp, direction: Direction): string | undefined {
  const { source, flags } = expression
  // JSON Schema has no flags. Without them a pattern matches less, which is safe for a request but not for a response.
  if (direction === 'output' && /[ims]/.test(flags)) return undefined
  if (/[uv]/.test(flags)) return isUnicodePattern(source) ? source : undefined
  const pattern = asUnicodePattern(source, 'text')
  const mayDiffer = direction === 'output' && pattern !== undefined && countsSurrogates(source)
  return mayDiffer ? `${pattern}|${ANY_SURROGATE}` : pattern
}

/** Without the `u` flag an emoji is two characters, so `^.{2}$` takes one, which JSON Schema would then refuse. */
function countsSurrogates(source: string): boolean {
  if (SURROGATE.test(source)) return true
  let followsWideAtom = false
  for (const [, atom, quantifier = ''] of source.matchAll(ATOM)) {
    if (atom === '(' || atom === ')') {
      if (followsWideAtom && quantifier.startsWith('{')) return true
      continue
    }
    const isWide = /^(?:[.[]|\\[DSW])/.test(atom!) && new RegExp(atom!).test('\ud83d')
    const takesEmoji = (): boolean => new RegExp(asUnicodePattern(atom!, 'text') ?? '[]', 'u').test('😀')
    if (isWide && (followsWideAtom || !ONE_IS_ENOUGH.test(quantifier) || !takesEmoji())) return true
    followsWideAtom = isWide
  }
  return false
}
