// A parameter whose type would lose a schema's rules is refused. A response is still trimmed, by its structure.
import { defOf } from '../structure.js'
import { withDefinition, ownRulesOf, unwrapped, type Schema, type Unchecked } from './parts.js'
import { REFINED, Underivable } from './underivable.js'

/** A response's derived schema, or else its `structure`, marked with the reason why the rules were lost. */
export function orStructure(derive: () => Schema, structure: Schema): Unchecked {
  try {
    return derive() as Unchecked
  } catch (error) {
    if (!(error instanceof Underivable)) throw error
    // The mark is in the definition, which the copies of a schema keep.
    return withDefinition(structure, { lostRules: error.problem }) as Unchecked
  }
}

/** An object less its refinements, which cannot judge a part of it. `type` is the type that takes the part. */
export function withoutRefinements(type: string, schema: Schema): Schema {
  const object = unwrapped(schema)
  return defOf(object).type === 'object' && ownRulesOf(object).length > 0
    ? withDefinition(object, { checks: [], lostRules: REFINED.problem(type) })
    : schema
}
