// Runs an admitted request: binds its arguments, calls the filters and the handler, and passes the outcome on to be sent.
import { finished } from 'node:stream'
import type { FastifyReply, FastifyRequest } from 'fastify'
import { isWrapped, type EndpointDefinition } from '../model/definition.js'
import { isThenable } from '../model/eventual.js'
import { ResponsePlan } from '../response/response-plan.js'
import { planBinding } from './bind.js'
import { Exchange } from './exchange.js'
import { planInvocation } from './invoke.js'
import type { Runtime } from './runtime.js'
import { planWrapped } from './wrapped.js'

/** What the handler's promise gives, since it has sent the answer itself. */
export const ANSWER_SENT = Symbol('fastify-endpoints.answerSent')

type Handler = (request: FastifyRequest, reply: FastifyReply) => Promise<typeof ANSWER_SENT> | void

/** An endpoint's Fastify handler. Its schemas are compiled when its first request comes. */
export function createHandler(endpoint: EndpointDefinition, runtime: Runtime): Handler {
  let handle: Handler | undefined
  return (request, reply) => (handle ??= planHandling(endpoint, runtime))(request, reply)
}

function planHandling(endpoint: EndpointDefinition, runtime: Runtime): Handler {
  const { container, responder } = runtime
  const { timeout } = endpoint
  const bind = planBinding(endpoint, container)
  const responses = new ResponsePlan(endpoint)
  const run = planInvocation(endpoint, runtime)
  const invoke = isWrapped(endpoint) ? planWrapped(run, responses, responder) : run

  const finish = (value: unknown, exchange: Exchange): void => {
    const stream = responder.sendReturned(value, exchange.reply, responses, exchange)
    // A stream may use the request's services for as long as it is read.
    if (stream) finished(stream, { writable: false }, () => exchange.release())
    else exchange.release()
  }
  const fail = (error: unknown, exchange: Exchange): void => {
    responder.sendThrown(error, exchange.reply, exchange)
    exchange.release()
  }

  return (request, reply) => {
    const exchange = new Exchange(request, reply, container)
    let outcome: unknown
    try {
      const args = bind(exchange)
      if (Array.isArray(args)) outcome = invoke(args, exchange)
      else if (args instanceof Error) return fail(args, exchange)
      else
        outcome = args.then((bound) =>
          bound instanceof Error ? Promise.reject(bound) : invoke(bound, exchange),
        )
      if (isThenable(outcome)) {
        const pending =
          timeout === undefined ? Promise.resolve(outcome) : withTimeout(outcome, timeout, exchange, runtime)
        return pending.then(
          (value) => {
            finish(value, exchange)
            return ANSWER_SENT
          },
          (error: unknown) => {
            fail(error, exchange)
            return ANSWER_SENT
          },
        )
      }
    } catch (error) {
      return fail(error, exchange)
    }
    finish(outcome, exchange)
  }
}

/** Answers 503 if the outcome is late. It still waits for it, since the handler's services are in use until then. */
function withTimeout(
  outcome: PromiseLike<unknown>,
  ms: number,
  exchange: Exchange,
  { responder }: Runtime,
): Promise<unknown> {
  exchange.timer = setTimeout(() => responder.sendTimeout(ms, exchange.reply, exchange), ms)
  return Promise.resolve(outcome).finally(() => clearTimeout(exchange.timer))
}
