import type { $ZodType } from 'zod/v4/core'
import type { EndpointDefinition, ResponseDefinition } from '../model/definition.js'
import { isEmptyAnswer, isJsonType, isSuccess, mediaTypeOf } from '../model/responses.js'
import { createJsonWriter, stringifyJson } from '../schemas/json-writer.js'

/** Turns a body into JSON, or throws. */
export type Serialize = (body: unknown) => string

interface Serializer {
  readonly serialize: Serialize
}

/** Fastify's form for a status with several content types. It picks one by the reply's Content-Type. */
interface SerializersByType {
  readonly content: Record<string, { readonly schema: Serializer }>
}

/** What stands in a route's `schema.response`, so that even `reply.send(body)` is trimmed. */
export type Serializers = Record<string, Serializer | SerializersByType>

const ANY_JSON = { serialize: stringifyJson }

/** Gives Fastify the function that `serializersOf` chose for a status. */
export function serializerCompiler({ schema }: { schema: unknown }): Serialize {
  return (schema as Serializer).serialize
}

/** How an endpoint's JSON is written, by status. */
export function serializersOf({
  label,
  responses,
  enforcedResponses = responses,
}: EndpointDefinition): Serializers {
  const serializers: Serializers = { default: ANY_JSON }
  for (const response of enforcedResponses) {
    const { status, schema, contentType } = response
    if (schema && isSuccess(status)) {
      const lack = response.isReturnType ? 'its return type lacks' : 'has no JSON @Produces'
      serializers['2xx'] = { serialize: refusing(label, `at a 2xx status that ${lack}`) }
    }
    // A return type such as `User | string` lists its text after its JSON.
    if (!isJsonType(contentType) || Object.hasOwn(serializers, status)) continue
    const others = enforcedResponses.filter(
      (other) =>
        other.status === status &&
        isJsonType(other.contentType) &&
        mediaTypeOf(other.contentType) !== mediaTypeOf(contentType),
    )
    // For a plain assignment V8 would make room for every status below this one: 2.5 kB for each route.
    Object.defineProperty(serializers, status, {
      value: others.length === 0 ? serializerOf(label, response) : byType(label, response, others),
      enumerable: true,
      writable: true,
    })
  }
  return serializers
}

/** The first JSON type of a status also serves a reply whose type is none of the declared ones. */
function byType(
  label: string,
  first: ResponseDefinition,
  others: readonly ResponseDefinition[],
): SerializersByType {
  const content = Object.fromEntries(
    [first, ...others].map((response) => [
      mediaTypeOf(response.contentType),
      { schema: serializerOf(label, response) },
    ]),
  )
  return { content: { ...content, '*/*': content[mediaTypeOf(first.contentType)]! } }
}

function serializerOf(label: string, response: ResponseDefinition): Serializer {
  const { status, schema } = response
  if (schema) return { serialize: trimming(label, response, schema) }
  if (!isEmptyAnswer(response)) return ANY_JSON
  return { serialize: refusing(label, `for @Produces(${status}), which declares none`) }
}

/** Trims and checks a body by its schema, which is compiled on first use. */
export function trimming(
  label: string,
  { status, isReturnType }: ResponseDefinition,
  schema: $ZodType,
): Serialize {
  let write: Serialize | undefined
  return (body) => {
    try {
      return (write ??= createJsonWriter(schema))(body)
    } catch (cause) {
      const declaration = isReturnType ? 'return type' : `@Produces(${status})`
      throw new Error(`${label} returned a body that does not fit its ${declaration}`, { cause })
    }
  }
}

function refusing(label: string, why: string): Serialize {
  return () => {
    throw new Error(`${label} returned a body ${why}. Declare it with @Produces(status, schema).`)
  }
}
