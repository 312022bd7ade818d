import type { JsonSchema } from '../../schemas/describe/json-schema.js'
import { mapValues } from '../map-values.js'

type Change = (schema: JsonSchema) => JsonSchema

/** A copy of a schema, with each schema directly within it as `change` gives it. */
export function mapParts(schema: JsonSchema, change: Change): Record<string, unknown> {
  const copy: Record<string, unknown> = { ...schema }
  for (const keyword of ['items', 'additionalProperties', 'not', 'propertyNames']) {
    if (typeof copy[keyword] === 'object') copy[keyword] = change(copy[keyword] as JsonSchema)
  }
  for (const keyword of ['anyOf', 'oneOf', 'allOf', 'prefixItems']) {
    if (Array.isArray(copy[keyword]))
      copy[keyword] = (copy[keyword] as JsonSchema[]).map((part) => change(part))
  }
  for (const keyword of ['properties', 'patternProperties']) {
    if (copy[keyword])
      copy[keyword] = mapValues(copy[keyword] as Record<string, JsonSchema>, (part) => change(part))
  }
  return copy
}

/** A copy of some operations, with the schema of each parameter, body and header as `change` gives it. */
export function mapSchemas<Part>(part: Part, change: Change, key?: string): Part {
  // The app chooses the keys inside these, so one that is called `schema` is no schema.
  if (typeof part !== 'object' || part === null || ['encoding', 'security', 'example'].includes(key!))
    return part
  if (key === 'schema') return change(part as JsonSchema) as Part
  if (Array.isArray(part)) return part.map((item: unknown) => mapSchemas(item, change)) as Part
  // An `x-` field is the app's own too, unless it names a header.
  return mapValues(part as Record<string, unknown>, (value, name) =>
    name.startsWith('x-') && key !== 'headers' ? value : mapSchemas(value, change, name),
  ) as Part
}
