import type { Encodings, Fields } from './types.js'

export type Pair = [name: string, value: string | Blob, isJson?: true]

function asText(value: unknown): string {
  return value instanceof Date ? value.toISOString() : String(value)
}

export function asJson(value: unknown): string {
  return JSON.stringify(value, function (this: Fields, name, part: unknown) {
    const given = this[name]
    // JSON would write NaN, Infinity and an invalid date as null, and a file as {}.
    const isNumeric = typeof given === 'number' || given instanceof Date
    if (isNumeric && !Number.isFinite(Number(given))) throw new TypeError(`"${name}" is ${String(given)}.`)
    if (given instanceof Blob) throw new TypeError(`"${name}" is a file, which JSON cannot hold.`)
    return typeof part === 'bigint' ? String(part) : part
  })
}

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !(value instanceof Date) && !(value instanceof Blob)
}

/** The names and values of a query or a form. A list repeats its name, and an object is written as `a[b]`. */
export function pairsOf(fields: Fields, encodings: Encodings = {}): Pair[] {
  return Object.entries(fields).flatMap(([name, value]): Pair[] => {
    const encoding = encodings[name]
    if (typeof encoding !== 'string' || value === undefined) return nestedPairs(name, value)
    if (encoding === 'json') return [[name, asJson(value), true]]
    if (value === null) return []
    if (encoding === 'spread') return pairsOf(value as Fields)
    if (!Array.isArray(value)) return nestedPairs(name, value)
    if (encoding !== 'not-empty') return [[name, joined(name, value, encoding)]]
    if (value.length > 0) return nestedPairs(name, value)
    throw new TypeError(`"${name}" cannot be sent empty: the server would use its default.`)
  })
}

function nestedPairs(name: string, value: unknown): Pair[] {
  if (value === undefined || value === null) return []
  if (!isFields(value)) return [[name, value instanceof Blob ? value : asText(value)]]
  if (Array.isArray(value) && !value.some(isFields)) return value.flatMap((item) => nestedPairs(name, item))
  return Object.entries(value).flatMap(([key, part]) => {
    if (!/^[^[\]]+$/.test(key)) throw new TypeError(`The key "${key}" in "${name}" cannot stand in brackets.`)
    return nestedPairs(`${name}[${key}]`, part)
  })
}

/** One value as text, or the items of a list between separators. */
export function joined(name: string, value: unknown, separator = ','): string {
  if (!Array.isArray(value)) return asText(value)
  const texts = itemTexts(name, value)
  if (texts.some((text) => text.includes(separator))) {
    throw new TypeError(`An item of "${name}" holds "${separator}", which would split it in two.`)
  }
  return texts.join(separator)
}

function itemTexts(name: string, list: unknown[]): string[] {
  if (list.length === 1 && list[0] === '')
    throw new TypeError(`The only item of "${name}" is empty, so it would arrive as a list with none.`)
  return list.map(asText)
}

/** A header's list loses its empty items and the spaces around each, and is not split inside quotes. */
export function headerText(name: string, value: unknown): string {
  const isWhole = (item: unknown): boolean =>
    /^(?!\s|$)(?:[^"]|"(?:\\.|[^"\\])*")*$/.test(asText(item)) && !/\s$/.test(asText(item))
  if (Array.isArray(value) && !value.every(isWhole))
    throw new TypeError(
      `An item of "${name}" is empty, or has an outer space or an open quote, which a header would change.`,
    )
  return joined(name, value)
}

export function encoded(name: string, text: string): string {
  try {
    return encodeURIComponent(text)
  } catch {
    throw new TypeError(`"${name}" holds half of a surrogate pair, which a URL cannot carry.`)
  }
}

export function urlencoded(pairs: Pair[]): string {
  return pairs.map(([name, value]) => `${encoded(name, name)}=${encoded(name, asText(value))}`).join('&')
}

export function queryOf(values: Fields, encodings: Encodings = {}): string {
  const parts = Object.entries(values).map(([name, value]) => {
    if (encodings[name] !== ',' || !Array.isArray(value))
      return urlencoded(pairsOf({ [name]: value }, encodings))
    // A query tells an escaped comma in an item from one between items.
    return `${encoded(name, name)}=${itemTexts(name, value)
      .map((text) => encoded(name, text))
      .join(',')}`
  })
  return parts.filter(Boolean).join('&')
}
