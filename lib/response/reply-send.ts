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
  try {
    app.decorateReply('send', createSend(responder, { isOwnRoute: false }))
  } catch (error) {
    // An earlier registration on this instance has done it.
    if ((error as { code?: string }).code !== 'FST_ERR_DEC_ALREADY_PRESENT') throw error
  }
}

/** On the plugin's own routes, `reply.send` also treats streams and web `Response`s as returned ones are treated. */
export function takeOverSend(scope: FastifyInstance, responder: Responder): void {
  const send = createSend(responder, { isOwnRoute: true })
  relyOn(`fastify ${scope.version}`, 'lets reply.send be decorated', () => scope.decorateReply('send', send))
}

function createSend(responder: Responder, { isOwnRoute }: { isOwnRoute: boolean }): FastifyReply['send'] {
  let inherited: Send | undefined
  return function send(this: FastifyReply, payload?: unknown): FastifyReply {
    inherited ??= sendAbove(this, send)
    if ((payload instanceof HttpResult || (isOwnRoute && isWebResponse(payload))) && !this.sent) {
      // Fastify also calls `send` with whatever a hook or a handler threw, and marks that only by a private symbol.
      const isThrown = fastifyPrivate(this, 'reply.isError')
      if (isThrown === false) return responder.sendGiven(payload, this)
      if (!isThrown) payload = changedDependency(`fastify ${this.server.version}`, 'tells what was thrown')
    }
    if (isOwnRoute) sendByProtocol(payload, this, inherited)
    else inherited.call(this, payload)
    return this
  }
}

/** The `send` that a decorator stands in front of. Each encapsulated instance adds a prototype to its replies. */
function sendAbove(reply: object, send: Send): Send {
  const above = Object.getPrototypeOf(reply) as { send: Send }
  return Object.getOwnPropertyDescriptor(reply, 'send')?.value === send ? above.send : sendAbove(above, send)
}
