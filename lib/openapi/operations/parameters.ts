import type { $ZodType } from 'zod/v4/core'
import { isTextBinding, valueBindings, type EndpointDefinition } from '../../model/definition.js'
import type { RouteParameter } from '../../model/route-template.js'
import { fieldsBoundBy } from '../../schemas/describe/bound-fields.js'
import { otherValuesOf, type Field } from '../../schemas/describe/fields.js'
import { both, withoutNull, type JsonSchema } from '../../schemas/describe/json-schema.js'
import { kindOf } from '../../schemas/structure.js'
import { styleOf, takesList, type TextStyle } from '../../schemas/text-style.js'
import { unusedName } from '../names.js'
import type { Parameter } from '../openapi-types.js'
import type { Converter } from '../schemas/converter.js'
import { pathParameter } from './path-parameter.js'

/** A value in the path, with the name that the documented path gives it. */
export type PathValue = readonly [parameter: RouteParameter, name: string]

const JSON_TYPE = 'application/json'

/** What a query parameter says of its style. OpenAPI's default is to repeat the name. */
const QUERY_STYLES: Readonly<Record<TextStyle, Partial<Parameter>>> = {
  single: {},
  repeated: {},
  commas: { style: 'form', explode: false },
  brackets: { style: 'deepObject', explode: true },
  json: { content: { [JSON_TYPE]: {} } },
}

/** An endpoint's parameters, for the path that has these values. */
export function parametersOf(
  endpoint: EndpointDefinition,
  path: readonly PathValue[],
  input: Converter,
): Parameter[] {
  const bindings = valueBindings(endpoint).filter(isTextBinding)
  const bound = bindings.filter(({ from }) => from === 'route').flatMap(fieldsBoundBy)
  const parameters = new Map<string, Parameter>()
  const add = (parameter: Parameter): void => {
    const key = keyOf(parameter)
    const twin = parameters.get(key)
    parameters.set(key, twin ? joined(twin, parameter) : parameter)
  }
  for (const [parameter, name] of path) {
    const schemas = bound.filter((field) => field.name === parameter.name).map(({ schema }) => schema)
    add(pathParameter(parameter, name, schemas, input))
  }
  for (const binding of bindings) {
    if (binding.from === 'route') continue
    for (const field of fieldsBoundBy(binding)) add(textParameter(binding.from, field, input))
  }
  const named = [...parameters.values()]
  for (const { from, name, schema } of bindings) {
    const others = from === 'query' && name === undefined && otherKeys(schema, named, input)
    if (others) add(others)
  }
  const version = versionOf(endpoint)
  if (version)
    add({ name: 'Accept-Version', in: 'header', required: true, schema: { type: 'string', enum: [version] } })
  return [...parameters.values()]
}

/** What tells parameters apart. */
export function keyOf({ in: place, name }: Parameter): string {
  return `${place} ${place === 'header' ? name.toLowerCase() : name}`
}

/** A parameter's schema, whether or not it is sent as JSON. */
export function schemaOf({ schema, content }: Parameter): JsonSchema {
  return schema ?? content![JSON_TYPE]!.schema!
}

/** The parameter with another schema. */
export function withSchema(parameter: Parameter, schema: JsonSchema): Parameter {
  if (!parameter.content) return { ...parameter, schema }
  const { style: _style, explode: _explode, schema: _schema, ...rest } = parameter
  return { ...rest, content: { [JSON_TYPE]: { schema } } }
}

/** The version that Fastify's router asks of a request. */
export function versionOf({ routeOptions }: EndpointDefinition): string | undefined {
  const version: unknown = routeOptions?.constraints?.version
  return typeof version === 'string' ? version : undefined
}

/** One parameter for a value that is bound twice. */
function joined(first: Parameter, second: Parameter): Parameter {
  const merged = { ...second, ...first, required: first.required || second.required }
  return withSchema(merged, both(schemaOf(first), schemaOf(second)))
}

function textParameter(
  place: Parameter['in'],
  { name, schema, required }: Field,
  input: Converter,
): Parameter {
  const { description, deprecated, ...json } = withoutNull(input.describe(schema))
  // A list in a cookie is read at its commas, and OpenAPI's default is to repeat the name.
  const isCookieList = place === 'cookie' && takesList(schema)
  const style = place === 'query' ? QUERY_STYLES[styleOf(schema)] : isCookieList ? QUERY_STYLES.commas : {}
  return withSchema(
    { name, in: place, required, description, deprecated: deprecated === true || undefined, ...style },
    json,
  )
}

/** A record in the query takes keys of any name, which OpenAPI writes as one exploded object. */
function otherKeys(schema: $ZodType, named: readonly Parameter[], input: Converter): Parameter | undefined {
  const value = otherValuesOf(schema)
  if (!value || kindOf(value) === 'never') return undefined
  const json = { type: 'object', additionalProperties: input.describe(value) }
  return {
    name: unusedName('others', new Set(named.filter((each) => each.in === 'query').map(({ name }) => name))),
    in: 'query',
    required: false,
    description: 'Values of any other name.',
    style: 'form',
    explode: true,
    schema: json,
  }
}
