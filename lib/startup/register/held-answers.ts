// Filters and wrapping binders may have an answer written before it is sent. Only their routes pay for that.
import type { RouteOptions } from 'fastify'
import { isWrapped, type EndpointDefinition } from '../../model/definition.js'
import type { Runtime } from '../../request/runtime.js'
import { stopHeldJson } from '../../response/held-send.js'
import { RESPONDER } from '../../response/responder.js'

/** What goes in the `config` of an endpoint's route, if its answers may be held. */
export function holdingConfigOf(endpoint: EndpointDefinition, runtime: Runtime): object | undefined {
  return mayHoldAnswer(endpoint) ? { [RESPONDER]: runtime.responder } : undefined
}

/** An `onRoute` hook that comes after the app's, so that held JSON has passed all of its hooks. */
export function addLastSerializationHook(route: RouteOptions): void {
  if (RESPONDER in route.config!) route.preSerialization = [route.preSerialization ?? [], stopHeldJson].flat()
}

function mayHoldAnswer(endpoint: EndpointDefinition): boolean {
  return endpoint.filters.length > 0 || isWrapped(endpoint)
}
