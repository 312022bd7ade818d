import { asUnicodePattern } from '../unicode-pattern.js'

/** The kinds of value that a rule can apply to. */
export type RuleTarget = 'string' | 'number' | 'bigint' | 'boolean' | 'date' | 'array' | 'object'

interface RuleKind {
  readonly on: readonly RuleTarget[]
  /** What follows the tag, before its message. */
  readonly takes?: 'number' | 'positive' | 'count' | 'pattern' | 'word' | 'date'
}

const NUMBERS = ['number', 'bigint'] as const

/** The JSDoc tags that are rules. The compiler reads them by this table, and `withRules` applies them. */
export const RULE_KINDS = {
  isInt: { on: NUMBERS },
  isLong: { on: NUMBERS },
  isFloat: { on: ['number'] },
  isDouble: { on: ['number'] },
  minimum: { on: NUMBERS, takes: 'number' },
  maximum: { on: NUMBERS, takes: 'number' },
  exclusiveMinimum: { on: NUMBERS, takes: 'number' },
  exclusiveMaximum: { on: NUMBERS, takes: 'number' },
  multipleOf: { on: NUMBERS, takes: 'positive' },
  isString: { on: ['string'] },
  minLength: { on: ['string'], takes: 'count' },
  maxLength: { on: ['string'], takes: 'count' },
  pattern: { on: ['string'], takes: 'pattern' },
  format: { on: ['string', ...NUMBERS], takes: 'word' },
  isBoolean: { on: ['boolean'] },
  isDate: { on: ['date', 'string'] },
  isDateTime: { on: ['date', 'string'] },
  minDate: { on: ['date'], takes: 'date' },
  maxDate: { on: ['date'], takes: 'date' },
  isArray: { on: ['array'] },
  minItems: { on: ['array'], takes: 'count' },
  maxItems: { on: ['array'], takes: 'count' },
  uniqueItems: { on: ['array'] },
  minProperties: { on: ['object'], takes: 'count' },
  maxProperties: { on: ['object'], takes: 'count' },
} as const satisfies Record<string, RuleKind>

/** A rule's tag, without the `@`. */
export type RuleName = keyof typeof RULE_KINDS

/** One rule, as a generated file holds it. A number that a double cannot hold is a bigint. */
export interface Rule {
  readonly rule: RuleName
  readonly value?: string | number | bigint | undefined
  readonly message?: string | undefined
}

/** The formats of text that are enforced. Any other is only documented. */
export const TEXT_FORMATS = [
  'email',
  'uuid',
  'uri',
  'date',
  'date-time',
  'time',
  'duration',
  'ipv4',
  'ipv6',
  'hostname',
] as const

/** What a rule's tag needs after it. */
export function argumentOf(rule: RuleName): RuleKind['takes'] {
  return (RULE_KINDS[rule] as RuleKind).takes
}

/** The kinds of value that a rule applies to. */
export function targetsOf({ rule, value }: Rule): readonly RuleTarget[] {
  if (rule === 'format' && (value === 'date' || value === 'date-time')) return ['string', 'date']
  if (rule === 'format' && TEXT_FORMATS.some((format) => format === value)) return ['string']
  if (rule === 'multipleOf' && !Number.isInteger(Number(value))) return ['number']
  return RULE_KINDS[rule].on
}

/** Whether a rule names the type, as `@isInt` does. On a list it means the items, as it does in tsoa. */
export function namesType({ rule }: Rule): boolean {
  return rule.startsWith('is')
}

/** A pattern as JSON Schema reads it, with the `u` flag, unless it cannot be written for that. Bad syntax throws. */
export function regExpOf(pattern: string): RegExp {
  const end = pattern.lastIndexOf('/')
  const [source, flags] = [pattern.slice(1, end), pattern.slice(end + 1)]
  const strict = /[uv]/.test(flags) ? undefined : asUnicodePattern(source, 'unicode')
  return strict === undefined ? new RegExp(source, flags) : new RegExp(strict, `${flags}u`)
}
