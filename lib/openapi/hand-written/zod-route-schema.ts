// A type provider lets a route's schema hold zod. Zod's own converter would put whatever has an id or contains
// itself under `definitions`, which @fastify/swagger drops or fails on.
import type { RouteOptions } from 'fastify'
import type { $ZodType } from 'zod/v4/core'
import { fieldsOf } from '../../schemas/describe/fields.js'
import { NOTHING, type JsonSchema } from '../../schemas/describe/json-schema.js'
import { isFields } from '../../schemas/fields.js'
import { isSchema } from '../../schemas/is-schema.js'
import { asJson } from '../as-json.js'
import { mapValues } from '../map-values.js'
import { Components } from '../schemas/components.js'
import { Converter } from '../schemas/converter.js'
import { inOpenApi30 } from '../schemas/openapi-3.0.js'

type Describe = (schema: $ZodType) => JsonSchema

/** Routes in the form that @fastify/swagger reads, and the components that their recursive schemas became. */
export interface ConvertedRoutes {
  readonly routes: readonly RouteOptions[]
  readonly schemas: Record<string, JsonSchema>
}

const PARAMETERS = new Set(['querystring', 'params', 'headers', 'cookies'])

/** Converts the routes' zod parts for a document of this version, in which `reserved` are taken. */
export function inJsonSchema(
  routes: readonly RouteOptions[],
  version: string,
  reserved: readonly string[],
): ConvertedRoutes {
  const components = new Components()
  // Only endpoints make components of schemas with ids, and they may use the same schemas.
  const input = new Converter('input', components, () => undefined)
  const output = new Converter('output', components, () => undefined)
  const drafts = new Map<object, JsonSchema>()

  // A reference cannot be written until every name is known, so each part is filled in last.
  function converted(part: unknown, describe: Describe): unknown {
    if (isSchema(part)) {
      const place = {}
      drafts.set(place, describe(part))
      return place
    }
    if (!isFields(part) || !isFields(part.content)) return part
    const content = mapValues(part.content, (media) =>
      isFields(media) ? { ...media, schema: converted(media.schema, describe) } : media,
    )
    return { ...part, content }
  }

  function convertedPart(part: unknown, name: string): unknown {
    if (name === 'response' && isFields(part))
      return mapValues(part, (response) => converted(response, (schema) => responseSchema(schema, output)))
    if (PARAMETERS.has(name)) return converted(part, (schema) => parametersSchema(schema, input))
    return name === 'body' ? converted(part, input.describe) : part
  }

  const convertedRoutes = routes.map((route) =>
    // A route's own transform expects its schema as it was written.
    route.schema && !route.config?.swaggerTransform
      ? { ...route, schema: mapValues({ ...route.schema }, convertedPart) }
      : route,
  )
  const schemas = components.settle(reserved)
  const written = (draft: JsonSchema): JsonSchema => {
    const schema = asJson(draft)
    // @fastify/swagger must still see a null, to leave out the content.
    return version.startsWith('3.0') && schema.type !== 'null' ? inOpenApi30(schema) : schema
  }
  for (const [place, draft] of drafts) Object.assign(place, written(draft))
  return { routes: convertedRoutes, schemas: mapValues(schemas, written) }
}

function parametersSchema(schema: $ZodType, { describe }: Converter): JsonSchema {
  const fields = fieldsOf(schema)
  return {
    type: 'object',
    properties: Object.fromEntries(fields.map((field) => [field.name, describe(field.schema)])),
    required: fields.filter(({ required }) => required).map(({ name }) => name),
  }
}

/** @fastify/swagger takes null for a response with no content. */
function responseSchema(schema: $ZodType, { describe }: Converter): JsonSchema {
  const { not, ...rest } = describe(schema)
  return not === NOTHING.not ? { ...rest, type: 'null' } : { ...rest, not }
}
