// Reads the two forms of a TypeScript type that zod has no schema for.
import type { $ZodType, ParseContextInternal } from 'zod/v4/core'
import { isFields } from '../fields.js'
import { isSignature } from '../index-signatures.js'
import { after, withRun } from '../rewrite.js'
import { defOf, type DefOf } from '../structure.js'
import { inListOrder, inSchemaOrder, positionsIn, trailingCountOf } from '../trailing-items.js'

/** Whether a schema is one of the two, which zod's compiler would misread. */
export function isTypeScriptForm(schema: $ZodType): boolean {
  return trailingCountOf(defOf(schema)) > 0 || isSignature(defOf(schema))
}

/** A tuple's trailing items are moved for zod, and then moved back, as are the paths of its issues. */
export function withTrailingItems(tuple: $ZodType): $ZodType {
  const def = defOf(tuple) as DefOf<'tuple'>
  if (trailingCountOf(def) === 0) return tuple
  return withRun(tuple, (payload, context) => {
    const list: unknown = payload.value
    if (!Array.isArray(list)) return tuple._zod.run(payload, context)
    const positionOf = positionsIn(def, list.length)
    payload.value = inSchemaOrder(def, list)
    return after(tuple._zod.run(payload, context), (result) => {
      for (const { path } of result.issues) if (typeof path?.[0] === 'number') path[0] = positionOf(path[0])
      result.value = inListOrder(def, result.value as unknown[])
      return result
    })
  })
}

/** The record of an index signature is shown only the keys that fit it. */
export function withOwnKeysOnly(record: $ZodType, keyType: $ZodType): $ZodType {
  if (!isSignature(defOf(record))) return record
  const takes = (value: unknown, context: ParseContextInternal): boolean =>
    (keyType._zod.run({ value, issues: [] }, context) as { issues: unknown[] }).issues.length === 0
  return withRun(record, (payload, context) => {
    const fits = ([key]: [string, unknown]): boolean =>
      takes(key, context) || (String(Number(key)) === key && takes(Number(key), context))
    if (isFields(payload.value))
      payload.value = Object.fromEntries(Object.entries(payload.value).filter(fits))
    return record._zod.run(payload, context)
  })
}
