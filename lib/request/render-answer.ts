import { finished, type Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import type { FilterContext } from '../model/filter.js'
import { resultKinds } from '../model/result-kinds.js'
import { isStream, toStream } from '../response/content.js'
import { isItemStream } from '../response/item-formats.js'
import { isAnswered, isTimedOut } from '../response/own-answer.js'
import { problemText } from '../response/problem-text.js'
import { forbidsBody } from '../response/protocol.js'
import type { ReadyAnswer } from '../response/ready-answer.js'
import { renderingsOf, type Rendered, type Renderings } from '../response/rendered.js'
import { valuesOf, type ReplyHeaders } from '../response/reply-head.js'
import { planOf } from '../response/response-plan.js'
import type { StreamSource } from '../results/content.js'
import { createProblem } from '../results/problem.js'
import { runOf, type Run } from './filter-context.js'

/**
 * Gives a filter the answer that a result would become: trimmed, checked and in its envelope, with an error as its
 * problem. A filter that returns this `Response`, or a copy of it, sends just that.
 *
 * @example
 * const audited: EndpointFilter = async (context, next) => {
 *   const response = await renderAnswer(context, next())
 *   context.request.log.info({ status: response.status, body: await response.clone().text() })
 *   return response
 * }
 */
export async function renderAnswer(context: FilterContext, result: unknown): Promise<Response> {
  const [outcome] = await Promise.allSettled([result])
  const run = runOf(context, 'renderAnswer')
  const renderings = renderingsOf(run.exchange.reply)
  if (typeof result === 'function') throw new TypeError('renderAnswer takes next(), not next itself.')
  const render = (): Promise<Response> => renderOutcome(outcome, run, renderings)
  return (renderings.turn = renderings.turn?.then(render, render) ?? render()) as Promise<Response>
}

async function renderOutcome(
  outcome: PromiseSettledResult<unknown>,
  { exchange, responder }: Run,
  renderings: Renderings,
): Promise<Response> {
  const { reply } = exchange
  const answer = await (outcome.status === 'fulfilled'
    ? responder.prepareReturned(outcome.value, reply, planOf(reply))
    : responder.prepareThrown(outcome.reason, reply))
  if (isAnswered(reply)) return sentAlready(answer, reply)
  const { written, isSuccess } = answer
  const { statusCode: status } = reply
  const headers = addedHeaders(reply.getHeaders(), renderings.hookHeaders)
  answer.takeBack()
  const { stream } = written
  if (stream) {
    // A filter may go on reading after the client has left, so the stream lasts as long as the request's services.
    exchange.scope().own({ instance: stream, label: 'A rendered stream', dispose: () => close(stream) })
    ;(exchange.renderedStreams ??= []).push(stream)
    if (isItemStream(stream)) responder.openStreams.add(stream, reply)
  }
  const response = new Response(forbidsBody(status) ? null : bodyOf(written.payload), {
    status,
    headers: headers.flatMap(([name, values]) => values.map((value): [string, string] => [name, value])),
  })
  renderings.last = { response, headers, written, isSuccess }
  return response
}

function close(stream: Readable): Promise<unknown> {
  return new Promise((resolve) => finished(stream.destroy(), { writable: false }, resolve))
}

/** The headers that hooks did not set. A hook's cookie or request id must not be stored with an answer. */
function addedHeaders(now: ReplyHeaders, ofHooks: ReplyHeaders): Rendered['headers'] {
  return Object.keys(now).flatMap((name): Rendered['headers'] => {
    const [values, before] = [valuesOf(now[name]), valuesOf(ofHooks[name])]
    const added = values.filter((value) => !before.includes(value))
    // The body cannot be read without its type, whoever set that.
    if (added.length === 0 && name !== 'content-type') return []
    return [[name, name === 'set-cookie' ? added : values]]
  })
}

function bodyOf(payload: unknown): ConstructorParameters<typeof Response>[0] {
  if (isStream(payload)) return readOnDemand(toStream(payload as StreamSource))
  return payload as string | Uint8Array | undefined
}

/** `Readable.toWeb` would start reading at once, pass on text as it is, and end only once the source has closed. */
function readOnDemand(stream: Readable): ReadableStream<Uint8Array> {
  let reader: ReadableStreamDefaultController<Uint8Array>
  const onEnd = (): void => reader.close()
  const onData = (chunk: string | Uint8Array): void => {
    stream.pause()
    reader.enqueue(typeof chunk === 'string' ? Buffer.from(chunk) : chunk)
  }
  return new ReadableStream(
    {
      start(controller) {
        reader = controller
        stream.pause().on('data', onData).on('end', onEnd)
        finished(stream, { writable: false }, (error) => (error ? reader.error(error) : undefined))
      },
      pull: () => void stream.resume(),
      cancel: () => void stream.off('data', onData).off('end', onEnd).destroy(),
    },
    { highWaterMark: 0 },
  )
}

/** Tells the status of an answer that has gone out. Its body is lost, and must not be taken for an empty one. */
function sentAlready(answer: ReadyAnswer, reply: FastifyReply): Response {
  const { error } = answer.written
  if (error && !(isTimedOut(reply) && /^(?:Abort|Timeout)Error$/.test(error.name))) throw answer.failure
  if (isTimedOut(reply)) {
    const headers = { 'content-type': resultKinds.problem.contentType }
    return new Response(problemText(createProblem(503)), { status: 503, headers })
  }
  const cause = new Error('The answer has been sent through reply, so its body cannot be read.')
  const lost = new ReadableStream({
    start: (controller) => controller.error(Object.assign(cause, { code: 'ANSWER_ALREADY_SENT' })),
  })
  return new Response(forbidsBody(reply.statusCode) ? null : lost, { status: reply.statusCode })
}
