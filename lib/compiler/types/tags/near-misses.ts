import { RULE_KINDS } from '../../../schemas/derive/rule-kinds.js'
import type { CommentTag } from '../../source/comment-tags.js'

// What other tools call the rules, in lower case.
const OTHER_NAMES: readonly (readonly [written: RegExp, meant: string])[] = [
  [/^min$/, '@minimum, @minLength or @minItems'],
  [/^max$/, '@maximum, @maxLength or @maxItems'],
  [/^(?:minval(?:ue)?|gte)$/, '@minimum'],
  [/^(?:maxval(?:ue)?|lte)$/, '@maximum'],
  [/^(?:gt|exclusivemin|(?:is)?positive)$/, '@exclusiveMinimum'],
  [/^(?:lt|exclusivemax|(?:is)?negative)$/, '@exclusiveMaximum'],
  [/^(?:minlen|minsize|nonempty|(?:is)?notempty)$/, '@minLength or @minItems'],
  [/^(?:maxlen|maxsize)$/, '@maxLength or @maxItems'],
  [/^length$/, '@minLength and @maxLength'],
  [/^(?:int|integer|isinteger)$/, '@isInt'],
  [/^(?:regexp?|matches)$/, '@pattern'],
  [/^is(?:email|uuid|ur[il])$/, '@format'],
]

/** Generated types repeat a few tags, such as `@enum`, thousands of times. */
const nearest = new Map<string, string | undefined>()

/** The rules that an unknown tag was most likely meant as, if any. */
export function rulesMeantBy({ name, text }: CommentTag): string | undefined {
  const written = name.toLowerCase().replaceAll('_', '')
  // With text after them, these give an author's address or a link.
  if (text === '' && /^(?:email|uuid|ur[il])$/.test(written)) return '@format'
  const other = OTHER_NAMES.find(([pattern]) => pattern.test(written))
  if (other) return other[1]
  if (!nearest.has(written)) nearest.set(written, ruleNear(written))
  return nearest.get(written)
}

function ruleNear(written: string): string | undefined {
  const distances = Object.keys(RULE_KINDS).map((rule) => ({
    rule,
    edits: editsBetween(written, rule.toLowerCase()),
  }))
  const { rule, edits } = distances.reduce((best, next) => (next.edits < best.edits ? next : best))
  return edits <= (rule.length < 7 ? 1 : 2) ? `@${rule}` : undefined
}

/** Levenshtein's distance, with two swapped letters as one edit. */
function editsBetween(one: string, other: string): number {
  const rows = [Array.from({ length: other.length + 1 }, (_, column) => column)]
  for (let row = 1; row <= one.length; row++) {
    const [above, cells] = [rows[row - 1]!, [row]]
    for (let column = 1; column <= other.length; column++) {
      const isSwap = one[row - 1] === other[column - 2] && one[row - 2] === other[column - 1]
      const replaced = above[column - 1]! + Number(one[row - 1] !== other[column - 1])
      const swapped = isSwap ? rows[row - 2]![column - 2]! + 1 : Infinity
      cells.push(Math.min(replaced, swapped, above[column]! + 1, cells[column - 1]! + 1))
    }
    rows.push(cells)
  }
  return rows[one.length]![other.length]!
}
