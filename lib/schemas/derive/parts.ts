import * as z from 'zod'
import { checkDefOf } from '../checks.js'
import { isCheckIn, type Def } from '../kinds.js'
import { defOf, wrappedBy } from '../structure.js'

export type Schema = z.core.$ZodType

/** A schema whose type tsc cannot follow: a recursive or a derived one. Only `any` fits every parameter. */
// oxlint-disable-next-line typescript/no-explicit-any
export type Unchecked = z.ZodType<any>

/** A schema's checks, less those that only attach metadata. */
export function ownRulesOf(schema: Schema): z.core.$ZodCheck<never>[] {
  return (schema._zod.def.checks ?? []).filter((check) => !isCheckIn(checkDefOf(check), 'metadata'))
}

/** Looks through `lazy` and `readonly`, unless they have rules of their own. */
export function unwrapped(schema: Schema): Schema {
  const definition = defOf(schema)
  if (ownRulesOf(schema).length > 0) return schema
  if (definition.type === 'lazy') return unwrapped(wrappedBy(schema)!)
  return definition.type === 'readonly' ? unwrapped(definition.innerType) : schema
}

/** A schema of the same class with a changed definition. It has no metadata, so it is no component. */
export function withDefinition(schema: Schema, changes: object): Schema {
  const definition = z.core.util.mergeDefs(schema._zod.def, { checks: ownRulesOf(schema) }, changes) as Def
  return z.core.clone(schema, definition)
}

/** The schema inside a wrapper, with the wrapper's rules and description moved onto it. */
export function withRulesOf(wrapper: Schema, inner: Schema): Schema {
  const rules = ownRulesOf(wrapper)
  const result =
    rules.length > 0 ? withDefinition(inner, { checks: [...ownRulesOf(inner), ...rules] }) : inner
  const description = z.globalRegistry.get(wrapper)?.description
  if (description === undefined) return result
  const copy = z.core.clone(result)
  z.globalRegistry.add(copy, { description })
  return copy
}
