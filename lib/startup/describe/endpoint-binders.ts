import { isDependency, valueBindings, type EndpointDefinition } from '../../model/definition.js'
import { isFilterClass } from '../../model/filter.js'
import type { ServiceGraph } from '../../services/service-graph.js'
import { binderParameters } from './binder.js'

/** Adds the binders that an endpoint can need, each bound for its path. The graph must have been checked. */
export function withBinders(endpoint: EndpointDefinition, graph: ServiceGraph): EndpointDefinition {
  if (graph.binderTokens.size === 0) return endpoint
  const { label, method, route, authorization, filters, constructorParameters } = endpoint
  const dependencies = [...constructorParameters, ...valueBindings(endpoint).filter(isDependency)]
  const roots = [
    ...filters.filter(isFilterClass).map((filter) => graph.findFilter(filter)),
    ...dependencies.flatMap(({ token }) => (token === undefined ? [] : (graph.find(token) ?? []))),
  ]
  const site = { endpoint: { label, method, route, isOpen: authorization.length === 0 } }
  const binders = [...new Set(roots.flatMap((root) => graph.reachOf(root)))]
    .filter((registration) => registration.kind === 'binder')
    .map(({ definition }) => ({
      ...definition,
      parameters: binderParameters(definition.type, site, graph.describeContext),
    }))
  return binders.length === 0 ? endpoint : { ...endpoint, binders }
}
