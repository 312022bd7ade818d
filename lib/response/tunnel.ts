import { Readable } from 'node:stream'
import type { onSendHookHandler } from 'fastify'
import { isSuccess } from '../model/responses.js'
import { resetIfDestroyedEarly } from './connection.js'

/**
 * A 2xx answer to CONNECT opens a tunnel, so it has neither a length nor chunks (RFC 9110, section 9.3.6). Its body
 * becomes a stream, since Fastify measures anything else.
 */
export const sendAsTunnel: onSendHookHandler = (request, reply, payload, done) => {
  if (!isSuccess(reply.statusCode)) return done()
  reply.removeHeader('content-length').removeHeader('transfer-encoding')
  if (request.raw.httpVersion === '1.1') resetIfDestroyedEarly(reply)
  const isWhole = payload == null || typeof payload === 'string' || Buffer.isBuffer(payload)
  done(null, isWhole ? Readable.from([payload ?? ''], { objectMode: false }) : payload)
}
