import { Readable } from 'node:stream'

/** Bytes or text that arrive piece by piece: a Node or web stream, or an async generator. */
export type StreamSource = AsyncIterable<string | Uint8Array> | ReadableStream<Uint8Array>

/** What a download is made of. */
export type FileContent = string | Uint8Array | ArrayBuffer | Blob | StreamSource

/** One server-sent event. Text is sent as it is, and other data as JSON. */
export interface ServerSentEvent<Data = unknown> {
  readonly data: Data
  readonly event?: string
  readonly id?: string | number
  /** Milliseconds that the client waits before it reconnects. */
  readonly retry?: number
}

/** A Node stream that fails before it is sent, unheard, would end the process. Sending finds its error later. */
export function keepingErrors<Content extends FileContent>(content: Content): Content {
  if (content instanceof Readable) content.on('error', () => {})
  return content
}
