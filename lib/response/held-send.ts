// Catches what is written to a reply just before it would go out, so that one set of writers serves both an answer
// that is sent at once and one that has to wait.
import type { FastifyReply, onErrorHookHandler, preSerializationHookHandler } from 'fastify'
import { HttpResult } from '../model/http-result.js'
import { withCharset } from '../model/responses.js'
import { resultKinds } from '../model/result-kinds.js'
import { isStream, isWebResponse } from './content.js'
import { JSON_TYPE, jsonText } from './write.js'

/** What came of writing: text, bytes, a stream or nothing; an error; or another answer that went out meanwhile. */
export type Caught =
  | { readonly kind: 'payload'; readonly payload: unknown }
  | { readonly kind: 'error'; readonly error: unknown }
  | { readonly kind: 'overtaken' }

type Settle = (caught: Caught) => void

const AT_SEND = Symbol('fastify-endpoints.heldAtSend')
const IN_HOOKS = Symbol('fastify-endpoints.heldInHooks')

/** Held JSON that has gone into the `preSerialization` hooks. If one has failed, it will never come out. */
interface InHooks {
  readonly settle: Settle
  state: 'running' | 'overtaken' | 'failed'
}

type HeldReply = FastifyReply & { [AT_SEND]?: Settle | undefined; [IN_HOOKS]?: InHooks | undefined }

const OVERTAKEN: Caught = { kind: 'overtaken' }
const TEXT_TYPE = withCharset(resultKinds.text.contentType)

/** Runs `write`, and gives what it sends, now or later. The reply must have been given to `trackAnswer`. */
export function catchSend(reply: HeldReply, write: () => void): Promise<Caught> {
  return new Promise((resolve) => {
    reply[AT_SEND] = resolve
    try {
      write()
    } catch (error) {
      reply[AT_SEND] = undefined
      resolve({ kind: 'error', error })
    }
  })
}

/** Whether the next `send` will be caught. */
export function isHeld(reply: HeldReply): boolean {
  return reply[AT_SEND] !== undefined
}

/** Gives up an answer that is still being written, since another one is about to go out. */
export function overtake(reply: HeldReply): void {
  const inHooks = reply[IN_HOOKS]
  inHooks?.settle(OVERTAKEN)
  if (inHooks?.state === 'running') inHooks.state = 'overtaken'
  if (!reply[AT_SEND]) return
  reply[AT_SEND](OVERTAKEN)
  reply[AT_SEND] = undefined
}

/** Stands in for `send` while a reply is held. `send` is the one that it replaces. */
export function takePayload(reply: HeldReply, payload: unknown, send: FastifyReply['send']): void {
  // These are unpacked, and come back here.
  if (payload instanceof HttpResult || isWebResponse(payload)) return void send.call(reply, payload)
  const settle = reply[AT_SEND]!
  reply[AT_SEND] = undefined
  const type = reply.getHeader('content-type')?.toString()
  const isJson = type === undefined || /^[^;]*json/i.test(type)
  if (payload instanceof Error) return settle({ kind: 'error', error: payload })
  if (typeof payload === 'string' && isJson) reply.type(type ? withCharset(type) : TEXT_TYPE)
  if (isWritten(payload)) return settle({ kind: 'payload', payload })
  if (!isJson) {
    const error = new TypeError(`An answer of the type ${type} must be text, bytes or a stream.`)
    return settle({ kind: 'error', error })
  }
  reply[IN_HOOKS] = { settle, state: 'running' }
  send.call(reply.type(type ? withCharset(type) : JSON_TYPE), payload)
}

/**
 * A route's last `preSerialization` hook. Held JSON goes through the app's hooks like any other, and ends here: it
 * is written, and Fastify is not told to go on.
 */
export const stopHeldJson: preSerializationHookHandler = (_request, reply: HeldReply, body, done) => {
  const inHooks = reply[IN_HOOKS]
  if (!inHooks || inHooks.state === 'failed') return done(null, body)
  const { settle } = inHooks
  reply[IN_HOOKS] = undefined
  try {
    settle({ kind: 'payload', payload: jsonText(reply, body) })
  } catch (error) {
    settle({ kind: 'error', error })
  }
}

/** An `onError` hook. Once held JSON has failed in a hook, the next JSON is the error handler's, and must go out. */
export const noteFailedJson: onErrorHookHandler = (_request, reply: HeldReply, _error, done) => {
  const inHooks = reply[IN_HOOKS]
  if (inHooks?.state === 'running') inHooks.state = 'failed'
  done()
}

function isWritten(payload: unknown): boolean {
  return (
    payload === undefined || typeof payload === 'string' || ArrayBuffer.isView(payload) || isStream(payload)
  )
}
