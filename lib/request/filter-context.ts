// What a filter can ask about the request that it runs in.
import type { FastifyRequest } from 'fastify'
import type { BindingSource } from '../model/binding-sources.js'
import { valueBindings, type EndpointDefinition } from '../model/definition.js'
import type { FilterContext } from '../model/filter.js'
import { routeInfo, type RouteInfo } from '../model/route-table.js'
import { endpointOf } from '../model/set-up.js'
import { trackAnswer } from '../response/own-answer.js'
import { allowRendering } from '../response/rendered.js'
import type { Responder } from '../response/responder.js'
import { inputsOf } from './bind.js'
import { rawBodyOf } from './body/raw-body.js'
import type { Exchange } from './exchange.js'

/** A value that the client sent, converted and validated. */
export interface BoundValue {
  readonly from: BindingSource<'text' | 'body' | 'bytes'>
  /** Absent for a body, and for an object of several values. */
  readonly name: string | undefined
  readonly value: unknown
}

/** The endpoint that serves a request. */
export interface EndpointInfo extends RouteInfo {
  /** The `constraints` of its `@RouteOptions`, which tell it from others with the same method and path. */
  readonly constraints: Readonly<Record<string, unknown>>
}

/** The run that a context belongs to. */
export interface Run {
  readonly endpoint: EndpointDefinition
  readonly exchange: Exchange
  readonly responder: Responder
}

const RUN = Symbol('fastify-endpoints.run')

type RunningContext = FilterContext & { readonly [RUN]?: Run }

/** The context that all the filters of one request share. */
export function createFilterContext(args: unknown[], run: Run): RunningContext {
  const { exchange } = run
  const reply = allowRendering(trackAnswer(exchange.reply))
  return { args, request: exchange.scope().request, reply, [RUN]: run }
}

/** The run behind a context. `caller` names the function that needs it. */
export function runOf(context: RunningContext | undefined, caller: string): Run {
  const run = context?.[RUN]
  if (!run) throw new TypeError(`${caller} needs the context that a running filter was given.`)
  return run
}

/**
 * Every value that an endpoint and its binders read from the client, always in the same order. It runs no binder.
 *
 * @example const cacheKey = JSON.stringify(boundValues(context).map(({ value }) => value))
 */
export function boundValues(context: FilterContext): BoundValue[] {
  const { endpoint, exchange } = runOf(context, 'boundValues')
  const values = inputsOf(endpoint).map((input, position): BoundValue => ({
    from: input.from,
    name: 'name' in input ? input.name : undefined,
    value: exchange.inputs![position],
  }))
  if (valueBindings(endpoint).some(({ from }) => from === 'rawBody'))
    values.push({ from: 'rawBody', name: undefined, value: rawBodyOf(exchange.request) })
  return values
}

/** The endpoint that serves a request, or `undefined` on any other route. */
export function currentEndpoint(request: FastifyRequest): EndpointInfo | undefined {
  const endpoint = endpointOf(request.routeOptions.config)
  return endpoint && { ...routeInfo(endpoint), constraints: { ...endpoint.routeOptions?.constraints } }
}
