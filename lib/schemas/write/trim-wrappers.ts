import type { $ZodType, ParsePayload } from 'zod/v4/core'
import { defOf, type DefOf } from '../structure.js'
import { uncompiledContext } from '../uncompiled.js'
import { misfitFrom } from './rules.js'
import { Misfit, wrongType, type Trim, type TrimOf } from './trimming.js'

/** Adds what `.optional()`, `.default()` and the like mean to `trim`, the trimmer of `inner`. */
export function trimWrapper(schema: $ZodType, inner: $ZodType, trim: Trim): Trim {
  const def = defOf(schema)
  switch (def.type) {
    case 'optional':
      if (inner._zod.optin === 'defaulted') return trim
      return (value, trimming) => (value === undefined ? value : trim(value, trimming))
    case 'nullable':
      return (value, trimming) => (value === null ? value : trim(value, trimming))
    case 'default':
      return (value, trimming) => trim(value === undefined ? def.defaultValue : value, trimming)
    case 'prefault':
      // Its default is an input, so it is parsed into what a handler would have given.
      return (value, trimming) => {
        if (value !== undefined) return trim(value, trimming)
        const parsed = settled(inner._zod.run({ value: def.defaultValue, issues: [] }, uncompiledContext()))
        if (parsed instanceof Misfit) return parsed
        return parsed.issues[0] ? misfitFrom(parsed.issues[0]) : trim(parsed.value, trimming)
      }
    case 'nonoptional':
      return (value, trimming) => {
        const result = trim(value, trimming)
        return result === undefined ? wrongType('a value', result) : result
      }
    default:
      return trim
  }
}

/** Checks the handler's side of a codec, encodes it, and trims the result. */
export function trimCodec(def: DefOf<'pipe'>, trimOf: TrimOf): Trim {
  const checkDecoded = trimOf(def.out)
  const trimEncoded = trimOf(def.in)
  return (value, trimming) => {
    const { kept } = trimming
    const decoded = checkDecoded(value, trimming)
    if (decoded instanceof Misfit) return decoded
    trimming.kept = kept
    const payload: ParsePayload = { value: decoded, issues: [] }
    const encoded = settled(def.reverseTransform!(payload.value, payload))
    if (payload.issues[0]) return misfitFrom(payload.issues[0])
    return encoded instanceof Misfit ? encoded : trimEncoded(encoded, trimming)
  }
}

function settled<Value>(value: Value | Promise<Value>): Value | Misfit {
  if (!(value instanceof Promise)) return value
  value.catch(() => {})
  return new Misfit('it needs async code to be written, and responses are written synchronously')
}
