import type { Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import { HttpResult } from '../model/http-result.js'
import type { Problem } from '../model/problem.js'
import { keepingErrors } from '../results/content.js'
import { FailedResult } from '../results/failed-result.js'
import { createProblem } from '../results/problem.js'
import { asError, ThrownValue } from '../results/wrapped-errors.js'
import { abandon } from './abandon.js'
import { isClosed, onceOver } from './connection.js'
import { discard, isWebResponse } from './content.js'
import { answerDownload } from './download.js'
import type { ErrorHandler } from './error-handler.js'
import { catchSend, overtake } from './held-send.js'
import { isItemStream } from './item-formats.js'
import { OpenStreams } from './open-streams.js'
import { allowOneAnswer, isAnswered, mayChangeStatus, trackAnswer } from './own-answer.js'
import { ReadyAnswer, sendWritten } from './ready-answer.js'
import { takeRendered } from './rendered.js'
import { checkHeaders, headOf, type ReplyHead } from './reply-head.js'
import { planOf, type ResponsePlan } from './response-plan.js'
import { copyHead } from './web-response.js'
import { writeResult, writeValue } from './write.js'

/** The abort signal of the handler whose outcome is sent. */
export interface HandlerSignal {
  abort(reason: DOMException): void
  isAbortReason(error: unknown): boolean
}

/** Turns what a handler returned or threw into the reply. None of its methods throws. */
export class Responder {
  readonly openStreams = new OpenStreams()

  constructor(private readonly errorHandler: ErrorHandler) {}

  /** Sends a returned value or a `ReadyAnswer`, unless the handler has answered already. Gives its stream, if it has one. */
  sendReturned(
    value: unknown,
    reply: FastifyReply,
    plan: ResponsePlan,
    signal: HandlerSignal,
  ): Readable | undefined {
    if (isAnswered(reply)) {
      if (value instanceof ReadyAnswer) value.discard()
      else discard(value)
      return undefined
    }
    overtake(reply)
    try {
      const stream = this.write(value, reply, plan)
      if (stream) this.follow(stream, reply)
      return stream
    } catch (error) {
      discard(value)
      // The error handler would keep a 4xx that was set for the result which could not be written.
      if (error !== value && !isAnswered(reply)) reply.code(500)
      this.sendThrown(error, reply, signal)
      return undefined
    }
  }

  /** Sends a result or a `Response` that was given to `reply.send`. */
  sendGiven(value: HttpResult | Response, reply: FastifyReply): FastifyReply {
    try {
      const stream = this.write(value, reply, planOf(reply))
      if (stream) this.follow(stream, reply)
      return reply
    } catch (error) {
      discard(value)
      return reply.code(500).send(asError(error))
    }
  }

  /** Hands an error to Fastify, whose `onError` hooks run before our error handler. */
  sendThrown(error: unknown, reply: FastifyReply, signal: HandlerSignal): void {
    overtake(reply)
    try {
      if (!isAnswered(reply)) reply.send(asError(error))
      else if (reply.raw.headersSent && !reply.raw.writableEnded) abandon(error, reply)
      else logLateFailure(error, reply, signal)
    } catch (cause) {
      // While its `onError` hooks run, Fastify refuses a second answer. The first is on its way.
      const isAnswering = (cause as { code?: string }).code === 'FST_ERR_SEND_INSIDE_ONERR'
      if (!isAnswering) return abandon(cause, reply)
      logLateFailure(error, reply, signal)
    }
  }

  /** Answers 503 for a handler that is late, and drops whatever that sends afterwards. */
  sendTimeout(ms: number, reply: FastifyReply, signal: HandlerSignal): void {
    if (isAnswered(reply)) return
    const detail = `The request was not answered within ${ms} ms.`
    reply.log.warn(detail)
    allowOneAnswer(reply)
    this.errorHandler.sendProblem(createProblem(503, detail), reply)
    signal.abort(new DOMException(detail, 'TimeoutError'))
  }

  /** Makes the answer to a returned value ready, for `sendReturned` to send later. The route needs `stopHeldJson`. */
  async prepareReturned(value: unknown, reply: FastifyReply, plan: ResponsePlan): Promise<ReadyAnswer> {
    const before = headOf(trackAnswer(reply))
    overtake(reply)
    let stream: Readable | undefined
    const write = (): void => {
      checkHeaders(reply, before.headers)
      stream = keepingErrors(this.write(value, reply, plan))
    }
    const caught = isAnswered(reply) ? undefined : await catchSend(reply, write)
    if (caught?.kind === 'payload') return new ReadyAnswer(reply, before, { payload: caught.payload, stream })
    discard(stream ?? value)
    if (caught?.kind !== 'error') {
      if (mayChangeStatus(reply)) await reply
      return new ReadyAnswer(reply, before, {})
    }
    if (caught.error !== value && !isAnswered(reply)) reply.code(500)
    return this.prepareThrown(caught.error, reply, before)
  }

  /** Makes the answer to an error ready, for `sendReturned` to send later. */
  async prepareThrown(
    thrown: unknown,
    reply: FastifyReply,
    before: ReplyHead = headOf(reply),
  ): Promise<ReadyAnswer> {
    overtake(trackAnswer(reply))
    const error = asError(thrown)
    const write = (): void => this.errorHandler.handleError(error, reply.request, reply)
    const caught = isAnswered(reply) ? undefined : await catchSend(reply, write)
    const payload = caught?.kind === 'payload' ? keepingErrors(caught.payload) : undefined
    return new ReadyAnswer(
      reply,
      before,
      { payload, error },
      thrown instanceof ThrownValue ? thrown.value : thrown,
    )
  }

  /** Closes a stream when its response is over or the app closes, and reports a failure halfway. */
  private follow(stream: Readable, reply: FastifyReply): void {
    // Fastify would log this only as a warning, and not at all with `disableRequestLogging`.
    stream.prependOnceListener('error', (error) => {
      if (reply.raw.headersSent && !reply.raw.writableEnded && !isClosed(reply)) abandon(error, reply)
    })
    // A hook may have sent something else in its place.
    onceOver(reply, () => stream.readableEnded || stream.destroy())
    if (isItemStream(stream) && !stream.destroyed) this.openStreams.add(stream, reply)
  }

  private write(given: unknown, reply: FastifyReply, plan: ResponsePlan): Readable | undefined {
    const { errorHandler } = this
    if (given instanceof ReadyAnswer) {
      sendWritten(reply, given.written)
      return given.written.stream
    }
    const value =
      given instanceof HttpResult && given.kind === 'content' ? answerDownload(given, reply) : given
    if (value instanceof HttpResult) {
      if (value.kind !== 'problem') {
        errorHandler.noteStatus(value.status, reply)
        return writeResult(reply, value, plan)
      }
      if (value instanceof FailedResult) {
        reply.headers(value.headers as Record<string, string>)
        throw value.error
      }
      // A download that became a 412 or a 416 is a refusal of the framework's own.
      if (value === given) errorHandler.send(value, reply)
      else errorHandler.sendProblem(value.body as Problem, reply, value.headers)
      return undefined
    }
    if (errorHandler.isError(value)) throw value
    const status = value === undefined ? plan.emptyStatus : plan.valueStatus
    // A status that the handler set on the reply is kept.
    if (status !== 200 && reply.statusCode === 200) reply.code(status)
    if (isWebResponse(value)) return this.writeResponse(value, reply, plan)
    errorHandler.noteStatus(reply.statusCode, reply)
    return writeValue(reply, value, plan)
  }

  private writeResponse(response: Response, reply: FastifyReply, plan: ResponsePlan): Readable | undefined {
    const written = takeRendered(response, reply)
    this.errorHandler.noteStatus(response.status, reply)
    if (!written) return writeValue(reply, response, plan)
    copyHead(response, reply)
    sendWritten(reply, written)
    return undefined
  }
}

function logLateFailure(error: unknown, reply: FastifyReply, signal: HandlerSignal): void {
  if (!signal.isAbortReason(error)) reply.log.error({ err: error }, 'The handler failed after the answer')
}
