import type { BinderDefinition, EndpointDefinition } from '../model/definition.js'
import { gather, type Eventual } from '../model/eventual.js'
import type { HttpResult } from '../model/http-result.js'
import { isJsonType } from '../model/responses.js'
import { serialized } from '../response/error-writer.js'
import { trimming } from '../response/serializers.js'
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
  for (const binder of endpoint.binders) {
    const registration = container.graph.find(binder.token) as BinderRegistration
    const steps = [
      planService(registration.instance, container),
      ...binder.parameters.map((parameter) => planArgument(parameter, inputs, container)),
    ]
    calls.set(registration, {
      gather: (exchange) => gather(steps, exchange),
      isError: (value) => errorHandler.isError(value),
      answerOf: planAnswers(binder),
    })
  }
  const plan: BinderPlan<Exchange> = {
    callOf: (binder) => calls.get(binder)!,
    check: (exchange) => exchange.throwIfAnswered(),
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

/** Writes a result by the binder's own schema for its status. Without one, the endpoint's declarations apply. */
function planAnswers(binder: BinderDefinition): BinderCall<Exchange>['answerOf'] {
  const writers = (binder.enforcedResponses ?? []).flatMap((response) => {
    const { status, schema, contentType } = response
    if (!schema || !isJsonType(contentType)) return []
    return { status, contentType, write: trimming(binder.label, response, schema) }
  })
  return (result: HttpResult) => {
    const writer = writers.find(({ status }) => status === result.status)
    if (!writer) return result
    const { contentType, write } = writer
    const written = serialized(result, binder.label, write)
    const isTyped = written === result || !contentType || 'content-type' in result.headers
    return isTyped ? written : written.header('content-type', contentType)
  }
}
