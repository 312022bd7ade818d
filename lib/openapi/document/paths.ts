import type { EndpointDefinition } from '../../describe/definition.js'
import { parametersOf, variantsOf, writePath, type RouteParameter } from '../../routing/template.js'
import { capitalized, unusedName } from '../names.js'
import { VERBS, type Operation, type PathItem, type Server } from '../openapi-types.js'
import { mergeAlternatives } from '../operations/alternatives.js'
import { operationOf, type OperationContext } from '../operations/operation.js'
import { versionOf } from '../operations/parameters.js'
import { locatorFor } from './base-path.js'
import { namesIn, shapeOfPath } from './path-shapes.js'

/** An endpoint, with what its registration of the plugin brings. */
export interface DocumentedEndpoint {
  readonly endpoint: EndpointDefinition
  readonly context: OperationContext
}

/** One path of an endpoint. A template with optional values has several. */
interface Route extends DocumentedEndpoint {
  readonly path: string
  readonly parameters: readonly RouteParameter[]
  readonly servers?: readonly Server[]
}

/** The endpoints' operations by path, in an order that does not depend on how the classes were found. */
export function pathsOf(
  endpoints: readonly DocumentedEndpoint[],
  servers: readonly Server[],
): Record<string, PathItem> {
  const shown = endpoints.filter(({ endpoint }) => !endpoint.hidden && endpoint.method !== 'CONNECT')
  const routes = shown.flatMap(routesOf)
  const locate = locatorFor(
    servers,
    routes.map(({ path }) => path),
  )
  const byShape = new Map<string, Route[]>()
  for (const route of routes) {
    const located = { ...route, ...locate(route.path) }
    const shape = shapeOfPath(located.path)
    if (!byShape.get(shape)?.push(located)) byShape.set(shape, [located])
  }
  const names = new Set(shown.map(({ endpoint }) => endpoint.name))
  const paths: Record<string, PathItem> = {}
  for (const shape of [...byShape.keys()].sort()) {
    const alike = byShape.get(shape)!.sort((a, b) => (rankOf(a) < rankOf(b) ? -1 : 1))
    const { path } = alike[0]!
    const item: PathItem = (paths[path] = {})
    for (const verb of VERBS) {
      const alternatives = alike.filter(({ endpoint }) => endpoint.method === verb.toUpperCase())
      if (alternatives.length > 0) item[verb] = operationAt(path, alternatives, names)
    }
  }
  return paths
}

function routesOf(documented: DocumentedEndpoint): Route[] {
  return variantsOf(documented.endpoint.route).map((segments) => ({
    ...documented,
    path: writePath(segments, ({ name }) => `{${name}}`),
    parameters: parametersOf(segments),
  }))
}

function rankOf({ endpoint }: Route): string {
  const verb = VERBS.findIndex((name) => name === endpoint.method.toLowerCase())
  return `${verb} ${versionOf(endpoint) ?? ''} ${endpoint.name}`
}

function operationAt(path: string, routes: readonly Route[], takenIds: Set<string>): Operation {
  const names = namesIn(path)
  const alternatives = routes.map(({ endpoint, parameters, context }) => {
    // Counted from the end, since a base path may have taken the first ones.
    const values = names.map((name, at) => [parameters.at(at - names.length)!, name] as const)
    return { endpoint, operation: operationOf(endpoint, values, context) }
  })
  const [first] = routes as [Route]
  return {
    operationId: operationIdOf(first, takenIds),
    ...mergeAlternatives(alternatives),
    servers: first.servers,
  }
}

function operationIdOf({ endpoint: { name, route }, parameters }: Route, taken: Set<string>): string {
  const missing = route.parameters[parameters.length]
  return missing ? unusedName(`${name}Without${capitalized(missing.name)}`, taken) : name
}
