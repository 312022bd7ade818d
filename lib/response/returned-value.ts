// A route's serializers hold each status to its schema. They cannot tell what a handler returned from what it gave to
// `reply.send`, or from what a filter returned, so two rules of an enforced return type are applied at the handler.
import type { FastifyReply } from 'fastify'
import { valueBindings } from '../model/bindings.js'
import type { EndpointDefinition } from '../model/definition.js'
import { HttpResult } from '../model/http-result.js'
import { isJsonType, isSuccess, valueStatus } from '../model/responses.js'
import type { ResponseKind } from '../model/result-kinds.js'
import { isContent, isWebResponse } from './content.js'
import { trimming } from './serializers.js'

/** Gives what to send in place of the value that a handler returned, or throws. */
export type HoldToType = (value: unknown, reply: FastifyReply) => unknown

/** What must be done to the values that an endpoint's handler returns, if anything. */
export function planReturnedValue(endpoint: EndpointDefinition): HoldToType | undefined {
  const { label, onlyReturns } = endpoint
  if (onlyReturns) return withoutJson(label, onlyReturns)
  const takesReply = valueBindings(endpoint).some(({ from }) => from === 'reply' || from === 'context')
  return takesReply ? trimmedAtAnyStatus(endpoint) : undefined
}

/** tsc lets a handler of the type `Promise<void>` return an `any`, such as the row that it saved. */
function withoutJson(label: string, kinds: readonly ResponseKind[]): HoldToType {
  const takesText = kinds.includes('text') || kinds.includes('content')
  return (value, reply) => {
    const isResult = value instanceof HttpResult && (value.kind === 'value' || value.kind === 'json')
    const body = isResult ? value.body : value
    if (typeof body === 'string' ? takesText : !isData(body, reply)) return value
    if (kinds.includes('none'))
      return isResult ? new HttpResult('value', value.status, undefined, value.headers) : undefined
    throw new Error(`${label} returned a body, but its return type has none of that kind.`)
  }
}

/** After `reply.code(409)`, a returned value still has the handler's return type. */
function trimmedAtAnyStatus({
  label,
  responses,
  enforcedResponses = [],
}: EndpointDefinition): HoldToType | undefined {
  const plain = enforcedResponses.find(
    ({ status, isReturnType, contentType }) =>
      isReturnType && status === valueStatus(responses) && isJsonType(contentType),
  )
  if (!plain?.schema) return undefined
  const serialize = trimming(label, plain, plain.schema)
  return (value, reply) => {
    const { statusCode } = reply
    if (isSuccess(statusCode) || typeof value !== 'object' || !isData(value, reply)) return value
    if (enforcedResponses.some(({ status, schema }) => status === statusCode && schema)) return value
    // The error handler would keep the handler's 4xx for a value that does not fit.
    reply.code(500)
    const trimmed: unknown = JSON.parse(serialize(value))
    reply.code(statusCode)
    return trimmed
  }
}

/** Whether a value would be sent as JSON. */
function isData(value: unknown, reply: FastifyReply): boolean {
  if (typeof value !== 'object' || value === null) return value !== undefined
  return !(
    value === reply ||
    value instanceof HttpResult ||
    value instanceof Error ||
    isWebResponse(value) ||
    isContent(value)
  )
}
