// The JSON text of scalars, put in the scratch space. Each writes what `JSON.stringify` would, less the quotes.
import { FULL, putText, SHORT, spill, view } from './scratch.js'

// oxlint-disable-next-line no-control-regex -- these are the characters that JSON escapes
const NEEDS_ESCAPE = /["\\\u0000-\u001f\ud800-\udfff]/

/** Writes text with JSON's escapes. */
export function putString(start: number, text: string): number {
  if (text.length > SHORT) return putText(start, NEEDS_ESCAPE.test(text) ? escaped(text) : text)
  const at = start > FULL ? spill(start) : start
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index)
    const isSurrogate = (code & 0xf800) === 0xd800
    if (code < 0x20 || code === 0x22 || code === 0x5c || isSurrogate) return putText(at, escaped(text))
    view.setUint16(at + index * 2, code, true)
  }
  return at + text.length * 2
}

/** Writes a finite number. Whole numbers and amounts such as 19.99 are the common ones, and need no string. */
export function putNumber(at: number, number: number): number {
  if (number >= 0 && (number | 0) === number) return putWhole(at, number | 0)
  const hundredths = Math.round(number * 100)
  if (!(hundredths > 0 && hundredths < 2 ** 31 && hundredths / 100 === number))
    return putText(at, `${number}`)
  const fraction = (hundredths | 0) % 100
  const point = putText(putWhole(at, (hundredths / 100) | 0), '.')
  return fraction % 10 === 0 ? putDigits(point, (fraction / 10) | 0, 1) : putDigits(point, fraction, 2)
}

function putWhole(at: number, number: number): number {
  let width = 1
  for (let next = 10; next <= number; next *= 10) width++
  return putDigits(at, number, width)
}

/** Whether a value is a Date that holds a time. */
export function isValidDate(value: unknown): value is Date {
  return value instanceof Date && !Number.isNaN(value.getTime())
}

/** Writes the same as `toISOString`, which is several times slower. */
export function putDate(start: number, date: Date): number {
  const year = date.getUTCFullYear()
  if (year < 0 || year > 9999) return putText(start, new Date(date.getTime()).toISOString())
  let at = putText(putDigits(start, year, 4), '-')
  at = putText(putDigits(at, date.getUTCMonth() + 1, 2), '-')
  at = putText(putDigits(at, date.getUTCDate(), 2), 'T')
  at = putText(putDigits(at, date.getUTCHours(), 2), ':')
  at = putText(putDigits(at, date.getUTCMinutes(), 2), ':')
  at = putText(putDigits(at, date.getUTCSeconds(), 2), '.')
  return putText(putDigits(at, date.getUTCMilliseconds(), 3), 'Z')
}

function putDigits(start: number, number: number, width: number): number {
  const at = start > FULL ? spill(start) : start
  for (let place = width - 1, rest = number; place >= 0; place--, rest = (rest / 10) | 0)
    view.setUint16(at + place * 2, 0x30 + (rest % 10), true)
  return at + width * 2
}

function escaped(text: string): string {
  return JSON.stringify(text).slice(1, -1)
}
