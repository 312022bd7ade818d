// What goes between the quotes of a JSON string. Each gives what `JSON.stringify` would, only faster.

// oxlint-disable-next-line no-control-regex -- these are the characters that JSON escapes
const NEEDS_ESCAPE = /["\\\u0000-\u001f\ud800-\udfff]/
const twoDigits = Array.from({ length: 100 }, (_, number) => String(number).padStart(2, '0'))

/** Text with JSON's escapes. */
export function escaped(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text).slice(1, -1) : text
}

/** Whether a value is a Date that holds a time. */
export function isValidDate(value: unknown): value is Date {
  return value instanceof Date && !Number.isNaN(value.getTime())
}

/** The same as `toISOString`, which is several times slower. */
export function isoText(date: Date): string {
  const year = date.getUTCFullYear()
  if (year < 1000 || year > 9999) return new Date(date.getTime()).toISOString()
  const day = `${year}-${twoDigits[date.getUTCMonth() + 1]}-${twoDigits[date.getUTCDate()]}`
  const time = `${twoDigits[date.getUTCHours()]}:${twoDigits[date.getUTCMinutes()]}:${twoDigits[date.getUTCSeconds()]}`
  const milliseconds = date.getUTCMilliseconds()
  return `${day}T${time}.${Math.trunc(milliseconds / 100)}${twoDigits[milliseconds % 100]}Z`
}
