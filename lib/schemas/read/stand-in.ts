import { $ZodUnknown, type $ZodType } from 'zod/v4/core'
import type { Check } from '../checks.js'

/**
 * A schema that tells its parent what `original` would, such as whether it may be left out, and has nothing inside it.
 * In place of a schema's reference to itself, it hides the cycle from zod. zod does not compile a schema that has one,
 * and its interpreter would remember every object in case the value had a cycle too, which a request's never has.
 */
export function standIn(original: $ZodType, checks: Check[] = []): $ZodType {
  const schema = new $ZodUnknown({ type: 'unknown', checks })
  for (const key of ['values', 'propValues', 'optin', 'optout'] as const)
    Object.defineProperty(schema._zod, key, { get: () => original._zod[key] })
  return schema
}
