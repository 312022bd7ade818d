// A tool takes one object: route and query values and the chosen headers by name, and the JSON body as `body`.
import type { $ZodType } from 'zod/v4/core'
import { isTextBinding, valueBindings, type EndpointDefinition } from '../model/definition.js'
import { isJsonType } from '../model/responses.js'
import { routeParameter } from '../model/route-template.js'
import type { Parameter } from '../openapi/openapi-types.js'
import { keyOf, parametersOf, schemaOf } from '../openapi/operations/parameters.js'
import { requestBodyOf } from '../openapi/operations/request-body.js'
import type { Converter } from '../openapi/schemas/converter.js'
import { fieldsBoundBy } from '../schemas/describe/bound-fields.js'
import { otherValuesOf } from '../schemas/describe/fields.js'
import type { JsonSchema } from '../schemas/describe/json-schema.js'
import { kindOf } from '../schemas/structure.js'
import { reachesTool } from './caller.js'
import { standaloneSchema } from './standalone-schema.js'

/** What a tool's arguments are, and where each goes in the request. */
export interface ToolInput {
  readonly schema: JsonSchema
  /** The schemas of the route values that the handler binds. */
  readonly route: ReadonlyMap<string, $ZodType>
  readonly query: ReadonlyMap<string, $ZodType>
  /** The schema of query values of any other name, if the endpoint takes such. */
  readonly otherQuery: $ZodType | undefined
  /** The names of the arguments that are sent as headers. */
  readonly headers: readonly string[]
  /** The content type of the body, if the endpoint takes one. */
  readonly bodyType: string | undefined
}

/** Reports why an endpoint cannot be a tool. */
export type Refuse = (reason: string, fix: string) => void

/** The name of the argument that holds the body. */
export const BODY = 'body'

const IDEMPOTENCY_KEY = 'idempotency-key'
const ANY_HEADER = { required: false, schema: { type: 'string' } } as const

/** Describes the input of an endpoint's tool, which takes the `listed` headers as arguments. */
export function toolInputOf(
  endpoint: EndpointDefinition,
  listed: readonly string[],
  refuse: Refuse,
): ToolInput {
  const bindings = valueBindings(endpoint).filter(isTextBinding)
  const fieldsFrom = (source: string): Map<string, $ZodType> => {
    const fields = bindings.filter(({ from }) => from === source).flatMap(fieldsBoundBy)
    return new Map(fields.map(({ name, schema }) => [name, schema]))
  }
  const query = fieldsFrom('query')
  const otherQuery = bindings
    .filter(({ from, name }) => from === 'query' && name === undefined)
    .map(({ schema }) => otherValuesOf(schema))
    .find((schema) => schema && kindOf(schema) !== 'never')
  // One key from the MCP request would make each call a repeat of the first.
  const isKey = (name: string): boolean => name.toLowerCase() === IDEMPOTENCY_KEY
  const takesKey = [...fieldsFrom('header').keys()].some(isKey)
  const headers = takesKey && !listed.some(isKey) ? [...listed, IDEMPOTENCY_KEY] : listed
  const headerKeys = headers.map((name) => name.toLowerCase())
  for (const binding of bindings) {
    for (const { name } of fieldsBoundBy(binding).filter(({ required }) => required)) {
      const key = name.toLowerCase()
      if (binding.from === 'cookie')
        refuse(`it requires the cookie "${name}", which a model cannot set`, 'Make that optional')
      if (binding.from === 'header' && !headerKeys.includes(key) && !reachesTool(key)) {
        const reason = `it requires the header "${name}", which is not passed on from the MCP request`
        refuse(reason, 'Make that optional, name it in @Tool({ headers })')
      }
    }
  }

  let bodyType: string | undefined
  const schema = standaloneSchema('input', (converter) => {
    const path = endpoint.route.parameters.map((parameter) => [parameter, parameter.name] as const)
    const parameters = parametersOf(endpoint, path, converter)
    const properties = parameters
      .filter(({ in: place, name }) => place === 'path' || (place === 'query' && query.has(name)))
      .map((parameter) => propertyOf(parameter, endpoint))
    for (const name of headers) {
      const bound = parameters.find((parameter) => keyOf(parameter) === `header ${name.toLowerCase()}`)
      // A hook or a filter may read a header that no parameter does.
      properties.push({ ...(bound ? propertyOf(bound, endpoint) : ANY_HEADER), name })
    }
    const body = bodyOf(endpoint, converter, refuse)
    if (body) properties.push(body)
    bodyType = body?.contentType
    const names = properties.map(({ name }) => name)
    for (const name of names.filter((each, at) => names.indexOf(each) < at))
      refuse(`two of its arguments would be called "${name}"`, 'Rename one of them')
    const required = properties.filter((property) => property.required).map(({ name }) => name)
    return {
      type: 'object',
      properties: Object.fromEntries(properties.map((property) => [property.name, property.schema])),
      required: required.length > 0 ? required : undefined,
      additionalProperties: otherQuery ? converter.describe(otherQuery) : false,
    }
  })
  return { schema, route: fieldsFrom('route'), query, otherQuery, headers, bodyType }
}

interface Property {
  readonly name: string
  readonly required: boolean
  readonly schema: JsonSchema
  readonly contentType?: string
}

function propertyOf(parameter: Parameter, { route }: EndpointDefinition): Property {
  const { name, description, deprecated } = parameter
  const required = parameter.in === 'path' ? !routeParameter(route, name)!.optional : parameter.required
  return { name, required, schema: { ...schemaOf(parameter), description, deprecated } }
}

function bodyOf(endpoint: EndpointDefinition, converter: Converter, refuse: Refuse): Property | undefined {
  const body = requestBodyOf(endpoint, converter)
  if (!body) return undefined
  for (const [contentType, { schema }] of Object.entries(body.content)) {
    if (isJsonType(contentType) && schema && schema.format !== 'binary')
      return { name: BODY, required: body.required, schema, contentType }
  }
  refuse('its body is a form, a file or text, and not JSON', 'Take JSON with @FromBody')
  return undefined
}
