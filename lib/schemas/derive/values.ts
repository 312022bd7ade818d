import * as z from 'zod'
import { ownRefinement } from '../checks.js'
import { defOf } from '../structure.js'
import { markNamedAfterType } from '../type-names.js'
import { withRulesOf, unwrapped, type Schema, type Unchecked } from './parts.js'
import { NOT_A_LIST, refuse } from './underivable.js'

/** `T[number]` */
export function element(type: string, schema: Schema): Unchecked {
  const definition = defOf(unwrapped(schema))
  if (definition.type === 'default' || definition.type === 'prefault')
    return element(type, definition.innerType)
  return definition.type === 'array' ? (definition.element as Unchecked) : refuse(type, NOT_A_LIST)
}

/** `NonNullable<T>` */
export function nonNullable(schema: Schema): Unchecked {
  const definition = defOf(schema)
  if (definition.type === 'object') return schema as Unchecked
  if (definition.type === 'optional' || definition.type === 'nullable')
    return nonNullable(withRulesOf(schema, definition.innerType))
  const isPresent = ownRefinement(
    (value) => value !== null && value !== undefined,
    'Invalid input: expected a value',
  )
  return z.core.clone(
    schema,
    z.core.util.mergeDefs(definition, { checks: [...(definition.checks ?? []), isPresent] }),
    { parent: true },
  ) as Unchecked
}

/** A copy of any zod schema, `zod/mini` ones included, with an id or documentation. */
export function withMeta<Given extends Schema>(schema: Given, meta: z.core.GlobalMeta): Given {
  const copy = z.core.clone(schema)
  z.globalRegistry.add(copy as Schema, meta)
  if (meta.id !== undefined) markNamedAfterType(copy)
  return copy
}

/** Any zod schema with the default of its parameter. */
export function withDefault<Given extends Schema>(schema: Given, value: unknown): z.ZodDefault<Given> {
  return z._default(schema, value as never)
}
