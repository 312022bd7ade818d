import type { Readable } from 'node:stream'
import type { FastifyReply } from 'fastify'
import { mayHaveCoding } from './content-coding.js'
import { toStream } from './content.js'
import { CONNECTION_HEADERS } from './protocol.js'
import { PulledStream } from './pulled-stream.js'

// `fetch` decodes a body whose codings are all among these, and leaves its headers as they were.
const DECODED_BY_FETCH = /^(?:\s*(?:gzip|x-gzip|deflate|br)\s*(?:,|$))+$/

/** Copies a web `Response`'s status and headers to the reply, and gives its body. */
export function unpackResponse(response: Response, reply: FastifyReply): Readable | undefined {
  const { body, bodyUsed } = response
  if (bodyUsed) throw new TypeError("The Response's body has been read already, so it cannot be sent.")
  const coding = copyHead(response, reply)
  if (!body) return undefined
  const stream = toStream(body)
  return coding === 'identity' ? stream : checkingCoding(stream, coding, reply)
}

/** Copies a web `Response`'s status and headers to the reply. Gives the coding that its body claims to be in. */
export function copyHead(response: Response, reply: FastifyReply): string {
  const { status, headers } = response
  const named =
    headers
      .get('connection')
      ?.toLowerCase()
      .split(/\s*,\s*/) ?? []
  // A `Response` has no trailers, and Node throws where nothing can catch it if an unchunked body announces some.
  const dropped = new Set([...CONNECTION_HEADERS, ...named, 'trailer'])
  const coding = headers.get('content-encoding')?.toLowerCase() ?? 'identity'
  const isDecoded = response.type !== 'default' && DECODED_BY_FETCH.test(coding)
  if (coding !== 'identity') dropped.add('content-length')
  if (isDecoded) dropped.add('content-encoding')
  reply.code(status)
  for (const [name, value] of headers) if (!dropped.has(name)) reply.header(name, value)
  return isDecoded ? 'identity' : coding
}

/** Removes Content-Encoding if the body's first chunk shows that it has been decoded. */
function checkingCoding(stream: Readable, coding: string, reply: FastifyReply): Readable {
  let isChecked = false
  return new PulledStream<Buffer>(stream, (chunk) => {
    if (!isChecked && !mayHaveCoding(chunk, coding)) reply.removeHeader('content-encoding')
    isChecked = true
    return chunk
  })
}
