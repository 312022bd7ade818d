import type { Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import type { HttpResult, ResultHeaders } from '../model/http-result.js'
import type { Problem } from '../model/problem.js'
import { mediaTypeOf, withCharset } from '../model/responses.js'
import { itemKindOf, resultKinds, type ItemKind } from '../model/result-kinds.js'
import type { FileContent, StreamSource } from '../results/content.js'
import { declareUtf8, typeWithCharset } from './charset.js'
import { bytesOf, isContent, isSized, isWebResponse, toStream } from './content.js'
import { inEnvelope } from './envelope.js'
import { itemFormats } from './item-formats.js'
import { problemText } from './problem-text.js'
import { forbidsBody, sendByProtocol } from './protocol.js'
import type { ResponsePlan, StatusPlan } from './response-plan.js'
import type { Serialize } from './serializers.js'
import { unpackResponse } from './web-response.js'

/** The content type of JSON that is sent as ready text. */
export const JSON_TYPE = 'application/json; charset=utf-8'

const PROBLEM_TYPE = withCharset(resultKinds.problem.contentType)
const FIRST_ITEM_MS = 500

/** Sends a result. Gives the stream that it goes out through, if it does. */
export function writeResult(
  reply: FastifyReply,
  result: HttpResult,
  plan: ResponsePlan,
): Readable | undefined {
  const { kind, status, body, headers } = result
  reply.code(status)
  setHeaders(reply, headers)
  switch (kind) {
    case 'value':
      return writeValue(reply, body, plan)
    case 'json':
      return body === undefined || forbidsBody(status)
        ? writeValue(reply, undefined, plan)
        : writeJson(reply, body, plan)
    case 'text':
      return void declareUtf8(reply).send(body)
    case 'problem':
      // It is sent as text, because `@Produces` does not apply to problems.
      return void reply.type(PROBLEM_TYPE).send(problemText(body as Problem))
    case 'content':
      return writeContent(reply, body as FileContent, plan.at(status))
    case 'events':
    case 'lines':
      return writeItems(reply, kind, body as AsyncIterable<unknown>, plan.at(status))
  }
}

/** Sends a plain value at the reply's status. Gives the stream that it goes out through, if it does. */
export function writeValue(reply: FastifyReply, value: unknown, plan: ResponsePlan): Readable | undefined {
  const at = plan.at(reply.statusCode)
  if (value === undefined) {
    if (at.needsBody)
      throw new Error(`${plan.label} returned no body, but its @Produces(${reply.statusCode}) declares one.`)
    return writeStream(reply, undefined)
  }
  if (typeof value === 'string' && at.text) {
    const text = at.text(value)
    if (at.otherType) defaultType(reply, withCharset(at.otherType))
    return void declareUtf8(reply).send(text)
  }
  if (isWebResponse(value)) return writeStream(reply, unpackResponse(value, reply))
  const isBytes = typeof value === 'object' && value !== null && isContent(value)
  if (isBytes && !(at.isOnlyData && value instanceof Blob)) return writeContent(reply, value, at)
  if (!at.needsBody) warnIfWrittenEmpty(reply, value, plan)
  return writeJson(reply, value, plan)
}

/** Start-up warns of these where a type shows them. */
function warnIfWrittenEmpty({ log }: FastifyReply, value: unknown, { label }: ResponsePlan): void {
  const kind = (value as { [Symbol.toStringTag]?: unknown } | null)?.[Symbol.toStringTag]
  if ((kind === 'Map' || kind === 'Set' || kind === 'Generator') && !('toJSON' in (value as object)))
    log.warn(`${label} returned a ${kind}, which JSON writes as {}. Return a list or a plain object.`)
}

function writeJson(reply: FastifyReply, body: unknown, plan: ResponsePlan): undefined {
  const { jsonType } = plan.at(reply.statusCode)
  if (jsonType) defaultType(reply, jsonType)
  // Fastify would take a string for ready text, and an error for a failure.
  if (typeof body === 'string' || body instanceof Error)
    defaultType(reply, JSON_TYPE).send(jsonText(reply, inEnvelope(body, reply, plan.envelope)))
  else reply.send(body)
}

/** Trims and writes a body. `reply.serialize` alone cannot choose among the JSON types of one status. */
export function jsonText(reply: FastifyReply, body: unknown): ReturnType<FastifyReply['serialize']> {
  const ofType = (type: string): unknown => reply.getSerializationFunction(String(reply.statusCode), type)
  const serialize = ofType(mediaTypeOf(String(reply.getHeader('content-type')))) ?? ofType('*/*')
  return serialize ? (serialize as Serialize)(body) : reply.serialize(body)
}

function writeContent(
  reply: FastifyReply,
  content: FileContent,
  { otherType }: StatusPlan,
): Readable | undefined {
  const ownType = content instanceof Blob ? content.type : ''
  defaultType(reply, otherType ?? (ownType || resultKinds.content.contentType))
  if (typeof content === 'string') declareUtf8(reply)
  const bytes = bytesOf(content)
  if (bytes) return void reply.send(bytes)
  if (isSized(content)) {
    reply.header('content-length', content.size)
    // One byte shows that it can be read, and Node keeps a Blob's file open unless it is read to its end.
    return writeStream(reply, toStream(reply.request.method === 'HEAD' ? content.slice(0, 1) : content))
  }
  const mayNeedCharset = typeWithCharset(reply.getHeader('content-type')) !== undefined
  const onText = mayNeedCharset ? () => void declareUtf8(reply) : undefined
  return writeStream(reply, toStream(content as StreamSource, onText))
}

function writeItems(
  reply: FastifyReply,
  kind: ItemKind,
  source: AsyncIterable<unknown>,
  at: StatusPlan,
): Readable {
  const { contentType, dataText } = at.items(kind)
  const stream = new itemFormats[kind].Stream(source, dataText, reply.request.headers.accept)
  if (itemKindOf(reply.getHeader('content-type')?.toString()) !== kind)
    reply.type(contentType.startsWith('text/') ? withCharset(contentType) : contentType)
  reply.header('x-accel-buffering', 'no')
  if (!reply.hasHeader('cache-control')) reply.header('cache-control', 'no-cache, no-transform')
  if (kind === 'lines') sendHeadersSoon(reply, stream)
  return writeStream(reply, stream, FIRST_ITEM_MS)
}

/** A source that fails at once still gets its error's status, and a quiet one does not keep the client waiting. */
function sendHeadersSoon({ raw }: FastifyReply, stream: Readable): void {
  const timer = setInterval(() => {
    // Fastify copies the headers to the raw response once its `onSend` hooks are done.
    if (!raw.headersSent && !stream.destroyed && raw.hasHeader('x-accel-buffering')) raw.flushHeaders()
    if (raw.headersSent) clearInterval(timer)
  }, FIRST_ITEM_MS).unref()
  stream.once('close', () => clearInterval(timer))
}

function writeStream<Stream extends Readable | undefined>(
  reply: FastifyReply,
  stream: Stream,
  waitMs?: number,
): Stream {
  sendByProtocol(stream, reply, (payload) => reply.send(payload), waitMs)
  return stream
}

function setHeaders(reply: FastifyReply, headers: ResultHeaders): void {
  for (const name in headers) reply.header(name, headers[name])
}

function defaultType(reply: FastifyReply, type: string): FastifyReply {
  return reply.hasHeader('content-type') ? reply : reply.type(type)
}
