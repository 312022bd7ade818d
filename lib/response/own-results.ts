// A binder or a filter class declares its answers apart from the handler's, and its results are held to its own.
import type { FastifyRequest } from 'fastify'
import type { Answerer } from '../model/definition.js'
import type { Envelope } from '../model/envelope.js'
import type { HttpResult } from '../model/http-result.js'
import { isJsonType, isSuccess } from '../model/responses.js'
import { envelopedSchema } from '../schemas/enveloped.js'
import { serialized } from './error-writer.js'
import { trimming } from './serializers.js'

/** Gives a result with its JSON written. */
export type WriteOwn = (result: HttpResult, request: FastifyRequest) => HttpResult

/** Plans to write results by the answerer's schema for their status. Without one, the endpoint's declarations apply. */
export function planOwnResults(
  { label, responses, enforcedResponses = responses }: Answerer,
  envelopeOfGroup: Envelope | undefined,
): WriteOwn {
  const writers = enforcedResponses.flatMap((response) => {
    const { status, schema, contentType } = response
    if (!schema || !isJsonType(contentType)) return []
    const envelope = isSuccess(status) ? envelopeOfGroup : undefined
    const write = trimming(label, response, envelope ? envelopedSchema(envelope, schema) : schema)
    return { status, contentType, envelope, write }
  })
  return (result, request) => {
    const writer = writers.find(({ status }) => status === result.status)
    if (!writer) return result
    const { contentType, envelope, write } = writer
    const written = serialized(result, label, (body) => write(envelope ? envelope.wrap(body, request) : body))
    const isTyped = written === result || !contentType || 'content-type' in result.headers
    return isTyped ? written : written.header('content-type', contentType)
  }
}
