// The `preSerialization` hooks that come after all of the app's. Only a route that needs one pays for it.
import type { RouteOptions } from 'fastify'
import { isWrapped, type EndpointDefinition } from '../../model/definition.js'
import { endpointOf } from '../../model/set-up.js'
import type { Runtime } from '../../request/runtime.js'
import { wrappingHook } from '../../response/envelope.js'
import { stopHeldJson } from '../../response/held-send.js'

/** What goes in the `config` of an endpoint's route. */
export function holdingConfigOf(_endpoint: EndpointDefinition, _runtime: Runtime): object {
  return {}
}

/** An `onRoute` hook. JSON goes in its envelope, and stops there if a filter or a binder holds the answer back. */
export function addLastSerializationHook(route: RouteOptions): void {
  const endpoint = endpointOf(route.config)!
  const { envelope, filters } = endpoint
  const hooks = [
    envelope ? wrappingHook(envelope) : [],
    filters.length > 0 || isWrapped(endpoint) ? stopHeldJson : [],
  ].flat()
  if (hooks.length > 0) route.preSerialization = [route.preSerialization ?? [], hooks].flat()
}
