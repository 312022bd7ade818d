// The end of a request that binders wrap: the answer is made ready, the binders end, and only then is it sent.
import type { FastifyReply } from 'fastify'
import { putOffHandlerTimeout, trackAnswer } from '../response/own-answer.js'
import type { ReadyAnswer } from '../response/ready-answer.js'
import type { Responder } from '../response/responder.js'
import type { ResponsePlan } from '../response/response-plan.js'
import { asError } from '../results/wrapped-errors.js'
import { BinderAnswer } from '../services/binder-answer.js'
import type { Invoke } from './invoke.js'

/** What is to be sent: a value, which may be a `ReadyAnswer`, or else what was thrown. */
type Ending = { readonly value: unknown } | { readonly error: unknown }

/** Makes an invocation wait for the binders that wrap it. It gives, or throws, what is then to be sent. */
export function planWrapped(invoke: Invoke, responses: ResponsePlan, responder: Responder): Invoke {
  return async (args, exchange) => {
    const reply = trackAnswer(exchange.reply)
    const nextCalls: Promise<unknown>[] = (exchange.nextCalls = [])
    let ending: Ending
    try {
      ending = { value: await invoke(args, exchange) }
    } catch (error) {
      ending = { error }
    }
    // A filter may have answered without waiting for a handler that is still using a binder's value.
    while (nextCalls.length > 0) await Promise.allSettled(nextCalls.splice(0))

    const prepare = async (): Promise<Error | undefined> => {
      let rejection: Error | undefined
      // An error always makes `use` reject, since the work stopped halfway, whatever status `mapError` gives it.
      if ('error' in ending) rejection = asError(ending.error)
      else {
        const answer = await responder.prepareReturned(ending.value, reply, responses)
        ending = { value: answer }
        rejection = answer.isSuccess ? undefined : asError(answer.failure)
      }
      clearTimeout(exchange.timer)
      if (!rejection) putOffHandlerTimeout(reply)
      return rejection
    }
    await exchange.binders!.close(prepare, (failure) => {
      drop(ending, failure, reply)
      ending = failure instanceof BinderAnswer ? { value: failure.value } : { error: failure }
      return prepare()
    })
    if ('error' in ending) throw ending.error
    return ending.value
  }
}

/** Gives up an answer, since a binder has failed after it. */
function drop(ending: Ending, failure: unknown, reply: FastifyReply): void {
  if ('value' in ending) (ending.value as ReadyAnswer).discard()
  else if (ending.error !== failure && !(failure instanceof BinderAnswer)) {
    reply.log.warn(
      { err: ending.error },
      "The request failed, and a binder's own error then became the answer",
    )
  }
}
