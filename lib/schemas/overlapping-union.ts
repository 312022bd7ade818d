// A TypeScript union does not choose an option: a value has the members of every option that it fits. zod's union
// gives what the first such option keeps, so the reader and the writer try them all and combine the results.
import * as z from 'zod'
import type { $ZodType } from 'zod/v4/core'

/** A union whose options may fit one object, and which then keeps every member that any of those declares. */
export function overlappingUnion<const Options extends readonly $ZodType[]>(
  options: Options,
): z.ZodUnion<Options> {
  return new z.ZodUnion({
    type: 'union',
    options,
    overlaps: true,
  } as z.core.$ZodUnionDef) as z.ZodUnion<Options>
}

/** Whether a definition is of a union that `overlappingUnion` made, or of a copy of one. */
export function isOverlappingUnion(def: object): boolean {
  return 'overlaps' in def
}
