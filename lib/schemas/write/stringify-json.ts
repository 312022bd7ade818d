/** `JSON.stringify`, except that a bigint goes out as its digits in a string, and nothing at all as `null`. */
export function stringifyJson(value: unknown): string {
  return stringifyPart(value) ?? 'null'
}

/** The JSON of a field, or `undefined` if JSON would leave it out. */
export function stringifyPart(value: unknown): string | undefined {
  try {
    return JSON.stringify(value)
  } catch (error) {
    // A replacer makes every value several times slower, so only those that hold a bigint pay for it.
    if (!(error instanceof TypeError) || !error.message.includes('BigInt')) throw error
    return JSON.stringify(value, (_key, item: unknown) => (typeof item === 'bigint' ? String(item) : item))
  }
}
