// A derived schema that could not keep its rules is marked with the reason, which start-up reports.
import type { $ZodType } from 'zod/v4/core'
import { childrenToCheck } from './deferred-object.js'
import { defOf, partsOf } from './structure.js'

/** The reason that is marked on a schema itself. */
export function lostRulesOf(schema: $ZodType): string | undefined {
  return (defOf(schema) as { lostRules?: string }).lostRules
}

/** The reasons that are marked anywhere in a schema. */
export function lostRulesIn(schema: $ZodType): string[] {
  return [...partsOf(schema, childrenToCheck)].flatMap((part) => lostRulesOf(part) ?? [])
}
