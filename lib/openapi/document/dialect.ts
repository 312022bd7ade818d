import type { JsonSchema } from '../../schemas/describe/json-schema.js'
import { asJson } from '../as-json.js'
import { mapValues } from '../map-values.js'
import { mapSchemas } from '../schemas/map-schemas.js'
import { inOpenApi30 } from '../schemas/openapi-3.0.js'

interface WithSchemas {
  readonly schemas: Record<string, JsonSchema>
}

/** Parts of a 3.1 document, for a document of this version. Only their schemas differ. */
export function inDialectOf<Parts extends WithSchemas>(version: string, parts: Parts): Parts {
  if (!version.startsWith('3.0')) return parts
  const { schemas, ...operations } = asJson(parts)
  return { ...(mapSchemas(operations, inOpenApi30) as Parts), schemas: mapValues(schemas, inOpenApi30) }
}
