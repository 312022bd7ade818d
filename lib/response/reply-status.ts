// Fastify's hooks and plugins often refuse a request by preparing the reply, and not through the error alone.
import { tracingChannel } from 'node:diagnostics_channel'
import type { FastifyReply } from 'fastify'
import { clientStatusOf } from '../results/error-status.js'

const OF_RESULT = Symbol('fastify-endpoints.statusOfResult')
const handlerChannel = tracingChannel('fastify.request.handler')

type NotedReply = FastifyReply & { [OF_RESULT]?: boolean }

// What @fastify/basic-auth and @fastify/rate-limit set before they throw a plain error with that status.
const HEADER_OF_STATUS: Readonly<Record<number, string>> = {
  401: 'www-authenticate',
  403: 'retry-after',
  429: 'retry-after',
}

/** Notes that a reply's status is a result's, so that a failure on that result's way out does not take it over. */
export function noteResultStatus(reply: NotedReply): void {
  reply[OF_RESULT] = true
}

/** Whether a reply was given a result of 400 or above, whatever status `formatProblem` then chose for it. */
export function isRefused(reply: NotedReply): boolean {
  return reply[OF_RESULT] === true
}

/** Undoes `noteResultStatus`, for an answer that is taken back. */
export function forgetRefusal(reply: NotedReply): void {
  if (reply[OF_RESULT]) reply[OF_RESULT] = false
}

/** The 4xx of `reply.code(401).send(error)`. */
export function statusSetOnReply(error: unknown, reply: NotedReply): number | undefined {
  const replyStatus = clientStatusOf(reply)
  if (!replyStatus || reply[OF_RESULT]) return undefined
  // Fastify marks the error of a body that it could not write, and the status was that body's.
  if (error instanceof Error && 'serialization' in error) return undefined
  // While it is traced, Fastify copies an error's status to the reply, and an HTTP client's is another server's.
  const { status, statusCode } = Object(error) as { status?: unknown; statusCode?: unknown }
  const mayBeCopied = handlerChannel.hasSubscribers && [status, statusCode].includes(replyStatus)
  return mayBeCopied ? undefined : replyStatus
}

/** Whether the reply already has the header that goes with an error's status, which shows that it was meant. */
export function isPreparedFor(error: unknown, reply: FastifyReply): boolean {
  const header = HEADER_OF_STATUS[clientStatusOf(error) ?? 0]
  return header !== undefined && reply.hasHeader(header)
}
