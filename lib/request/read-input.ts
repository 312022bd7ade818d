import { parse as parseCookies } from 'cookie'
import type { FastifyRequest } from 'fastify'
import * as z from 'zod'
import { acceptedTypeOf, isForm, type AcceptedBody } from '../model/accepted-body.js'
import {
  isBodyBinding,
  type BodyBinding,
  type EndpointDefinition,
  type TextBinding,
} from '../model/definition.js'
import {
  paramsKey,
  routeParameter,
  type RouteParameter,
  type RouteTemplate,
} from '../model/route-template.js'
import { Invalid } from '../schemas/invalid.js'
import { createJsonReader } from '../schemas/json-reader.js'
import { acceptsUndefined, isOptionalKey } from '../schemas/optionality.js'
import { commaListsOfText, createFieldsReader, createValueReader } from '../schemas/text-reader.js'
import { styleOf } from '../schemas/text-style.js'
import { queryWithLists } from './comma-lists.js'

/** Reads one value from a request: the value, an `Invalid`, or the promise of either. */
export type ReadInput = (request: FastifyRequest) => unknown

type Fields = Record<string, unknown>

const BODY_REQUIRED = new Invalid([{ path: '', message: 'A request body is required' }])

/** Plans how a binding is read and validated. */
export function planInput(
  binding: TextBinding | BodyBinding,
  { route, body }: EndpointDefinition,
): ReadInput {
  if (isBodyBinding(binding)) return planBody(binding, body!)
  const { from, name, schema } = binding
  if (name === undefined) return planObject(binding, route)
  if (isNested(binding)) return planNested(name, schema)
  const read = createValueReader(schema, from)
  switch (from) {
    case 'route': {
      const parameter = routeParameter(route, name)!
      return ({ params }) => read(routeValue(params as Fields, parameter))
    }
    case 'query':
      return ({ query }) => read(sentValue(query as Fields, name))
    case 'header': {
      const key = name.toLowerCase()
      return ({ headers }) => read(sentValue(headers, key))
    }
    case 'cookie':
      return (request) => read(sentValue(cookiesOf(request), name))
  }
}

/** The name that a binding's failures are listed under. */
export function pathOf(binding: TextBinding | BodyBinding): string {
  return isBodyBinding(binding) || isNested(binding) ? '' : (binding.name ?? '')
}

/** A named query object or list, as in `?filter[status]=open` or `?ids[]=1`. */
function isNested({ from, name, schema }: TextBinding): boolean {
  return from === 'query' && name !== undefined && styleOf(schema) !== 'single'
}

function planNested(name: string, schema: z.core.$ZodType): ReadInput {
  // To zod, a field that may be `undefined` must still be there.
  const field = acceptsUndefined(schema) && !isOptionalKey(schema) ? z.optional(schema) : schema
  const read = planQuery(z.object({ [name]: field }))
  const unwrap = (outcome: unknown): unknown =>
    outcome instanceof Invalid ? outcome : sentValue(outcome as Fields, name)
  return (request) => {
    const outcome = read(request)
    return outcome instanceof Promise ? outcome.then(unwrap) : unwrap(outcome)
  }
}

function planQuery(schema: z.core.$ZodType): ReadInput {
  const read = createFieldsReader(schema, 'query')
  const lists = commaListsOfText(schema)
  if (lists.length === 0) return ({ query }) => read(query as Fields)
  return (request) => read(queryWithLists(request, lists))
}

function planObject({ from, schema }: TextBinding, { parameters }: RouteTemplate): ReadInput {
  if (from === 'query') return planQuery(schema)
  const read = createFieldsReader(schema, from as Exclude<typeof from, 'cookie'>)
  if (from === 'header') return ({ headers }) => read(headers)
  return ({ params }) => {
    const fields = Object.create(null) as Fields
    for (const parameter of parameters) {
      const value = routeValue(params as Fields, parameter)
      if (value !== undefined) fields[parameter.name] = value
    }
    return read(fields)
  }
}

/** A form is read by the rules of text, and any other body by those of JSON. */
function planBody({ schema }: BodyBinding, body: AcceptedBody): ReadInput {
  const forms = body.types.filter(({ format }) => isForm(format))
  if (forms.length === 0) return planValue(schema, body)
  const readForm = planForm(schema)
  if (forms.length === body.types.length) return readForm
  const readValue = planValue(schema, body)
  return (request) =>
    (isForm(acceptedTypeOf(body, request.mediaType)?.format) ? readForm : readValue)(request)
}

function planForm(schema: z.core.$ZodType): ReadInput {
  const read = createFieldsReader(schema, 'form')
  return ({ body }) => read(body as Fields | undefined)
}

function planValue(schema: z.core.$ZodType, { unknownMembers }: AcceptedBody): ReadInput {
  const read = createJsonReader(schema, unknownMembers)
  const isRequired = !acceptsUndefined(schema)
  return ({ body }) => (body === undefined && isRequired ? BODY_REQUIRED : read(body))
}

/** The router gives `/items/` an empty value for `/items/{id?}`. */
function routeValue(params: Fields, parameter: RouteParameter): unknown {
  const value = params[paramsKey(parameter)]
  return value === '' && parameter.optional ? undefined : value
}

/** `@fastify/cookie` has parsed them with the app's own options, if it is registered. */
function cookiesOf(request: FastifyRequest): Fields {
  return (request as { cookies?: Fields | null }).cookies ?? parseCookies(request.headers.cookie ?? '')
}

/** Request values are never functions; what a name such as `constructor` finds on a prototype is. */
function sentValue(fields: Fields, name: string): unknown {
  const value = fields[name]
  return typeof value === 'function' ? undefined : value
}
