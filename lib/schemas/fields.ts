/** Named values. */
export type Fields = Record<string, unknown>

/** An object that inherits nothing, so that `constructor` and `__proto__` are keys like any other. */
export function emptyFields(): Fields {
  return Object.create(null) as Fields
}

/** A field, getters included, but not what every object inherits under names such as `constructor`. */
export function fieldOf(fields: Fields, key: string): unknown {
  return key in Object.prototype && !Object.hasOwn(fields, key) ? undefined : fields[key]
}

/** Sets a field of a plain object, even one called `__proto__`. */
export function setField(fields: Fields, key: string, value: unknown): void {
  if (key === '__proto__') Object.defineProperty(fields, key, { value, enumerable: true, configurable: true })
  else fields[key] = value
}

/** Whether a value is an object other than a list. */
export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** Whether a value is an object or a list. */
export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null
}
