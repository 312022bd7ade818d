// Text that we encode goes out as UTF-8, and a browser would guess another charset unless the content type says so.
import type { FastifyReply } from 'fastify'
import { withCharset } from '../model/responses.js'

// JSON is left out, since it is always UTF-8 and has no such parameter (RFC 8259, section 11).
const TEXT_TYPE = /^(?:text\/|[^;]*[/+](?:xml|yaml|javascript)\s*(?:;|$))/i

/** A content type with a charset added, if it is a type of text that names none. */
export function typeWithCharset(contentType: unknown): string | undefined {
  if (typeof contentType !== 'string' || !TEXT_TYPE.test(contentType)) return undefined
  const complete = withCharset(contentType)
  return complete === contentType ? undefined : complete
}

/** Says that the reply's body is UTF-8, where its content type leaves that open. */
export function declareUtf8(reply: FastifyReply): FastifyReply {
  const contentType = typeWithCharset(reply.getHeader('content-type'))
  if (!contentType || reply.raw.headersSent) return reply
  // Fastify copies the headers to the raw response before it reads a stream's first chunk.
  if (reply.raw.hasHeader('content-type')) reply.raw.setHeader('content-type', contentType)
  return reply.header('content-type', contentType)
}
