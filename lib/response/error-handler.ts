import type { FastifyReply, FastifyRequest } from 'fastify'
import { isWrapped } from '../model/definition.js'
import { attempt } from '../model/eventual.js'
import { HttpResult, type ResultHeaders } from '../model/http-result.js'
import type { EndpointsOptions, ErrorMapping } from '../model/options.js'
import type { Problem } from '../model/problem.js'
import { isSuccess } from '../model/responses.js'
import { endpointOf } from '../model/set-up.js'
import { statusOf } from '../results/error-status.js'
import { causeOf } from '../results/problem-cause.js'
import { problemOf } from '../results/problem-of.js'
import { createProblem } from '../results/problem.js'
import { isRefusal, refusalCodeAt } from '../results/refusal.js'
import { ThrownValue } from '../results/wrapped-errors.js'
import { abandon } from './abandon.js'
import { isClosed } from './connection.js'
import { inEnvelope } from './envelope.js'
import { copyErrorHeaders, dropBodyHeaders, dropVersion } from './error-headers.js'
import { ErrorWriter, serialized } from './error-writer.js'
import { lingerIfUnread } from './linger.js'
import { sendAfterOnError } from './ready-answer.js'
import { isPreparedFor, statusSetOnReply } from './reply-status.js'
import { planOf } from './response-plan.js'

/** Decides how an error is answered: by the app's `mapError` entries, else by the built-in table. */
export class ErrorHandler {
  private readonly mappings: readonly ErrorMapping[]
  private readonly trustsAnyStatus: boolean
  private readonly writer: ErrorWriter

  constructor(options: EndpointsOptions) {
    this.mappings = options.errors ?? []
    this.trustsAnyStatus = options.trustErrorStatus ?? true
    this.writer = new ErrorWriter(options)
  }

  /** The error handler of our routes. */
  readonly handleError = (thrown: unknown, _request: FastifyRequest, reply: FastifyReply): void => {
    if (reply.raw.headersSent) return abandon(thrown, reply)
    if (sendAfterOnError(reply)) return
    lingerIfUnread(reply)
    dropBodyHeaders(reply)
    const error = thrown instanceof ThrownValue ? thrown.value : thrown
    const mapping = this.mappingOf(error)
    if (mapping) this.sendMapped(error, mapping, reply)
    else this.sendBuiltIn(error, reply)
  }

  /** Whether a returned value is an error: an Error, or of a class that the app maps. */
  isError(value: unknown): boolean {
    return value instanceof Error || (this.mappings.length > 0 && this.mappingOf(value) !== undefined)
  }

  /** Readies a reply for a handler's answer that is no problem, and so is sent as it is. */
  noteStatus(status: number, reply: FastifyReply): void {
    this.writer.noteStatus(status, reply)
  }

  /** Sends a problem that a handler returned. */
  send(result: HttpResult, reply: FastifyReply): void {
    this.writer.send(result, reply, {})
  }

  /** Sends a refusal of the framework's own for which nothing is thrown, such as a 405. Its status gives its code. */
  sendProblem(problem: Problem, reply: FastifyReply, headers?: ResultHeaders): void {
    const { status } = problem
    this.writer.send(new HttpResult('problem', status, problem, headers), reply, {
      code: refusalCodeAt(status),
    })
  }

  private sendMapped(error: unknown, mapping: ErrorMapping, reply: FastifyReply): void {
    attempt(
      async () => {
        const result = await mapping.toResult(error as never, reply.request)
        const serialize = (body: unknown): string =>
          reply.code(result.status).serialize(inEnvelope(body, reply, planOf(reply).envelope)) as string
        return serialized(result, 'A mapError callback', serialize)
      },
      (result) => {
        if (result.status >= 500) reply.log.error({ err: error }, 'The request failed')
        if (isSuccess(result.status)) warnIfRolledBack(error, reply)
        dropVersion(reply, result.status)
        if (isRefusal(error) && error.statusCode === result.status) copyErrorHeaders(error, reply)
        this.writer.send(result, reply, causeOf(error))
      },
      (cause) => {
        const failure = new AggregateError([error], 'A mapError callback failed', { cause })
        this.sendBuiltIn(failure, reply.code(500))
      },
    )
  }

  private sendBuiltIn(error: unknown, reply: FastifyReply): void {
    const ownStatus = statusOf(error, this.trustsAnyStatus || isPreparedFor(error, reply))
    const replyStatus = ownStatus ? undefined : statusSetOnReply(error, reply)
    const problem = replyStatus ? createProblem(replyStatus) : problemOf(error, ownStatus)
    const { status } = problem
    const hasLeft = error instanceof Error && error.name === 'AbortError' && isClosed(reply)
    const level = replyStatus ? 'info' : status < 500 || hasLeft ? 'debug' : 'error'
    reply.log[level]({ err: error }, 'The request failed')
    dropVersion(reply, status)
    if (ownStatus) copyErrorHeaders(error, reply)
    this.writer.send(new HttpResult('problem', status, problem), reply, causeOf(error))
  }

  private mappingOf(error: unknown): ErrorMapping | undefined {
    return this.mappings.find(({ type }) => error instanceof type)
  }
}

/** An error that is mapped to a 2xx may mean "done already", so its answer stands. But a binder's `use` rejects. */
function warnIfRolledBack(err: unknown, { request, log }: FastifyReply): void {
  const endpoint = endpointOf(request.routeOptions.config)
  if (!endpoint || !isWrapped(endpoint)) return
  const fix = 'To keep the work, return a result instead of the error. For a failure, map it to a problem.'
  log.warn({ err }, `mapError answers with a success, but an error rolls the request's work back. ${fix}`)
}
