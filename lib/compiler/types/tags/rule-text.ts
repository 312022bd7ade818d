// Reads the text after a rule's tag: its value, then its message.
import { argumentOf, regExpOf, type Rule, type RuleName } from '../../../schemas/derive/rule-kinds.js'
import { readDate } from '../../../schemas/scalars.js'

type Argument = NonNullable<ReturnType<typeof argumentOf>>

/** Why a rule cannot be read. */
export interface Unreadable {
  readonly needs: string
  readonly example: string
}

const UNREADABLE: Readonly<Record<Argument, Unreadable>> = {
  number: { needs: 'a number', example: '1' },
  positive: { needs: 'a number above 0', example: '5' },
  count: { needs: 'a whole number from 0 up', example: '1' },
  pattern: { needs: 'a valid regular expression', example: '^[a-z]+$' },
  word: { needs: 'the name of a format', example: 'email' },
  date: { needs: 'an ISO date', example: '2020-01-31' },
}

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i
// The flag `g` counts only after an anchored pattern, since `/api/img` is a path.
const BETWEEN_SLASHES =
  /^\/(?:\[(?:\\.|[^\]\\])*\]|\\.|[^/\\[\n])+\/(?:[imsuv]*|(?<=^\/\^.*|\$\/)[gimsuv]+)(?=\s|$)/
const QUOTED = /^(["'`])(.+?)\1(?=\s|$)/
// A space ends a pattern, unless it is inside a class, or the pattern starts with `^` and its `$` is still to come.
const BARE = /^\^.*?[^\\\s]\$(?=\s|$)|^(?:\[(?:\\.|[^\]\\\n])*\]|\\.|\S)+/

/** The rule that a tag states. Gives `undefined` for one that is turned off, as in `@uniqueItems false`. */
export function readRule(rule: RuleName, text: string): Rule | Unreadable | undefined {
  const argument = argumentOf(rule)
  if (argument === undefined) {
    return /^false\s*$/.test(text) ? undefined : { rule, message: messageIn(text.replace(/^true\s*$/, '')) }
  }
  const [written, value] = argument === 'pattern' ? patternIn(text) : wordIn(text, argument)
  return value === undefined
    ? UNREADABLE[argument]
    : { rule, value, message: messageIn(text.slice(written.length)) }
}

function wordIn(text: string, argument: Argument): [written: string, value: Rule['value']] {
  const written = /^\S*/.exec(text)![0]
  const word = written.replace(QUOTED, '$2')
  if (argument === 'word') return [written, /^[\w.-]+$/.test(word) ? word : undefined]
  if (argument === 'date') return [written, readDate(word) && word]
  const digits = word.replace(/(?<=\d)_(?=\d)|(?<=^-?\d+)n$/g, '')
  const number = NUMBER.test(digits) ? Number(digits) : NaN
  const fits =
    argument === 'count'
      ? Number.isSafeInteger(number) && number >= 0
      : Number.isFinite(number) && (argument === 'number' || number > 0)
  const isHuge = /^-?\d+$/.test(digits) && !Number.isSafeInteger(number)
  return [written, fits ? (isHuge ? BigInt(digits) : number) : undefined]
}

/** The value is in the form `/source/flags`. */
function patternIn(text: string): [written: string, value: string | undefined] {
  const literal = BETWEEN_SLASHES.exec(text)?.[0]
  const [written = '', , source = written] = literal
    ? [literal]
    : (QUOTED.exec(text) ?? BARE.exec(text) ?? [])
  // The flag `g` says nothing about what matches.
  const pattern = literal?.replace(/g(?=[a-z]*$)/, '') ?? `/${source}/`
  try {
    regExpOf(pattern)
    return [written, written === '' ? undefined : pattern]
  } catch {
    return [written, undefined]
  }
}

/** A message ends at a blank line, after which the comment may go on. */
function messageIn(text: string): string | undefined {
  const [paragraph] = text.split(/\n\s*\n/)
  return paragraph!.replace(/\s+/g, ' ').trim().replace(/^- /, '') || undefined
}
