// OpenAPI ignores a parameter called Authorization, Accept or Content-Type, so clients would not send it.
// Each is stated in the place from which clients do take that header.
import { isJsonType } from '../../model/responses.js'
import type { JsonSchema } from '../../schemas/describe/json-schema.js'
import { mapValues } from '../map-values.js'
import { unusedName } from '../names.js'
import type { Content, OpenApiDocument, Operation, Parameter, Paths } from '../openapi-types.js'
import { schemaOf } from '../operations/parameters.js'
import { Component } from '../schemas/components.js'

const IGNORED = ['authorization', 'accept', 'content-type']
const HEADER_SCHEME = {
  type: 'apiKey',
  in: 'header',
  name: 'Authorization',
  description: 'The whole value of the header, such as `Bearer abc`.',
}

/** The paths with no parameter that OpenAPI ignores, and the document with the security scheme that this may take. */
export function withoutIgnoredHeaders(paths: Paths, document: OpenApiDocument): [Paths, OpenApiDocument] {
  const schemes = { ...document.components?.securitySchemes }
  let added: string | undefined
  const headerScheme = (): string => {
    added ??= unusedName('authorizationHeader', new Set(Object.keys(schemes)))
    schemes[added] = HEADER_SCHEME
    return added
  }

  const withAuthorization = (operation: Operation, { required }: Parameter): Operation => {
    const ways = operation.security ?? document.security ?? []
    const security = (ways.length > 0 ? ways : [{}]).flatMap((way) => {
      if (Object.keys(way).some((name) => sendsAuthorization(schemes[name]))) return [way]
      return [...(required ? [] : [way]), { ...way, [headerScheme()]: [] }]
    })
    return { ...operation, security }
  }

  const restated = (original: Operation, verb: string): Operation => {
    const headers = original.parameters?.filter(isIgnored) ?? []
    if (headers.length === 0) return original
    const others = original.parameters!.filter((parameter) => !isIgnored(parameter))
    const description = [original.description ?? [], headers.map(sentenceOn)].flat().join('\n\n')
    let operation: Operation = { ...original, description, parameters: others }
    if (others.length === 0) delete operation.parameters
    for (const header of headers) {
      const name = header.name.toLowerCase()
      const types = valuesListedIn(schemaOf(header), document)
      if (name === 'authorization') operation = withAuthorization(operation, header)
      else if (name === 'accept') operation = answering(operation, types)
      else if (verb !== 'get' && verb !== 'head') operation = taking(operation, types, header.required)
    }
    return operation
  }

  const stated = mapValues(paths, (item) => mapValues(item as Record<string, Operation>, restated))
  if (added === undefined) return [stated, document]
  return [stated, { ...document, components: { ...document.components, securitySchemes: schemes } }]
}

function isIgnored({ in: place, name }: Parameter): boolean {
  return place === 'header' && IGNORED.includes(name.toLowerCase())
}

function sentenceOn({ name, required, description = '' }: Parameter): string {
  return `${required ? 'Requires' : 'Reads'} the \`${name}\` header. ${description}`.trim()
}

function sendsAuthorization({
  type,
  in: place,
  name,
}: { type?: unknown; in?: unknown; name?: unknown } = {}): boolean {
  if (type === 'apiKey') return place === 'header' && String(name).toLowerCase() === 'authorization'
  return type === 'http' || type === 'oauth2' || type === 'openIdConnect'
}

/** Clients take `Accept` from the content types of the successes. Swagger UI offers the first one first. */
function answering(operation: Operation, types: readonly string[]): Operation {
  const responses = mapValues(operation.responses, (response, status) => {
    const { content } = response
    if (!content || !status.startsWith('2')) return response
    return { ...response, content: { ...contentAs(types, content), ...content } }
  })
  return { ...operation, responses }
}

/** Clients take `Content-Type` from the request body, so an endpoint that binds none is given one. */
function taking(operation: Operation, types: readonly string[], required: boolean): Operation {
  const body = operation.requestBody ?? { required, content: { 'application/json': {}, 'text/plain': {} } }
  const content = types.length > 0 ? contentAs(types, body.content) : body.content
  return { ...operation, requestBody: { required: body.required || required, content } }
}

function contentAs(types: readonly string[], content: Content): Content {
  const mediaOf = (type: string): Content[string] | undefined =>
    content[type.split(';')[0]!] ?? content[isJsonType(type) ? 'application/json' : '*/*']
  return Object.fromEntries(types.map((type) => [type, mediaOf(type) ?? {}]))
}

/** The strings that a schema lists, or lists for its items. */
function valuesListedIn(schema: JsonSchema, document: OpenApiDocument): string[] {
  const { $ref, items, anyOf = [], allOf = [], enum: values = [], const: value } = schema
  const pointer = $ref instanceof Component ? $ref.pointer : $ref
  const named = typeof pointer === 'string' && document.components?.schemas?.[pointer.split('/').at(-1)!]
  const parts = [named || [], (items as JsonSchema | undefined) ?? [], anyOf, allOf].flat()
  const own = [...values, value].filter((each) => typeof each === 'string')
  return [...own, ...parts.flatMap((part) => valuesListedIn(part, document))]
}
