/** Named values. */
export type Fields = Record<string, unknown>

// Unlike `Object.create(null)`, its instances keep V8's fast layout.
class Bare {}
Object.setPrototypeOf(Bare.prototype, null)
Reflect.deleteProperty(Bare.prototype, 'constructor')

/** An object that inherits nothing, so that `constructor` and `__proto__` are keys like any other. */
export function emptyFields(): Fields {
  return new Bare() as Fields
}

/** Whether a value is an object other than a list. */
export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}
