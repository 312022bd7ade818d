// `reply.sent` stays false while hooks or a stream are at work, so it cannot tell whether user code has answered.
import type { FastifyReply } from 'fastify'
import { HttpResult } from '../model/http-result.js'
import { onceOver, resetIfCutShort } from './connection.js'
import { discard, isStream, isWebResponse } from './content.js'
import { isHeld, overtake, takePayload } from './held-send.js'

const ANSWERED = Symbol('fastify-endpoints.answered')
const STREAMS = Symbol('fastify-endpoints.streams')
const TIMED_OUT = Symbol('fastify-endpoints.timedOut')
const PUT_OFF = Symbol('fastify-endpoints.putOffTimeout')
const WRAPPER = Symbol('fastify-endpoints.sendWrapper')

type WatchedReply = FastifyReply & {
  [ANSWERED]?: boolean
  [STREAMS]?: boolean
  [TIMED_OUT]?: boolean
  [WRAPPER]?: FastifyReply['send']
  [PUT_OFF]?: { error?: Error } | undefined
}

/** Makes a reply note when `send` is called. Call it before user code is given the reply. */
export function trackAnswer(reply: WatchedReply): FastifyReply {
  if (reply[ANSWERED] === undefined) {
    reply[ANSWERED] = false
    // A hook may have wrapped `send` on this reply. It still sees the answer that goes out.
    if (Object.hasOwn(reply, 'send')) reply[WRAPPER] = reply.send.bind(reply)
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

/** Whether an answer is on its way through hooks or an error handler. A stream is left out, since it may never end. */
export function mayChangeStatus(reply: WatchedReply): boolean {
  return reply[ANSWERED] === true && !reply[STREAMS] && !reply.raw.headersSent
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

/** Keeps Fastify's `handlerTimeout` from answering 503 for work that is being committed. Its timer cannot be stopped. */
export function putOffHandlerTimeout(reply: WatchedReply): void {
  reply[PUT_OFF] ??= {}
}

/** The error of a `handlerTimeout` that was put off. From now on, Fastify takes an answer only from an error handler. */
export function takeHandlerTimeout(reply: WatchedReply): Error | undefined {
  const putOff = reply[PUT_OFF]
  if (putOff) reply[PUT_OFF] = undefined
  return putOff?.error
}

function send(this: WatchedReply, payload?: unknown): FastifyReply {
  // The last answer is the timeout's own, which never arrives here as a result or a `Response`.
  if (this[TIMED_OUT] && (this[ANSWERED] || payload instanceof HttpResult || isWebResponse(payload))) {
    discard(payload)
    return this
  }
  if (this[PUT_OFF] && !this[ANSWERED] && isHandlerTimeout(payload)) {
    this[PUT_OFF].error = payload
    return this
  }
  const { send: inherited } = Object.getPrototypeOf(this) as { send: FastifyReply['send'] }
  if (isHeld(this)) {
    takePayload(this, payload, inherited)
    return this
  }
  this[ANSWERED] = true
  if (isStream(payload)) this[STREAMS] = true
  overtake(this)
  return (this[WRAPPER] ?? inherited).call(this, payload)
}

function isHandlerTimeout(payload: unknown): payload is Error {
  return payload instanceof Error && (payload as { code?: string }).code === 'FST_ERR_HANDLER_TIMEOUT'
}

/** Fastify's own `then` never settles if the client leaves, which would keep `return reply` waiting for ever. */
function then(this: FastifyReply, fulfilled: () => void): void {
  if (this.sent) fulfilled()
  else onceOver(this, fulfilled)
}
