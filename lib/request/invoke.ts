import type { EndpointDefinition } from '../model/definition.js'
import { gather, isThenable, observed } from '../model/eventual.js'
import {
  isFilterClass,
  type EndpointFilter,
  type FilterContext,
  type FilterInstance,
  type FilterNext,
} from '../model/filter.js'
import { HttpResult } from '../model/http-result.js'
import { discard, sourceIn } from '../response/content.js'
import { planOwnResults, type WriteOwn } from '../response/own-results.js'
import { planReturnedValue, type HoldToType } from '../response/returned-value.js'
import { construct, type Container } from '../services/container.js'
import { standardDisposer } from '../services/disposer.js'
import { inputsOf, needsBinder, planArgument, planService, reachesBinder } from './bind.js'
import { afterBinders, planBinders } from './binder-calls.js'
import type { Exchange } from './exchange.js'
import { createFilterContext } from './filter-context.js'
import type { Runtime } from './runtime.js'

/** Runs the filters and the handler with bound arguments, and gives what they return. */
export type Invoke = (args: unknown[], exchange: Exchange) => unknown

type Call = (services: unknown[], args: unknown[], exchange: Exchange) => unknown

type RunFilter = (context: FilterContext, next: FilterNext, exchange: Exchange) => unknown

/** Plans the call of an endpoint's handler, inside its filters. */
export function planInvocation(endpoint: EndpointDefinition, runtime: Runtime): Invoke {
  const invoke = planFilters(endpoint, runtime)
  if (endpoint.binders.length === 0) return invoke
  const allowBinders = planBinders(endpoint, runtime)
  return (args, exchange) => {
    allowBinders(exchange)
    return invoke(args, exchange)
  }
}

function planFilters(endpoint: EndpointDefinition, { container, responder }: Runtime): Invoke {
  const callHandler = planHandler(endpoint, container)
  if (endpoint.filters.length === 0) return callHandler
  const filters = endpoint.filters.map((filter) => {
    const run = planFilter(filter, container)
    const own = endpoint.sharedAnswers.find((answers) => answers.filter === filter)
    const hasSchema = own?.responses.some(({ schema }) => schema)
    return hasSchema ? writingOwnResults(run, planOwnResults(own!, endpoint.envelope)) : run
  })
  return (args, exchange) => {
    const context = createFilterContext(args, { endpoint, exchange, responder })
    const next = (index: number): Promise<unknown> => {
      // A filter that drops this promise must not be able to end the process.
      const result = observed(runFrom(index))
      exchange.nextCalls?.push(result)
      return result
    }
    const runFrom = async (index: number): Promise<unknown> => {
      const filter = filters[index]
      if (filter) return filter(context, () => next(index + 1), exchange)
      // A filter may answer without waiting for the handler, or replace a result that holds an open stream.
      const scope = exchange.scope().hold()
      try {
        const result: unknown = await callHandler(context.args, exchange)
        if (sourceIn(result))
          scope.own({ instance: result, label: 'A stream', dispose: () => discard(result) })
        return result
      } finally {
        scope.release()
      }
    }
    return runFrom(0)
  }
}

function heldToType(call: Call, hold: HoldToType | undefined): Call {
  if (!hold) return call
  return (services, args, exchange) => {
    const value = call(services, args, exchange)
    const { reply } = exchange
    return value !== reply && isThenable(value)
      ? Promise.resolve(value).then((given) => hold(given, reply))
      : hold(value, reply)
  }
}

function planHandler(endpoint: EndpointDefinition, container: Container): Invoke {
  const { parameters, constructorParameters, binders } = endpoint
  // Only the call is held to the handler's return type, which says nothing of a binder's answer.
  const call = heldToType(planCall(endpoint), planReturnedValue(endpoint))
  const steps = constructorParameters.map((binding) =>
    planService(container.registrationOf(binding), container),
  )
  if (binders.length === 0) {
    if (steps.length === 0) return (args, exchange) => call(steps, args, exchange)
    return (args, exchange) => {
      const services = gather(steps, exchange)
      return services instanceof Promise
        ? services.then((made) => call(made, args, exchange))
        : call(services, args, exchange)
    }
  }
  // The constructor's binders run first, and then those of the arguments that binding left open.
  const inputs = inputsOf(endpoint)
  const open = [...parameters.keys()].filter((position) => needsBinder(parameters[position]!, container))
  steps.push(...open.map((position) => planArgument(parameters[position]!, inputs, container)))
  return (given, exchange) =>
    afterBinders(steps, exchange, (values) => {
      const args = [...given]
      for (let index = open.length - 1; index >= 0; index--) args[open[index]!] = values.pop()
      return exchange.binders!.within(() => call(values, args, exchange))
    })
}

function planCall({ type, member, isStatic, label }: EndpointDefinition): Call {
  const isDisposable = !isStatic && standardDisposer(type.prototype) !== undefined
  return (services, args, exchange) => {
    exchange.throwIfTimedOut()
    const owner = isStatic ? type : construct(type, services)
    if (isDisposable) exchange.scope().own({ instance: owner, label, dispose: standardDisposer(owner)! })
    return Reflect.apply(Reflect.get(owner, member), owner, args)
  }
}

function planFilter(filter: EndpointFilter, container: Container): RunFilter {
  if (!isFilterClass(filter))
    return (context, next) => (filter as (...args: unknown[]) => unknown)(context, next)
  const registration = container.graph.findFilter(filter)
  const resolve = planService(registration, container)
  if (!reachesBinder(registration, container))
    return async (context, next, exchange) =>
      ((await resolve(exchange)) as FilterInstance).invoke(context, next)
  return (context, next, exchange) =>
    afterBinders([resolve], exchange, ([instance]) =>
      exchange.binders!.enter(() => (instance as FilterInstance).invoke(context, next)),
    )
}

/** Holds the results that a filter makes to its own `@Produces`. A body that it only passes on is the handler's. */
function writingOwnResults(run: RunFilter, write: WriteOwn): RunFilter {
  const bodyOf = (result: unknown): unknown => (result instanceof HttpResult ? result.body : result)
  return async (context, next, exchange) => {
    const passedOn: unknown[] = []
    const notingNext: FilterNext = () =>
      observed(next().then((inner) => (passedOn.push(bodyOf(inner)), inner)))
    const result = await run(context, notingNext, exchange)
    const isOwn = result instanceof HttpResult && !passedOn.includes(result.body)
    return isOwn ? write(result, exchange.request) : result
  }
}
