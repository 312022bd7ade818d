import type { EndpointDefinition } from '../model/definition.js'
import { gather } from '../model/eventual.js'
import {
  isFilterClass,
  type EndpointFilter,
  type FilterContext,
  type FilterInstance,
  type FilterNext,
} from '../model/filter.js'
import { onceOver } from '../response/connection.js'
import { discard } from '../response/content.js'
import { trackAnswer } from '../response/own-answer.js'
import { allowRendering } from '../response/rendered.js'
import { construct, type Container } from '../services/container.js'
import { standardDisposer } from '../services/disposer.js'
import { planService } from './bind.js'
import type { Exchange } from './exchange.js'

/** Runs the filters and the handler with bound arguments, and gives what they return. */
export type Invoke = (args: unknown[], exchange: Exchange) => unknown

type RunFilter = (context: FilterContext, next: FilterNext, exchange: Exchange) => unknown

/** Plans the call of an endpoint's handler, inside its filters. */
export function planInvocation(endpoint: EndpointDefinition, container: Container): Invoke {
  const callHandler = planHandler(endpoint, container)
  if (endpoint.filters.length === 0) return callHandler
  const filters = endpoint.filters.map((filter) => planFilter(filter, container))
  return (args, exchange) => {
    const context: FilterContext = {
      args,
      request: exchange.scope().request,
      reply: allowRendering(trackAnswer(exchange.reply)),
    }
    const runFrom = async (index: number): Promise<unknown> => {
      const filter = filters[index]
      if (filter) return filter(context, () => observed(runFrom(index + 1)), exchange)
      // A filter may answer without waiting for the handler, or replace a result that holds an open stream.
      const scope = exchange.scope().hold()
      try {
        const result: unknown = await callHandler(context.args, exchange)
        onceOver(exchange.reply, () => discard(result))
        return result
      } finally {
        scope.release()
      }
    }
    return runFrom(0)
  }
}

function planHandler(
  { type, member, isStatic, constructorParameters, label }: EndpointDefinition,
  container: Container,
): Invoke {
  const callMember = (owner: object, args: unknown[]): unknown =>
    Reflect.apply(Reflect.get(owner, member), owner, args)
  if (isStatic) {
    return (args, exchange) => {
      exchange.throwIfTimedOut()
      return callMember(type, args)
    }
  }
  const steps = constructorParameters.map((binding) =>
    planService(container.registrationOf(binding), container),
  )
  const isDisposable = standardDisposer(type.prototype) !== undefined
  const call = (services: unknown[], args: unknown[], exchange: Exchange): unknown => {
    exchange.throwIfTimedOut()
    const instance = construct(type, services)
    if (isDisposable) exchange.scope().own({ instance, label, dispose: standardDisposer(instance)! })
    return callMember(instance, args)
  }
  return (args, exchange) => {
    const services = gather(steps, exchange)
    return services instanceof Promise
      ? services.then((made) => call(made, args, exchange))
      : call(services, args, exchange)
  }
}

function planFilter(filter: EndpointFilter, container: Container): RunFilter {
  if (!isFilterClass(filter))
    return (context, next) => (filter as (...args: unknown[]) => unknown)(context, next)
  const resolve = planService(container.graph.findFilter(filter), container)
  return async (context, next, exchange) =>
    ((await resolve(exchange)) as FilterInstance).invoke(context, next)
}

/** A filter that calls `next` and drops its promise must not be able to end the process. */
function observed(result: Promise<unknown>): Promise<unknown> {
  result.catch(() => {})
  return result
}
