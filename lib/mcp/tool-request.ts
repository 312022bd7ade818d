// Writes a tool's arguments as the request that an HTTP client would send. The route validates it as any other.
import type { $ZodType } from 'zod/v4/core'
import type { ValidationFailure } from '../model/problem.js'
import { parametersOf, routeParameter, variantsOf, type RouteParameter } from '../model/route-template.js'
import type { JsonSchema } from '../schemas/describe/json-schema.js'
import { emptyFields, isFields, type Fields } from '../schemas/fields.js'
import { splitsInRoute, styleOf, takesList, takesObject, takesScalar } from '../schemas/text-style.js'
import { BODY, type ToolInput } from './tool-input.js'
import type { EndpointTool } from './tools.js'

/** A request to a tool's route. It must not be sent if it has failures. */
export interface ToolRequest {
  readonly path: string
  /** The route values as text, which the router must read back from the path. */
  readonly routeValues: ReadonlyMap<RouteParameter, string>
  /** Encoded `name=value` pairs. */
  readonly query: readonly string[]
  /** The arguments that are headers, by their names in lower case. */
  readonly headers: Readonly<Record<string, string>>
  readonly body: string | undefined
  readonly failures: readonly ValidationFailure[]
}

/** An argument that cannot be written as text. */
class Unwritable extends Error {}

const LONE_SURROGATE = /\p{Surrogate}/u

/** The request for a call. `null` counts as absent outside the body, as models send it for what they leave out. */
export function requestOf(tool: EndpointTool, given: Fields): ToolRequest {
  const { endpoint, input } = tool
  const args = Object.assign(emptyFields(), given)
  const failures: ValidationFailure[] = []
  const written = <Text>(
    source: ValidationFailure['in'],
    path: string,
    write: () => Text,
  ): Text | undefined => {
    try {
      return write()
    } catch (error) {
      if (!(error instanceof Unwritable)) throw error
      return void failures.push({ in: source, path, message: error.message })
    }
  }

  const isGiven = ({ name }: RouteParameter): boolean => args[name] != null
  const segments = variantsOf(endpoint.route).findLast(
    (variant) => !endpoint.route.parameters.slice(parametersOf(variant).length).some(isGiven),
  )!
  const routeValues = new Map<RouteParameter, string>()
  const writePart = (part: string | RouteParameter): string => {
    if (typeof part === 'string') return encodeURI(part).replace(/[?#]/g, encodeURIComponent)
    const text = written('route', part.name, () =>
      routeText(part, args[part.name], input.route.get(part.name)),
    )
    routeValues.set(part, text ?? '')
    return (part.catchAll ? (text ?? '').split('/') : [text ?? '']).map(encodeURIComponent).join('/')
  }
  const path = `/${segments.map((segment) => segment.map(writePart).join('')).join('/')}`

  const query = Object.entries(args).flatMap(([name, value]) => {
    if (routeParameter(endpoint.route, name) || (name === BODY && input.bodyType) || value === null) return []
    if (input.headers.includes(name)) return []
    return written('query', name, () => queryArgument(name, value, input)) ?? []
  })
  const headers = Object.fromEntries(
    input.headers
      .filter((name) => args[name] != null)
      .map((name) => [name.toLowerCase(), written('header', name, () => headerText(args[name])) ?? '']),
  )
  const body = input.bodyType === undefined ? undefined : JSON.stringify(args[BODY])
  return { path, routeValues, query, headers, body, failures }
}

function routeText(parameter: RouteParameter, value: unknown, schema: $ZodType | undefined): string {
  if (value == null) throw new Unwritable('Required')
  const isList =
    Array.isArray(value) && schema && takesList(schema) && (value.length === 1 || splitsInRoute(schema))
  const items = isList ? value.map(scalarText) : [scalarText(value)]
  if (isList && splitsInRoute(schema) && items.some((item) => item.includes(',')))
    throw new Unwritable('An item cannot hold a comma')
  const text = items.join(',')
  const steps = parameter.catchAll ? text.split('/') : [text]
  if (steps.includes('.') || steps.includes('..')) throw new Unwritable('A path cannot hold "." or ".."')
  if (text === '' && !parameter.catchAll) throw new Unwritable('A path cannot hold an empty value')
  const missed = parameter.constraints.find((constraint) => !constraint.accepts(text))
  if (missed) throw new Unwritable(`Expected a value that meets the constraint ${missed.text}`)
  return text
}

function headerText(value: unknown): string {
  const items = [value].flat().map(scalarText)
  if (Array.isArray(value) && items.some((item) => item.includes(',')))
    throw new Unwritable('An item cannot hold a comma')
  if (items.some((item) => /[^\t -~]/.test(item) || item !== item.trim()))
    throw new Unwritable('A header holds only printable ASCII, with no space at either end')
  return items.join(', ')
}

function queryArgument(name: string, value: unknown, input: ToolInput): string[] {
  const schema = input.query.get(name) ?? input.otherQuery
  if (!schema) throw new Unwritable('Unknown argument')
  const pairs = queryPairs(name, value, schema)
  const fallback = (input.schema.properties as Record<string, JsonSchema>)[name]?.default
  if (pairs.length === 0 && Array.isArray(fallback) && fallback.length > 0)
    throw new Unwritable('An empty list cannot be sent, since the default would be used in its place')
  return pairs
}

function queryPairs(name: string, value: unknown, schema: $ZodType): string[] {
  const pair = (key: string, text: string): string => `${encoded(key)}=${text}`
  const style = styleOf(schema)
  if (style === 'json') return [pair(name, encoded(JSON.stringify(value)))]
  if (Array.isArray(value) && takesList(schema)) {
    const items = value.map(encoded)
    return style === 'commas' ? [pair(name, items.join(','))] : items.map((item) => pair(name, item))
  }
  if (!isFields(value) || !takesObject(schema)) return [pair(name, encoded(value))]
  // Brackets cannot say that an object is empty, nor hold every key.
  if (!takesScalar(schema) && !fitsBrackets(value)) return [pair(name, encoded(JSON.stringify(value)))]
  const members = Object.entries(value).filter(([, member]) => member !== null)
  return members.map(([key, member]) => pair(`${name}[${key}]`, encoded(member)))
}

function fitsBrackets(object: Fields): boolean {
  const keys = Object.keys(object).filter((key) => object[key] !== null)
  return keys.length > 0 && keys.every((key) => /^[^[\]]+$/.test(key) && typeof object[key] !== 'object')
}

function encoded(value: unknown): string {
  return encodeURIComponent(scalarText(value))
}

function scalarText(value: unknown): string {
  if (typeof value === 'number' || typeof value === 'boolean') return String(value)
  if (typeof value !== 'string') throw new Unwritable('Expected a string, a number or a boolean')
  if (LONE_SURROGATE.test(value)) throw new Unwritable('Is not valid Unicode')
  return value
}
