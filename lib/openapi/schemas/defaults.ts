import { isDeepStrictEqual } from 'node:util'
import { safeEncode, type $ZodDefault, type $ZodPrefault, type $ZodType } from 'zod/v4/core'
import { onTheWire } from './literals.js'

const MINUTE = 60_000

/** What a client could send to get the default, if that is known and always the same. */
export function defaultOf({ _zod: { def } }: $ZodDefault | $ZodPrefault): unknown {
  try {
    const value = def.defaultValue
    if (isComputed(value, def.defaultValue)) return undefined
    // A default is a value after conversion, and a prefault one before it.
    if (def.type === 'prefault' || !converts(def.innerType, new Set())) return onTheWire(value)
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

function converts(schema: $ZodType, seen: Set<$ZodType>): boolean {
  if (seen.has(schema)) return false
  seen.add(schema)
  const { def } = schema._zod
  if (def.type === 'pipe') return true
  const { shape = {}, innerType } = { ...def, ...schema._zod } as { shape?: object; innerType?: unknown }
  const parts: unknown[] = [innerType, ...Object.values(shape), ...Object.values(def).flat()]
  return parts.some((part) => isSchema(part) && converts(part, seen))
}

function isSchema(value: unknown): value is $ZodType {
  return (value as Partial<$ZodType> | null | undefined)?._zod?.traits?.has('$ZodType') === true
}
