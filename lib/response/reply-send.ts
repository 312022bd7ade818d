// Hooks, modules' routes and handlers all answer through `reply.send`, which would write a result as a JSON object.
import type { FastifyInstance, FastifyReply } from 'fastify'
import { changedDependency, relyOn } from '../diagnostics/changed-dependency.js'
import { fastifyPrivate } from '../model/fastify-private.js'
import { HttpResult } from '../model/http-result.js'
import { isWebResponse } from './content.js'
import { sendByProtocol } from './protocol.js'
import type { Responder } from './responder.js'

type Send = (this: FastifyReply, payload?: unknown) => FastifyReply

/** Lets `reply.send` take a result, on the routes of `app`. Everything else is sent as before. */
export function acceptResults(app: FastifyInstance, responder: Responder): void {
  let inherited: Send | undefined
  const send: Send = function (payload) {
    if (payload instanceof HttpResult && takesAnswer(this)) return sendGiven(payload, this, responder)
    return (inherited ??= sendAbove(this, send)).call(this, payload)
  }
  try {
    app.decorateReply('send', send as FastifyReply['send'])
  } catch (error) {
    // An earlier registration on this instance has done it.
    if ((error as { code?: string }).code !== 'FST_ERR_DEC_ALREADY_PRESENT') throw error
  }
}

/** On the plugin's own routes, `reply.send` also treats streams and web `Response`s as returned ones are treated. */
export function takeOverSend(scope: FastifyInstance, responder: Responder): void {
  let inherited: Send | undefined
  const send: Send = function (payload) {
    if ((payload instanceof HttpResult || isWebResponse(payload)) && takesAnswer(this))
      return sendGiven(payload, this, responder)
    sendByProtocol(payload, this, (inherited ??= sendAbove(this, send)))
    return this
  }
  relyOn(`fastify ${scope.version}`, 'lets reply.send be decorated', () =>
    scope.decorateReply('send', send as FastifyReply['send']),
  )
}

/** The `send` that a decorator stands in front of. Each encapsulated instance adds a prototype to its replies. */
function sendAbove(reply: object, send: Send): Send {
  const above = Object.getPrototypeOf(reply) as { send: Send }
  return Object.getOwnPropertyDescriptor(reply, 'send')?.value === send ? above.send : sendAbove(above, send)
}

/** Fastify also calls `send` with whatever a hook or a handler threw, and marks that only by a private symbol. */
function takesAnswer(reply: FastifyReply): boolean {
  return !reply.sent && !fastifyPrivate(reply, 'reply.isError')
}

function sendGiven(payload: HttpResult | Response, reply: FastifyReply, responder: Responder): FastifyReply {
  if (fastifyPrivate(reply, 'reply.isError') === false) return responder.sendGiven(payload, reply)
  return reply.send(
    changedDependency(`fastify ${reply.server.version}`, 'tells what was thrown from what is sent'),
  )
}
