// What HEAD, a status with no body, HTTP/1.0 and HTTP/2 change about an answer.
import type { FastifyReply } from 'fastify'
import type { StreamSource } from '../results/content.js'
import { abandon } from './abandon.js'
import { resetIfCutShort } from './connection.js'
import { discard, isStream, isUnreadSource, toStream } from './content.js'
import { awaitFirstByte, FIRST_BYTE_MS, UnsentBody } from './head.js'

/** The headers that are about one connection. They are not passed on, and HTTP/2 forbids them. */
export const CONNECTION_HEADERS = [
  'connection',
  'http2-settings',
  'keep-alive',
  'proxy-connection',
  'te',
  'transfer-encoding',
  'upgrade',
]

/** Whether an answer with this status never has a body. */
export function forbidsBody(status: number): boolean {
  return status === 204 || status === 205 || status === 304
}

/** Calls `send` on the reply with what stands for the payload. For HEAD that is only once a stream has begun. */
export function sendByProtocol(
  payload: unknown,
  reply: FastifyReply,
  send: (this: FastifyReply, payload?: unknown) => unknown,
  waitMs = FIRST_BYTE_MS,
): void {
  if (reply.request.raw.method !== 'HEAD' || forbidsBody(reply.statusCode) || !mayFailAtOnce(payload)) {
    return void send.call(reply, fitToProtocol(payload, reply))
  }
  const stream = toStream(payload)
  awaitFirstByte(stream, reply, waitMs, (failure) => {
    try {
      send.call(reply, failure ?? fitToProtocol(stream, reply))
    } catch (error) {
      abandon(error, reply)
    }
  })
}

function mayFailAtOnce(payload: unknown): payload is StreamSource {
  return isStream(payload) && isUnreadSource(payload) && !(payload instanceof UnsentBody)
}

/** Readies the reply for a payload, and gives what to send in its place. A stream that is not needed is closed. */
function fitToProtocol(payload: unknown, reply: FastifyReply): unknown {
  const { method, httpVersionMajor } = reply.request.raw
  // An error is not the answer yet, and its handler reads `Connection: close` as a sign of a refused body.
  if (httpVersionMajor === 2 && !(payload instanceof Error))
    for (const name of CONNECTION_HEADERS) reply.removeHeader(name)
  if (payload !== undefined && !isStream(payload)) return payload
  const isEmpty = forbidsBody(reply.statusCode)
  if (method !== 'HEAD' && !isEmpty) {
    if (payload) resetIfCutShort(reply)
    return payload
  }
  // Fastify would read the stream to its end, and some have none.
  discard(payload)
  if (payload && isEmpty) reply.removeHeader('content-type').removeHeader('content-length')
  const isZero = !payload && !isEmpty && !reply.hasHeader('content-length')
  return method === 'HEAD' && !isZero ? new UnsentBody() : undefined
}
