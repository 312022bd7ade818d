import { valueBindings, type EndpointDefinition } from '../model/definition.js'
import { gather, type Eventual } from '../model/eventual.js'
import { planOwnResults } from '../response/own-results.js'
import { takeAnswer } from '../services/binder-answer.js'
import { BinderRun, type BinderCall, type BinderPlan } from '../services/binder-run.js'
import type { BinderRegistration } from '../services/registration.js'
import { inputsOf, planArgument, planService } from './bind.js'
import type { Exchange } from './exchange.js'
import type { Runtime } from './runtime.js'

/** Plans the calls of an endpoint's binders. Gives the function that lets a request run them. */
export function planBinders(
  endpoint: EndpointDefinition,
  { container, errorHandler }: Runtime,
): (exchange: Exchange) => void {
  const inputs = inputsOf(endpoint)
  const calls = new Map<BinderRegistration, BinderCall<Exchange>>()
  let reachesReply = false
  for (const binder of endpoint.binders) {
    const registration = container.graph.find(binder.token) as BinderRegistration
    reachesReply ||=
      valueBindings(binder).some(({ from }) => from === 'reply' || from === 'context') ||
      container.graph.reachOf(registration).some(({ kind }) => kind === 'context')
    const steps = [
      planService(registration.instance, container),
      ...binder.parameters.map((parameter) => planArgument(parameter, inputs, container)),
    ]
    const write = planOwnResults(binder, endpoint.envelope)
    calls.set(registration, {
      gather: (exchange) => gather(steps, exchange),
      isError: (value) => errorHandler.isError(value),
      answerOf: (result, { request }) => write(result, request),
    })
  }
  const plan: BinderPlan<Exchange> = {
    callOf: (binder) => calls.get(binder)!,
    // A binder may refuse a request through the reply. Otherwise a filter may answer and let the handler go on.
    check: (exchange) => (reachesReply ? exchange.throwIfAnswered() : exchange.throwIfTimedOut()),
  }
  return (exchange) => {
    const run = new BinderRun(exchange, plan, container.unfinished, exchange.request.log)
    exchange.scope().binders = exchange.binders = run
  }
}

/**
 * Runs `steps`, which may run binders, and then `proceed` with their values. If a binder answers, that is the outcome.
 */
export function afterBinders(
  steps: readonly ((exchange: Exchange) => unknown)[],
  exchange: Exchange,
  proceed: (values: unknown[]) => unknown,
): unknown {
  const goOn = (values: unknown[]): unknown => {
    try {
      return proceed(values)
    } catch (thrown) {
      return takeAnswer(thrown)
    }
  }
  let values: Eventual<unknown[]>
  try {
    values = gather(steps, exchange)
  } catch (thrown) {
    return takeAnswer(thrown)
  }
  return values instanceof Promise ? values.then(goOn, takeAnswer) : goOn(values)
}
