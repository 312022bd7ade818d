import type { $ZodType } from 'zod/v4/core'
import { changedDependency } from '../diagnostics/changed-dependency.js'
import type { EndpointDefinition, ResponseDefinition } from '../model/definition.js'
import type { Envelope } from '../model/envelope.js'
import { isEmptyAnswer, isJsonType, isSuccess, mediaTypeOf } from '../model/responses.js'
import { envelopedSchema } from '../schemas/enveloped.js'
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
  const { serialize } = schema as Partial<Serializer>
  if (!serialize) throw changedDependency('The installed fastify', 'hands a response schema over as it is')
  return serialize
}

/** How an endpoint's JSON is written, by status. */
export function serializersOf({
  label,
  responses,
  enforcedResponses = responses,
  envelope,
}: EndpointDefinition): Serializers {
  const serializers: Serializers = { default: ANY_JSON }
  if (envelope) serializers['2xx'] = serializerOf(label, { status: 200 }, envelope)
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
        !other.isReturnType &&
        isJsonType(other.contentType) &&
        mediaTypeOf(other.contentType) !== mediaTypeOf(contentType),
    )
    const value =
      others.length === 0
        ? serializerOf(label, response, envelope)
        : byType(label, response, others, envelope)
    // For a plain assignment, V8 would keep a slot for every number below the status: 2.5 kB for each route.
    Object.defineProperty(serializers, status, { value, enumerable: true, writable: true })
  }
  return serializers
}

/** The first JSON type of a status also serves a reply whose type is none of the declared ones. */
function byType(
  label: string,
  first: ResponseDefinition,
  others: readonly ResponseDefinition[],
  envelope: Envelope | undefined,
): SerializersByType {
  const content = Object.fromEntries(
    [first, ...others].map((response) => [
      mediaTypeOf(response.contentType),
      { schema: serializerOf(label, response, envelope) },
    ]),
  )
  return { content: { ...content, '*/*': content[mediaTypeOf(first.contentType)]! } }
}

function serializerOf(
  label: string,
  response: ResponseDefinition,
  envelope: Envelope | undefined,
): Serializer {
  const { status, schema } = response
  if (isEmptyAnswer(response))
    return { serialize: refusing(label, `for @Produces(${status}), which declares none`) }
  if (envelope && isSuccess(status))
    return { serialize: trimming(label, response, envelopedSchema(envelope, schema)) }
  return schema ? { serialize: trimming(label, response, schema) } : ANY_JSON
}

/** Trims and checks a body by its schema, or by that schema in an envelope. It is compiled on first use. */
export function trimming(
  label: string,
  { status, isReturnType, schema: declared }: ResponseDefinition,
  schema: $ZodType,
): Serialize {
  let write: Serialize | undefined
  return (body) => {
    try {
      return (write ??= createJsonWriter(schema))(body)
    } catch (cause) {
      const declaration = isReturnType ? 'return type' : `@Produces(${status})`
      const misfit = [declared && declaration, schema !== declared && 'envelope']
        .filter(Boolean)
        .join(' or its ')
      throw new Error(`${label} returned a body that does not fit its ${misfit}`, { cause })
    }
  }
}

function refusing(label: string, why: string): Serialize {
  return () => {
    throw new Error(`${label} returned a body ${why}. Declare it with @Produces(status, schema).`)
  }
}
