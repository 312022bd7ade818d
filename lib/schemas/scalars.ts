// The text forms of scalars. Each reader gives `undefined` for text that is not in its form.
import { limits } from '../limits.js'

const DECIMAL = /^[+-]?(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?$/i
const INTEGER = /^[+-]?\d+$/
// A space stands for an offset's `+` that was not escaped in a query.
const ISO_DATE = /^(\d{4})-(\d\d)-(\d\d)(?:T(\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+ -]\d\d:\d\d))?$/

const booleans: ReadonlyMap<string, boolean> = new Map([
  ...['true', '1', 'on', 'yes'].map((text) => [text, true] as const),
  ...['false', '0', 'off', 'no'].map((text) => [text, false] as const),
])

/** A decimal number that needs no rounding. */
export function readNumber(text: string): number | undefined {
  if (!DECIMAL.test(text)) return undefined
  const number = Number(text)
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : undefined
}

/** Digits, with an optional sign. */
export function readBigint(text: string): bigint | undefined {
  return text.length <= limits.bigintDigits && INTEGER.test(text) ? BigInt(text) : undefined
}

/** One of `true/false/1/0/on/off/yes/no`, in any case. */
export function readBoolean(text: string): boolean | undefined {
  return booleans.get(text) ?? booleans.get(text.toLowerCase())
}

/** A day that exists (read as midnight UTC), or an instant with its offset. */
export function readDate(text: string): Date | undefined {
  const [, year, month, day, time = '00:00', offset = 'Z'] = ISO_DATE.exec(text) ?? []
  const midnight = new Date(`${year}-${month}-${day}T00:00Z`)
  if (midnight.getUTCDate() !== Number(day)) return undefined
  const date = new Date(`${year}-${month}-${day}T${time}${offset.replace(' ', '+')}`)
  return Number.isNaN(date.getTime()) ? undefined : date
}
