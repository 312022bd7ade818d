import { namesIn } from '../openapi/document/path-shapes.js'
import type { Content, Media, Parameter } from '../openapi/openapi-types.js'
import type { JsonSchema } from '../schemas/describe/json-schema.js'
import { braced, jsDoc, key } from './code-text.js'
import type { ComponentTypes } from './component-types.js'
import type { Method } from './methods.js'
import { JSON_TYPE } from './runtime/request-body.js'
import type { Encodings, Operation as CallPlan } from './runtime/types.js'
import { isBinary, typeOf, union } from './schema-types.js'

/** A method's parameter, and how the client writes what it is given. */
export interface Input {
  readonly parameter: string
  readonly plan: Pick<CallPlan, 'declaredPaths' | 'oneItem' | 'query' | 'body' | 'fields'>
}

/** What OpenAPI says of the way a parameter or a form's field is written. */
interface Style {
  readonly style?: string | undefined
  readonly explode?: boolean | undefined
  readonly contentType?: string | undefined
}

type Encoding = Encodings[string] | undefined

interface Member {
  readonly name: string
  readonly isRequired: boolean
  readonly type: string
}

const GROUPS = { path: 'path', query: 'query', header: 'headers', cookie: 'cookies' } as const
const FORM_TYPE = /^(?:application\/x-www-form-urlencoded|multipart\/form-data)/
const BYTES = ['Blob', 'ArrayBuffer', 'ArrayBufferView']

/** What a method takes. */
export function inputOf(method: Method, types: ComponentTypes): Input {
  const { parameters } = method
  const { requestBody } = method.operation
  const members = Object.entries(GROUPS).flatMap(([place, name]) => {
    const group = parameters.filter((parameter) => parameter.in === place)
    if (group.length === 0) return []
    const spellings = place === 'path' ? [...withDeclaredNames(group, method), group] : [group]
    const type = union(spellings.map((spelling) => groupType(spelling, types)))
    return { name, isRequired: group.some(mustBeGiven), type }
  })
  const all = [...members, ...openQuery(method), ...bodyMember(method, types)]
  const lines = all.map(({ name, isRequired, type }) => `${name}${isRequired ? '' : '?'}: ${type}`)
  const type = lines.length > 0 ? `CallOptions & ${braced(lines, ';')}` : 'CallOptions'
  const query = parameters.filter((parameter) => parameter.in === 'query')
  const fields = Object.values(requestBody?.content ?? {}).flatMap((media) => fieldEncodings(media, types))
  const oneItem = parameters.filter((each) => each.in === 'path' && takesOneItem(each.schema, types))
  return {
    parameter: `input${all.some(({ isRequired }) => isRequired) ? '' : '?'}: ${type}`,
    plan: {
      declaredPaths: method.operation['x-declared-paths'],
      oneItem: oneItem.length > 0 ? oneItem.map(({ name }) => name) : undefined,
      query: encodingsOf(query.map((each) => [each.name, queryEncoding(each, types)])),
      body: requestBody && Object.keys(requestBody.content),
      fields: encodingsOf(fields),
    },
  }
}

/** The route values under the names that the operation's own routes give them. */
function withDeclaredNames(values: readonly Parameter[], { path, operation }: Method): Parameter[][] {
  const documented = namesIn(path)
  return (operation['x-declared-paths'] ?? [])
    .map(namesIn)
    .map((names) => values.map((value) => ({ ...value, name: names[documented.indexOf(value.name)]! })))
}

/** The server does not split a route value whose items may hold commas, and the document says so. */
function takesOneItem(schema: JsonSchema | undefined, types: ComponentTypes): boolean {
  return [schema, ...types.alternatives(schema)].some((each) => each?.maxItems === 1)
}

/** A browser sends its cookies by itself. */
function mustBeGiven({ in: place, required }: Parameter): boolean {
  return place === 'path' || (required && place !== 'cookie')
}

function groupType(parameters: readonly Parameter[], types: ComponentTypes): string {
  const members = parameters.map((parameter) => {
    const schema = schemaOf(parameter)
    const remarks = jsDoc({ ...schema, ...parameter })
    const type = typeOf(schema, types.context('input'))
    // `undefined` is written out for projects with `exactOptionalPropertyTypes`.
    return (
      remarks +
      key(parameter.name) +
      (mustBeGiven(parameter) ? `: ${type}` : `?: ${union([type, 'undefined'])}`)
    )
  })
  return braced(parameters[0]!.in === 'header' ? [...members, '[name: string]: HeaderValue'] : members, ';')
}

function schemaOf(parameter: Parameter): JsonSchema | undefined {
  return parameter.schema ?? Object.values(parameter.content ?? {})[0]?.schema
}

/** A hand-written route with no schema may still read its query. */
function openQuery({ operation, parameters }: Method): Member[] {
  const isDescribed = operation.operationId || parameters.some((parameter) => parameter.in === 'query')
  return isDescribed ? [] : [{ name: 'query', isRequired: false, type: 'Fields' }]
}

function bodyMember({ verb, operation }: Method, types: ComponentTypes): Member[] {
  const { requestBody, operationId } = operation
  if (requestBody)
    return [{ name: 'body', isRequired: requestBody.required, type: bodyType(requestBody.content, types) }]
  // A hand-written route with no schema may still read a body.
  const mayReadBody = !operationId && ['POST', 'PUT', 'PATCH'].includes(verb)
  return mayReadBody ? [{ name: 'body', isRequired: false, type: 'unknown' }] : []
}

function bodyType(content: Content, types: ComponentTypes): string {
  const optionsOf = ([type, { schema }]: [string, Media]): string[] => {
    if (isBinary(types.resolved(schema))) return BYTES
    if (JSON_TYPE.test(type) || FORM_TYPE.test(type)) return [typeOf(schema, types.context('input'))]
    // The client cannot write XML and its like, so the caller does.
    const isText = types.resolved(schema)?.type === 'string'
    return isText ? [typeOf(schema, types.context('input'))] : ['string', ...BYTES]
  }
  return union(Object.entries(content).flatMap(optionsOf))
}

function queryEncoding(parameter: Parameter, types: ComponentTypes): Encoding {
  if (parameter.content) return 'json'
  const isSpread =
    parameter.style === 'form' && parameter.explode && types.resolved(parameter.schema)?.type === 'object'
  return isSpread ? 'spread' : encodingOf(parameter, parameter.schema)
}

function fieldEncodings({ schema, encoding = {} }: Media, types: ComponentTypes): [string, Encoding][] {
  const properties = (types.resolved(schema)?.properties ?? {}) as Record<string, JsonSchema>
  return Object.entries(encoding).map(([name, style]) => [
    name,
    encodingOf(style, types.resolved(properties[name])),
  ])
}

function encodingOf({ style, explode, contentType }: Style, schema: JsonSchema | undefined): Encoding {
  const isFile = isBinary(schema) || isBinary(schema?.items as JsonSchema | undefined)
  if (JSON_TYPE.test(contentType ?? '') && !isFile) return 'json'
  if (style === 'spaceDelimited') return ' '
  if (style === 'pipeDelimited') return '|'
  if (explode === false) return ','
  return Array.isArray(schema?.default) && schema.default.length > 0 ? 'not-empty' : undefined
}

function encodingsOf(entries: readonly [string, Encoding][]): Encodings | undefined {
  const given = entries.filter(([, encoding]) => encoding !== undefined)
  return given.length > 0 ? (Object.fromEntries(given) as Encodings) : undefined
}
