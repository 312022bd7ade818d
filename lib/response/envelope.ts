import type { FastifyReply, preSerializationHookHandler } from 'fastify'
import type { Envelope } from '../model/envelope.js'
import { isSuccess } from '../model/responses.js'

/** A JSON body as it goes to the route's serializer, which at a 2xx status expects it in its envelope. */
export function inEnvelope(body: unknown, reply: FastifyReply, envelope: Envelope | undefined): unknown {
  return envelope && isSuccess(reply.statusCode) ? envelope.wrap(body, reply.request) : body
}

/** A `preSerialization` hook, so that even `reply.send(body)` is wrapped. */
export function wrappingHook(envelope: Envelope): preSerializationHookHandler {
  return function wrapInEnvelope(_request, reply, body, done) {
    done(null, inEnvelope(body, reply, envelope))
  }
}
