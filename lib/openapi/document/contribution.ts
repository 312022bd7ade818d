import type { JsonSchema } from '../../schemas/describe/json-schema.js'
import { additionsOf, type ModuleAdditions } from '../hand-written/module-operations.js'
import type { OpenApiDocument, Paths } from '../openapi-types.js'
import type { OperationContext } from '../operations/operation.js'
import type { PluginRegistration } from '../plugin-registration.js'
import { Schemas } from '../schemas/schemas.js'
import { inDialectOf } from './dialect.js'
import { withoutIgnoredHeaders } from './ignored-headers.js'
import { Listings } from './listings.js'
import { pathsOf } from './paths.js'
import { schemesOf, withSchemes } from './security-schemes.js'

/** What the registrations add to a document. It is a draft, which `asJson` makes plain. */
export interface Contribution {
  readonly paths: Paths
  readonly schemas: Record<string, JsonSchema>
  /** One for each module, in the order of the registrations. */
  readonly moduleAdditions: readonly ModuleAdditions[]
}

/** Describes the registrations for `host`: in its dialect, and with names that it has not used. */
export function contributionOf(
  registrations: readonly PluginRegistration[],
  host: OpenApiDocument,
  listings = new Listings(),
): Contribution {
  const schemas = new Schemas()
  const { documented } = schemesOf(registrations, host)
  const described = registrations.map(({ options, endpoints, modules }, at) => {
    const context: OperationContext = {
      schemas,
      schemes: documented[at]!,
      problemOptions: options,
      refusals: new Map(),
      isGuardedByApp: !options.auth && !!host.security?.length,
    }
    return {
      endpoints: endpoints.map((endpoint) => ({ endpoint, context })),
      moduleAdditions: modules.map((module) => additionsOf(module, context)),
    }
  })
  const paths = pathsOf(
    described.flatMap(({ endpoints }) => endpoints),
    listings,
  )
  const moduleAdditions = described.flatMap((each) => each.moduleAdditions)
  const reserved = Object.keys(host.components?.schemas ?? {})
  return inDialectOf(host.openapi, schemas.settle({ paths, moduleAdditions }, reserved))
}

/** The document with the endpoints' operations, schemas and security schemes. */
export function withContribution(
  host: OpenApiDocument,
  { paths, schemas }: Contribution,
  registrations: readonly PluginRegistration[],
): OpenApiDocument {
  const components = { ...host.components, schemas: { ...host.components?.schemas, ...schemas } }
  const [stated, document] = withoutIgnoredHeaders(
    paths,
    withSchemes({ ...host, paths, components }, registrations),
  )
  return { ...document, paths: mergePaths(stated, host.paths ?? {}) }
}

/** The operations of both. Where both have one, the one in `first` is kept. */
export function mergePaths(first: Paths, second: Paths): Paths {
  const merged = { ...first }
  for (const [path, item] of Object.entries(second)) merged[path] = { ...item, ...first[path] }
  return merged
}
