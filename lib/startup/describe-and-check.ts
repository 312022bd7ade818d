import { catalogue, type Mistake } from '../diagnostics/catalogue.js'
import type { Diagnostic } from '../diagnostics/diagnostic.js'
import type { Class } from '../model/annotations.js'
import type { Description, EndpointDefinition } from '../model/definition.js'
import type { EndpointsOptions } from '../model/options.js'
import { RouteTable } from '../model/route-table.js'
import { Subject, type DescribeContext } from '../reflection/subject.js'
import { GraphCheck } from '../services/graph-check.js'
import type { Registration } from '../services/registration.js'
import { ServiceGraph } from '../services/service-graph.js'
import { checkProperties } from './check/check-properties.js'
import { checkReturnTypes, withUnreadReturnTypes } from './check/check-return-types.js'
import { checkIgnoredBodies, checkIgnoredProviders } from './check/check-service-uses.js'
import { checkStreams } from './check/check-streams.js'
import { check } from './check/check.js'
import { describeBinder } from './describe/binder.js'
import { describe } from './describe/describe.js'
import { withBinders } from './describe/endpoint-binders.js'
import { validFilters } from './describe/filters.js'
import { withParents } from './describe/groups.js'
import { withDistinctNames } from './describe/names.js'
import type { AppSettings } from './describe/placement.js'
import { withReturnType } from './describe/return-types.js'
import { checkClientTypes } from './describe/undecorated-values.js'

/** What the Fastify app has before this registration of the plugin. */
export interface Host {
  /** The prefix of the Fastify instance, which comes before the plugin's own. */
  readonly prefix: string
  /** The endpoints of earlier registrations. */
  readonly endpoints: readonly EndpointDefinition[]
  /** The classes that they mapped under this same prefix. */
  readonly mapped: ReadonlySet<Class>
  readonly routeTable: RouteTable
}

/** An app's checked definitions. No service is built and no route is added yet. */
export interface Analysis extends Description {
  readonly services: ServiceGraph
  /** The services that are used or listed, dependencies first. */
  readonly usedServices: readonly Registration[]
  /** The warnings. */
  readonly diagnostics: readonly Diagnostic[]
}

/** The settings that need no check of their own. */
export type PlainSettings = Omit<AppSettings, 'groups'>

/** Describes and checks some classes. `needsTypes` says that the compiler could supply what is missing. */
export function describeAndCheck(
  classes: readonly Class[],
  { compiled, unreadable }: Required<Pick<DescribeContext, 'compiled' | 'unreadable'>>,
  settings: PlainSettings,
  options: EndpointsOptions,
  host: Host,
): Analysis & { readonly needsTypes: boolean } {
  const emittedTokens = new Set<Class>()
  const describeContext: DescribeContext = {
    compiled,
    unreadable,
    diagnostics: [],
    emittedTokens,
    constructed: new Set(),
    clientTypes: [],
  }
  const { diagnostics } = describeContext
  const filters = validFilters(options.filters ?? [], new Subject('The "filters" option', describeContext))
  // An undefined group is reported: a circular import would otherwise lift its rules.
  const groups =
    'group' in options ? withParents(options.group, new Subject('The "group" option', describeContext)) : []
  const unmapped = classes.filter((type) => !host.mapped.has(type))
  const { endpoints, modules } = describe(
    unmapped,
    { ...settings, groups, filters, uploads: options.uploads ?? {} },
    describeContext,
  )
  const { enforceReturnTypes = false } = options
  const typed = endpoints.map((endpoint) => withReturnType(endpoint, enforceReturnTypes, describeContext))
  if (enforceReturnTypes) checkReturnTypes(endpoints, describeContext)
  const named = withDistinctNames(typed, host.endpoints, diagnostics)

  const beforeServices = diagnostics.length
  const services = new ServiceGraph(
    classes,
    options.services ?? [],
    options.resolver,
    describeContext,
    (token, type) => describeBinder(token, type, enforceReturnTypes, describeContext),
  )
  services.addDefault(RouteTable, host.routeTable)
  const usedServices = new GraphCheck(services).checkApp({ endpoints: named, modules })
  const description = { endpoints: named.map((endpoint) => withBinders(endpoint, services)), modules }
  // These checks take in the binders, which only the graph knows. Their mistakes are still listed first.
  const ofServices = diagnostics.splice(beforeServices)
  for (const found of [...check(description, host.endpoints, options), ...ofServices]) diagnostics.push(found)
  checkStreams(description.endpoints, services)
  checkIgnoredBodies(endpoints, services)
  checkClientTypes(describeContext, services)
  checkIgnoredProviders(description, services)
  checkProperties([...host.endpoints, ...description.endpoints], describeContext)
  const has = (mistake: Mistake): boolean => diagnostics.some(({ code }) => code === catalogue[mistake])
  // Metadata does not show that a service or a file is optional, and may take an interface called Event for the global class.
  const metadataMayBeWrong =
    emittedTokens.has(File) ||
    (has('missingService') && [...emittedTokens].some((token) => !services.isKnown(token)))
  const needsReturnTypes = enforceReturnTypes && withUnreadReturnTypes(endpoints, describeContext).length > 0
  const needsTypes = has('unknownParameterType') || metadataMayBeWrong || needsReturnTypes
  return { ...description, services, usedServices, diagnostics, needsTypes }
}
