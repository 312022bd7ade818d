// zod's object has one schema for all other keys. An index signature for some keys is a record beside the object.
import * as z from 'zod'
import type { $ZodType } from 'zod/v4/core'

/** An object with an index signature such as `[key: number]: string`. Keys that neither of them declares are dropped. */
// oxlint-disable-next-line typescript/no-explicit-any -- tsc cannot compare zod's type with such a signature
export function withSignature(object: $ZodType, keyType: $ZodType, valueType: $ZodType): z.ZodType<any> {
  const def = { type: 'record', keyType, valueType, isSignature: true }
  return z.intersection(object, new z.ZodRecord(def as z.core.$ZodRecordDef))
}

/** Whether a definition is of the record that `withSignature` made, or of a copy of it. */
export function isSignature(def: object): boolean {
  return 'isSignature' in def
}
