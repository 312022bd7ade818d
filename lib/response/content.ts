import { Readable } from 'node:stream'
import type { ReadableStream as NodeWebStream } from 'node:stream/web'
import { HttpResult } from '../model/http-result.js'
import type { FileContent, StreamSource } from '../results/content.js'
import { RangedContent } from '../results/ranged-content.js'
import { PulledStream } from './pulled-stream.js'

/** Whether an object is bytes or a stream, and so is sent as it is. */
export function isContent(value: object): value is Exclude<FileContent, string> {
  if (Array.isArray(value)) return false
  if ((value as Partial<AsyncIterable<unknown>>)[Symbol.asyncIterator]) return true
  if (value.constructor === Object) return false
  return ArrayBuffer.isView(value) || value instanceof ArrayBuffer || value instanceof Blob
}

/** Whether Fastify would send a value as a stream. */
export function isStream(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false
  return (
    typeof (value as Readable).pipe === 'function' ||
    typeof (value as ReadableStream).getReader === 'function'
  )
}

/** Whether a value is a web `Response`, be it Node's own or that of a `fetch` package. */
export function isWebResponse(value: unknown): value is Response {
  if (typeof value !== 'object' || value === null) return false
  return (value as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag] === 'Response'
}

/** The bytes of content that is in memory. They are not copied. */
export function bytesOf(content: FileContent): Buffer | undefined {
  if (typeof content === 'string') return Buffer.from(content)
  if (content instanceof ArrayBuffer) return Buffer.from(content)
  return ArrayBuffer.isView(content)
    ? Buffer.from(content.buffer, content.byteOffset, content.byteLength)
    : undefined
}

/** Whether content knows its size without being in memory, and can give any part of itself. */
export function isSized(content: FileContent): content is Blob | RangedContent {
  return content instanceof Blob || content instanceof RangedContent
}

/** Any source of bytes as a Node stream. `onText` is called before the first chunk if that is text. */
export function toStream(content: Blob | StreamSource, onText?: () => void): Readable {
  if (content instanceof Readable && !content.readableObjectMode) {
    if (content.readableEncoding) onText?.()
    return content
  }
  if (content instanceof ReadableStream) {
    if (!onText) return Readable.fromWeb(content as NodeWebStream)
    return toStream(Readable.fromWeb(content as NodeWebStream, { objectMode: true }), onText)
  }
  const source = isSized(content) ? chunksOf(content) : content
  if (typeof source?.[Symbol.asyncIterator] !== 'function') {
    throw new TypeError('A file or stream must be text, bytes, a Blob, a stream or an async iterable.')
  }
  let isFirst = true
  return new PulledStream<unknown>(source, (item) => {
    if (isFirst && typeof item === 'string') onText?.()
    isFirst = false
    return asChunk(item)
  })
}

/** Whether a value is a stream or an async iterable that nothing else is reading. */
export function isUnreadSource(value: unknown): value is StreamSource {
  if (typeof value !== 'object' || value === null || !(Symbol.asyncIterator in value)) return false
  return !(value instanceof ReadableStream && value.locked)
}

/** The stream that a value is or holds, if nothing else is reading it. */
export function sourceIn(value: unknown): StreamSource | undefined {
  if (value instanceof HttpResult || isWebResponse(value)) return sourceIn(value.body)
  return isUnreadSource(value) ? value : undefined
}

/** Closes the stream in a value that will not be sent, if it has one. */
export function discard(value: unknown): void {
  const source = sourceIn(value)
  if (!source) return
  toStream(source)
    .on('error', () => {})
    .destroy()
}

/**
 * A size can be wrong, as that of `openAsBlob` is for a file of 4 GiB or more, and a client would take that many bytes
 * for the whole. So each chunk is held back until the next one is known to fit.
 */
async function* chunksOf(content: Blob | RangedContent): AsyncIterable<Uint8Array> {
  let held: Uint8Array | undefined
  let size = 0
  for await (const item of content instanceof Blob ? content.stream() : content) {
    const chunk = bytesOf(asChunk(item))!
    if (chunk.length === 0) continue
    if ((size += chunk.length) > content.size) throw wrongSize(content, 'more')
    if (held) yield held
    held = chunk
  }
  if (size < content.size) throw wrongSize(content, 'fewer')
  if (held) yield held
}

function wrongSize(content: Blob | RangedContent, amount: 'more' | 'fewer'): RangeError {
  return new RangeError(
    content instanceof Blob
      ? `A Blob holds ${amount} bytes than its size says. Give Results.file a file of 4 GiB or more as { size, read }.`
      : `The read of a file gave ${amount} bytes than the ${content.size} that were asked for. Its range includes both start and end.`,
  )
}

/** A chunk that is neither text nor bytes would throw inside the socket's `write`, where nothing can catch it. */
function asChunk(item: unknown): string | Uint8Array {
  if (typeof item === 'string' || item instanceof Uint8Array) return item
  throw new TypeError(
    `A response stream must yield text or bytes, not ${item === null ? 'null' : typeof item}. Results.lines sends items as JSON.`,
  )
}
