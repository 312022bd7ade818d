import { isDeepStrictEqual } from 'node:util'
import { safeEncode, type $ZodDefault, type $ZodPrefault } from 'zod/v4/core'
import { contains, defOf } from '../../schemas/structure.js'
import { onTheWire } from './literals.js'

const MINUTE = 60_000

/** What a client could send to get the default, if that is known and always the same. */
export function defaultOf({ _zod: { def } }: $ZodDefault | $ZodPrefault): unknown {
  try {
    const value = def.defaultValue
    if (isComputed(value, def.defaultValue)) return undefined
    // A default is a value after conversion, and a prefault one before it.
    if (def.type === 'prefault' || !contains(def.innerType, (part) => defOf(part).type === 'pipe'))
      return onTheWire(value)
    return onTheWire(safeEncode(def.innerType, value).data)
  } catch {
    // A one-way transform has no way back, and a function may need a request to run in.
    return undefined
  }
}

/** Zod does not say whether it was given a function, so two readings are compared. */
function isComputed(first: unknown, second: unknown): boolean {
  if (first instanceof Date) return first !== second
  const time = typeof first === 'string' ? Date.parse(first) : first
  const isNow = typeof time === 'number' && Math.abs(time - Date.now()) < MINUTE
  return isNow || !isDeepStrictEqual(first, second)
}
