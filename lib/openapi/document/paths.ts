import type { EndpointDefinition } from '../../model/definition.js'
import { parametersOf, variantsOf, writePath, type RouteParameter } from '../../model/route-template.js'
import { capitalized, unusedName } from '../names.js'
import { VERBS, type Operation, type PathItem, type Paths, type Verb } from '../openapi-types.js'
import { mergeAlternatives } from '../operations/alternatives.js'
import { operationOf, type OperationContext } from '../operations/operation.js'
import { versionOf } from '../operations/parameters.js'
import type { Listings } from './listings.js'
import { withOperationFields } from './operation-fields.js'
import { namesIn, shapeOfPath, withDeclaredPaths } from './path-shapes.js'

/** An endpoint, with what its registration of the plugin brings. */
export interface DocumentedEndpoint {
  readonly endpoint: EndpointDefinition
  readonly context: OperationContext
}

/** One path of an endpoint. A template with optional values has several. */
interface Route extends DocumentedEndpoint {
  readonly path: string
  readonly parameters: readonly RouteParameter[]
  /** The id that the app's own @fastify/swagger gave it. */
  readonly operationId: string | undefined
}

/** The endpoints' operations by path, in an order that does not depend on how the classes were found. */
export function pathsOf(endpoints: readonly DocumentedEndpoint[], listings: Listings): Paths {
  const shown = endpoints.flatMap((documented) => routesOf(documented, listings))
  const byShape = new Map<string, Route[]>()
  for (const route of shown) {
    const shape = shapeOfPath(route.path)
    if (!byShape.get(shape)?.push(route)) byShape.set(shape, [route])
  }
  const names = new Set(shown.map(({ endpoint }) => endpoint.name))
  const paths: Record<string, PathItem> = {}
  for (const shape of [...byShape.keys()].sort()) {
    const alike = byShape.get(shape)!.sort((a, b) => (rankOf(a) < rankOf(b) ? -1 : 1))
    const path = commonestPath(alike)
    const item: PathItem = (paths[path] = {})
    for (const verb of new Set(alike.map(verbOf))) {
      const alternatives = alike.filter((route) => verbOf(route) === verb)
      // The one that the path is named after gives the operation its id.
      alternatives.sort((a, b) => Number(b.path === path) - Number(a.path === path))
      item[verb] = operationAt(path, alternatives, names)
    }
  }
  return paths
}

/** The paths under which an endpoint is documented, each with its route values. */
export function documentedPaths({
  route,
  hidden,
  method,
}: EndpointDefinition): Pick<Route, 'path' | 'parameters'>[] {
  // OpenAPI has no place for CONNECT.
  if (hidden || method === 'CONNECT') return []
  return variantsOf(route).map((segments) => ({
    path: writePath(segments, ({ name }) => `{${name}}`),
    parameters: parametersOf(segments),
  }))
}

function routesOf({ endpoint, context }: DocumentedEndpoint, listings: Listings): Route[] {
  return documentedPaths(endpoint).flatMap(({ path, parameters }) => {
    const listing = listings.find(endpoint, path)
    if (!listing) return []
    const { tags, operationId } = listing
    return {
      endpoint: tags ? { ...endpoint, tags } : endpoint,
      context,
      path: listing.path,
      parameters,
      operationId,
    }
  })
}

function verbOf({ endpoint }: Route): Verb {
  return endpoint.method.toLowerCase() as Verb
}

function rankOf(route: Route): string {
  const { endpoint } = route
  return `${VERBS.indexOf(verbOf(route))} ${versionOf(endpoint) ?? ''} ${endpoint.name}`
}

function commonestPath(routes: readonly Route[]): string {
  const paths = routes.map(({ path }) => path)
  const countOf = (path: string): number => paths.filter((other) => other === path).length
  return paths.reduce((best, path) => (countOf(path) > countOf(best) ? path : best))
}

function operationAt(path: string, routes: readonly Route[], takenIds: Set<string>): Operation {
  const names = namesIn(path)
  const alternatives = routes.map(({ endpoint, parameters, context }) => {
    // The app's own `transform` may have taken a value out of the path.
    const kept =
      parameters.length > names.length ? parameters.filter(({ name }) => names.includes(name)) : parameters
    const values = kept.map((parameter, at) => [parameter, names[at]!] as const)
    return { endpoint, operation: operationOf(endpoint, values, context) }
  })
  let operation: Operation = {
    operationId: operationIdOf(routes[0]!, takenIds),
    ...mergeAlternatives(alternatives),
  }
  for (const { endpoint, context } of routes) {
    for (const fields of endpoint.operationFields)
      operation = withOperationFields(operation, fields, context.schemas)
  }
  return withDeclaredPaths(
    operation,
    routes.map((route) => route.path),
    path,
  )
}

function operationIdOf({ endpoint, parameters, operationId }: Route, taken: Set<string>): string {
  const name = operationId ?? endpoint.name
  const missing = endpoint.route.parameters[parameters.length]
  return missing ? unusedName(`${name}Without${capitalized(missing.name)}`, taken) : name
}
