// `reply.sent` stays false while hooks or a stream are at work, so it cannot tell whether user code has answered.
import type { FastifyReply } from 'fastify'
import { HttpResult } from '../model/http-result.js'
import { onceOver, resetIfCutShort } from './connection.js'
import { discard, isWebResponse } from './content.js'
import { isHeld, overtake, takePayload } from './held-send.js'

const ANSWERED = Symbol('fastify-endpoints.answered')
const TIMED_OUT = Symbol('fastify-endpoints.timedOut')

type WatchedReply = FastifyReply & { [ANSWERED]?: boolean; [TIMED_OUT]?: boolean }

/** Makes a reply note when `send` is called. Call it before user code is given the reply. */
export function trackAnswer(reply: WatchedReply): FastifyReply {
  if (reply[ANSWERED] === undefined) {
    reply[ANSWERED] = false
    reply.send = send
    // oxlint-disable-next-line unicorn/no-thenable -- a reply is a thenable already
    reply.then = then
    // User code may also stream to `reply.raw`.
    resetIfCutShort(reply)
  }
  return reply
}

/** Whether an answer has been started, or is no longer the handler's to give. */
export function isAnswered(reply: WatchedReply): boolean {
  return reply[ANSWERED] === true || reply[TIMED_OUT] === true || reply.raw.headersSent || reply.sent
}

/** Whether the caller has been told that the time is up. */
export function isTimedOut(reply: WatchedReply): boolean {
  return reply[TIMED_OUT] === true
}

/** Drops every answer after the next one, for a handler that is still running when its time is up. */
export function allowOneAnswer(reply: WatchedReply): void {
  overtake(trackAnswer(reply))
  reply[TIMED_OUT] = true
}

function send(this: WatchedReply, payload?: unknown): FastifyReply {
  // The last answer is the timeout's own, which never arrives here as a result or a `Response`.
  if (this[TIMED_OUT] && (this[ANSWERED] || payload instanceof HttpResult || isWebResponse(payload))) {
    discard(payload)
    return this
  }
  const { send: inherited } = Object.getPrototypeOf(this) as { send: FastifyReply['send'] }
  if (isHeld(this)) {
    takePayload(this, payload, inherited)
    return this
  }
  this[ANSWERED] = true
  overtake(this)
  return inherited.call(this, payload)
}

/** Fastify's own `then` never settles if the client leaves, which would keep `return reply` waiting for ever. */
function then(this: FastifyReply, fulfilled: () => void): void {
  if (this.sent) fulfilled()
  else onceOver(this, fulfilled)
}
