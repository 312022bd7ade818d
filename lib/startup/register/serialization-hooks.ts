// The `preSerialization` hooks that come after all of the app's. Only a route that needs one pays for it.
import type { RouteOptions } from 'fastify'
import { isWrapped } from '../../model/definition.js'
import { endpointOf } from '../../model/set-up.js'
import { wrappingHook } from '../../response/envelope.js'
import { noteFailedJson, stopHeldJson } from '../../response/held-send.js'

/** An `onRoute` hook. JSON goes in its envelope, and stops there if a filter or a binder holds the answer back. */
export function addLastSerializationHooks(route: RouteOptions): void {
  const endpoint = endpointOf(route.config)!
  const { envelope, filters } = endpoint
  if (envelope) route.preSerialization = [route.preSerialization ?? [], wrappingHook(envelope)].flat()
  if (filters.length === 0 && !isWrapped(endpoint)) return
  route.preSerialization = [route.preSerialization ?? [], stopHeldJson].flat()
  route.onError = [route.onError ?? [], noteFailedJson].flat()
}
