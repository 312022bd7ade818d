// Turns zod's issues into what a client is told. A message set on the schema or in `z.config` goes first.
import { config, util, type $ZodErrorMap, type $ZodIssueInvalidKey, type $ZodRawIssue } from 'zod/v4/core'
import { limits } from '../../model/limits.js'
import { fieldOf, isFields, type Fields } from '../fields.js'
import { lacksOffset } from '../instants.js'
import { Invalid, type InvalidIssue } from '../invalid.js'
import { pathsOf, type Dropped } from './dropped-members.js'
import type { NoBranchIssue } from './first-match.js'

/** How values arrive, which decides the forms that a message shows. */
export type Wire = 'text' | 'json'

type Forms = Readonly<Record<string, string>>

const LONGEST_PATH = 500
const SEVERAL = 'Expected one value, but several were sent'

const NO_OFFSET = 'The time has no offset from UTC. Add Z, or the offset, such as 2024-03-05T10:00:00+02:00'
const NO_Z = 'The time has no offset from UTC. Give it in UTC, such as 2024-03-05T10:00:00Z'
const INEXACT_KEY = 'Invalid key: expected a number with no extra zeros that needs no rounding, such as 7'

const date = 'an ISO date that exists, such as 2024-03-05 or 2024-03-05T10:00:00Z'
const forms: Readonly<Record<Wire, Forms>> = {
  text: {
    string: 'text',
    number: 'a decimal number that needs no rounding, such as 42 or 1.5',
    int: 'a whole number, such as 42',
    bigint: `a whole number of at most ${limits.bigintDigits} digits, such as 42`,
    boolean: 'true or false (or 1/0, on/off, yes/no)',
    date,
    file: 'a file, sent as multipart/form-data',
    array: 'a list, such as a=1&a=2 or a[0]=1&a[1]=2',
    tuple: 'a list with no gaps, such as a=1&a=2 or a[0]=1&a[1]=2',
    object: 'keys in brackets, such as a[b]=1',
    record: 'keys in brackets, such as a[b]=1',
  },
  json: {
    bigint: `a whole number of at most ${limits.bigintDigits} digits in a string, such as "9007199254740993"`,
    date,
  },
}

/** The error map for a parse. */
export function errorMapFor(wire: Wire): $ZodErrorMap {
  return (issue) => config().customError?.(issue) ?? explain(issue, wire)
}

/** The issues as a client sees them, up to one more than is reported. */
export function invalidFrom(issues: readonly $ZodRawIssue[], error: $ZodErrorMap): Invalid {
  const found: InvalidIssue[] = []
  const add = (issue: $ZodRawIssue, path: string): void => {
    found.push({ path: shortened(path), message: util.finalizeIssue(issue, { error }, config()).message })
  }
  for (const issue of issues) {
    const room = limits.reportedErrors + 1 - found.length
    if (room === 0) break
    const { path = [] } = issue
    if (issue.code !== 'unrecognized_keys') add(issue, dotted(path))
    // One issue for each unknown key, so that no message grows with the input.
    else for (const key of issue.keys.slice(0, room)) add({ ...issue, keys: [key] }, dotted([...path, key]))
  }
  return new Invalid(found)
}

/** The issues, and after them one for each unknown member that they do not name already. */
export function withUnknownMembers(
  issues: readonly InvalidIssue[],
  dropped: Dropped,
  error: $ZodErrorMap,
): Invalid {
  const named = new Set(issues.map(({ path }) => path))
  const found = [...issues]
  for (const path of pathsOf(dropped)) {
    if (found.length > limits.reportedErrors) break
    if (named.has(shortened(dotted(path)))) continue
    const issue = { code: 'unrecognized_keys', keys: path.slice(-1), path: path.slice(0, -1), input: {} }
    found.push(...invalidFrom([issue as $ZodRawIssue], error).issues)
  }
  return new Invalid(found)
}

function dotted(path: readonly PropertyKey[]): string {
  let text = ''
  for (const [index, key] of path.entries()) text += `${index > 0 ? '.' : ''}${shortened(String(key))}`
  return text
}

// The client chose the keys, and one long key would be repeated in every failure below it.
function shortened(path: string): string {
  return path.length > LONGEST_PATH ? `${path.slice(0, LONGEST_PATH)}...` : path
}

function explain(issue: $ZodRawIssue, wire: Wire): string | undefined {
  const { code, input } = issue
  if (code === 'unrecognized_keys') return 'Unknown field'
  if (code === 'invalid_key') return explainKey(issue)
  const noOffset = typeof input === 'string' && lacksOffset(input) ? explainOffset(issue) : undefined
  if (noOffset) return noOffset
  if (code !== 'invalid_type' && code !== 'invalid_value' && code !== 'invalid_union') return undefined
  if (input === undefined) return 'Required'
  if (code === 'invalid_union' && issue.note === 'No matching discriminator') return explainTag(issue, wire)
  if (wire === 'text' && Array.isArray(input)) return SEVERAL
  const accepted = [...new Set(acceptedBy(issue, wire))]
  if (accepted.length === 0) return undefined
  if (
    wire === 'json' &&
    !(code === 'invalid_union' || (code === 'invalid_type' && issue.expected in forms.json))
  ) {
    return undefined
  }
  const received =
    wire === 'text' && isFields(input)
      ? `, not ${input instanceof File ? 'a file' : 'these keys in brackets'}`
      : ''
  return `Expected ${accepted.join(', or ')}${received}`
}

function explainKey({ input, issues: [first] }: $ZodRawIssue<$ZodIssueInvalidKey>): string {
  const isInexact =
    first?.code === 'invalid_type' && first.expected === 'number' && !Number.isNaN(Number(input))
  return isInexact && String(Number(input)) !== input ? INEXACT_KEY : `Invalid key: ${first?.message}`
}

/** The message for a time with no offset, if the schema that refused it needs one. */
function explainOffset(issue: NoBranchIssue): string | undefined {
  if (issue.code === 'invalid_union') return issue.branches?.map(explainOffset).find(Boolean)
  if (issue.code === 'invalid_type') return issue.expected === 'date' ? NO_OFFSET : undefined
  if (issue.code !== 'invalid_format' || issue.format !== 'datetime') return undefined
  const { local, offset } = issue.inst!._zod.def as { local?: boolean; offset?: boolean }
  return local ? undefined : offset ? NO_OFFSET : NO_Z
}

// zod's own message lists `undefined` among the tags, and is the same for a tag that was left out.
function explainTag({ input, discriminator, options }: $ZodRawIssue, wire: Wire): string {
  const tag = fieldOf(input as Fields, discriminator as string)
  const values = (options as util.Primitive[]).filter((value) => value !== undefined)
  if (tag === undefined) return 'Required'
  return wire === 'text' && Array.isArray(tag) ? SEVERAL : `Expected ${listed(values)}`
}

function listed(values: util.Primitive[]): string {
  return `${values.length > 1 ? 'one of ' : ''}${util.joinValues(values, ', ')}`
}

function acceptedBy(issue: NoBranchIssue, wire: Wire): string[] {
  if (issue.code === 'invalid_value') return [listed(issue.values)]
  if (issue.code !== 'invalid_type')
    return issue.branches?.flatMap((branch) => acceptedBy(branch, wire)) ?? []
  const expected = issue.expected === 'number' && isInteger(issue.inst) ? 'int' : issue.expected
  return expected === 'never' ? [] : [forms[wire][expected] ?? expected]
}

function isInteger(schema: $ZodRawIssue['inst']): boolean {
  const def = schema?._zod.def as { format?: string; checks?: $ZodRawIssue['inst'][] } | undefined
  return def?.format?.includes('int') === true || def?.checks?.some(isInteger) === true
}
