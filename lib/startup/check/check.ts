import { aboutHandler, type Diagnostic } from '../../diagnostics/diagnostic.js'
import { valueBindings, type Description, type EndpointDefinition } from '../../model/definition.js'
import type { EndpointsOptions } from '../../model/options.js'
import { checkAuthenticators, checkAuthorization } from './check-authorization.js'
import { checkBodies } from './check-bodies.js'
import { checkHiddenTool } from './check-hidden-tools.js'
import { findDuplicateRoutes } from './check-routes.js'
import { checkSchemas } from './check-schemas.js'

/** Checks definitions against each other, `earlier` registrations on the same app, and the options. */
export function check(
  { endpoints, modules }: Description,
  earlier: readonly EndpointDefinition[],
  { auth, problemSchema }: EndpointsOptions,
): Diagnostic[] {
  const all = [...earlier, ...endpoints]
  return [
    ...[...findDuplicateRoutes(all)].flatMap(([endpoint, found]) => aboutHandler(endpoint, [found])),
    ...endpoints.flatMap((endpoint) =>
      aboutHandler(endpoint, checkBodies(endpoint.label, endpoint.method, valueBindings(endpoint))),
    ),
    ...endpoints.flatMap((endpoint) => aboutHandler(endpoint, checkHiddenTool(endpoint))),
    ...checkAuthenticators(auth),
    ...[...endpoints, ...modules].flatMap((mapped) => aboutHandler(mapped, checkAuthorization(mapped, auth))),
    ...checkSchemas(all, problemSchema),
  ]
}
