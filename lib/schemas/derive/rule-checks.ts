import * as z from 'zod'
import { ownRefinement } from '../checks.js'
import { regExpOf, type Rule, type RuleTarget, type TEXT_FORMATS } from './rule-kinds.js'

type Check = z.core.$ZodCheck<never>

/** What one rule adds to a schema: a check, keywords for the document, or both. */
export interface Effect {
  readonly check?: Check
  readonly meta?: object
}

const FORMAT_CHECKS: Record<(typeof TEXT_FORMATS)[number], (error?: string) => Check> = {
  email: z.email,
  // As the route constraint: `z.uuid()` asks for a version and a variant, which SQL Server's and others' lack.
  uuid: (error) => z.uuid({ error, pattern: z.regexes.guid } as z.core.$ZodUUIDParams),
  uri: z.url,
  date: z.iso.date,
  'date-time': (error) => z.iso.datetime({ offset: true, error }),
  time: z.iso.time,
  duration: z.iso.duration,
  ipv4: z.ipv4,
  ipv6: z.ipv6,
  hostname: z.hostname,
}

/** What a rule means for a kind of value that it fits. */
export function effectOf({ rule, value, message }: Rule, target: RuleTarget): Effect {
  // A bigint is whole, so a bound with a fraction moves to the whole number that allows the same values.
  const bound = (round: (bound: number) => number): number | bigint =>
    target === 'number' ? Number(value) : BigInt(typeof value === 'bigint' ? value : round(Number(value)))
  switch (rule) {
    case 'isInt':
      return target === 'number' ? { check: z.int(message) } : {}
    case 'isLong':
      return target === 'number' ? { check: z.int(message), meta: { format: 'int64' } } : {}
    case 'isFloat':
      return { meta: { format: 'float' } }
    case 'isDouble':
      return { meta: { format: 'double' } }
    case 'minimum':
      return { check: z.gte(bound(Math.ceil), message) }
    case 'maximum':
      return { check: z.lte(bound(Math.floor), message) }
    case 'exclusiveMinimum':
      return { check: z.gt(bound(Math.floor), message) }
    case 'exclusiveMaximum':
      return { check: z.lt(bound(Math.ceil), message) }
    case 'multipleOf':
      return { check: z.multipleOf(bound(Math.round), message) }
    case 'minLength':
    case 'minItems':
      return { check: z.minLength(Number(value), message) }
    case 'maxLength':
    case 'maxItems':
      return { check: z.maxLength(Number(value), message) }
    case 'pattern':
      return { check: z.regex(regExpOf(String(value)), message) }
    case 'format':
      return formatEffect(String(value), target, message)
    case 'isDate':
      return formatEffect('date', target, message)
    case 'isDateTime':
      return formatEffect('date-time', target, message)
    case 'minDate':
      return { check: z.gte(new Date(String(value)), message ?? `Too early: expected ${value} or later`) }
    case 'maxDate':
      return { check: z.lte(new Date(String(value)), message ?? `Too late: expected ${value} or earlier`) }
    case 'uniqueItems':
      return {
        check: ownRefinement(hasUniqueItems, message ?? 'Duplicate item: expected the items to be unique'),
        meta: { uniqueItems: true },
      }
    case 'minProperties':
    case 'maxProperties':
      return memberCountEffect(rule, Number(value), message)
    case 'isString':
    case 'isBoolean':
    case 'isArray':
      return {}
  }
}

function formatEffect(format: string, target: RuleTarget, message: string | undefined): Effect {
  return target === 'string' && Object.hasOwn(FORMAT_CHECKS, format)
    ? { check: FORMAT_CHECKS[format as keyof typeof FORMAT_CHECKS](message) }
    : { meta: { format } }
}

function memberCountEffect(
  rule: 'minProperties' | 'maxProperties',
  bound: number,
  message: string | undefined,
): Effect {
  const isLower = rule === 'minProperties'
  const fits = (object: unknown): boolean => {
    const count = Object.values(object as object).filter((member) => member !== undefined).length
    return isLower ? count >= bound : count <= bound
  }
  const usual = isLower
    ? `Too few members: expected at least ${bound}`
    : `Too many members: expected at most ${bound}`
  return { check: ownRefinement(fits, message ?? usual), meta: { [rule]: bound } }
}

/** Items are compared by their text, which takes linear time, and objects whatever the order of their keys. */
function hasUniqueItems(items: unknown): boolean {
  const texts = (items as unknown[]).map((item) => JSON.stringify(item, inOneForm))
  return new Set(texts).size === texts.length
}

function inOneForm(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') return String(value)
  // JSON would write every uploaded file as `{}`.
  if (value instanceof File) return [value.name, value.size]
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value
  return Object.fromEntries(Object.entries(value).sort(([one], [other]) => (one < other ? -1 : 1)))
}
