import type { JsonSchema } from '../../schemas/describe/json-schema.js'
import { asJson } from '../as-json.js'
import { mapValues } from '../map-values.js'
import { inOpenApi30 } from '../schemas/openapi-3.0.js'

interface WithSchemas {
  readonly schemas: Record<string, JsonSchema>
}

/** Parts of a 3.1 document, for a document of this version. Only their schemas differ. */
export function inDialectOf<Parts extends WithSchemas>(version: string, parts: Parts): Parts {
  if (!version.startsWith('3.0')) return parts
  const { schemas, ...operations } = asJson(parts)
  return { ...(converted(operations) as Parts), schemas: mapValues(schemas, inOpenApi30) }
}

function converted(part: unknown, key?: string): unknown {
  if (key === 'schema') return inOpenApi30(part as JsonSchema)
  if (Array.isArray(part)) return part.map((item) => converted(item))
  // The app chooses the keys inside these, so one that is called `schema` is no schema.
  if (typeof part !== 'object' || part === null || ['encoding', 'security', 'example'].includes(key!))
    return part
  // An `x-` field is the app's own too, unless it names a header.
  return mapValues(part as Record<string, unknown>, (value, name) =>
    name.startsWith('x-') && key !== 'headers' ? value : converted(value, name),
  )
}
