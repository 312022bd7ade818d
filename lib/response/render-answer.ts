import { finished, type Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import type { FilterContext } from '../model/filter.js'
import { resultKinds } from '../model/result-kinds.js'
import type { StreamSource } from '../results/content.js'
import { createProblem } from '../results/problem.js'
import { isStream, toStream } from './content.js'
import { isAnswered, isTimedOut } from './own-answer.js'
import { problemText } from './problem-text.js'
import { forbidsBody } from './protocol.js'
import type { ReadyAnswer } from './ready-answer.js'
import { renderingsOf, type Rendered, type Renderings } from './rendered.js'
import { valuesOf, type ReplyHeaders } from './reply-head.js'
import { responderOf } from './responder.js'
import { planOf } from './response-plan.js'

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
export async function renderAnswer({ reply }: FilterContext, result: unknown): Promise<Response> {
  const [outcome] = await Promise.allSettled([result])
  const renderings = renderingsOf(reply)
  if (!renderings) throw new TypeError('renderAnswer needs the context that a running filter was given.')
  if (typeof result === 'function') throw new TypeError('renderAnswer takes next(), not next itself.')
  const render = (): Promise<Response> => renderOutcome(outcome, reply, renderings)
  return (renderings.turn = renderings.turn?.then(render, render) ?? render()) as Promise<Response>
}

async function renderOutcome(
  outcome: PromiseSettledResult<unknown>,
  reply: FastifyReply,
  renderings: Renderings,
): Promise<Response> {
  const responder = responderOf(reply)
  const answer = await (outcome.status === 'fulfilled'
    ? responder.prepareReturned(outcome.value, reply, planOf(reply))
    : responder.prepareThrown(outcome.reason, reply))
  if (isAnswered(reply)) return sentAlready(answer, reply)
  const { written, isSuccess } = answer
  const { statusCode: status } = reply
  const headers = addedHeaders(reply.getHeaders(), renderings.hookHeaders)
  answer.takeBack()
  if (written.stream) responder.follow(written.stream, reply)
  const response = new Response(forbidsBody(status) ? null : bodyOf(written.payload), {
    status,
    headers: headers.flatMap(([name, values]) => values.map((value): [string, string] => [name, value])),
  })
  renderings.last = { response, headers, written, isSuccess }
  return response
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
  const lost = new ReadableStream({
    start: (controller) =>
      controller.error(new Error('The answer has been sent through reply, so its body cannot be read.')),
  })
  return new Response(forbidsBody(reply.statusCode) ? null : lost, { status: reply.statusCode })
}
