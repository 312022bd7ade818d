// Fastify takes a request with no Content-Type, Content-Length or Transfer-Encoding to have no body. An HTTP/2 body
// needs none of them, so the last is set until the parser runs.
import type { Http2ServerRequest } from 'node:http2'
import type { FastifyRequest, preParsingHookHandler, preValidationHookHandler } from 'fastify'
import { changedDependency } from '../../diagnostics/changed-dependency.js'

/** Makes Fastify pass such a body to its parser. */
export const announceUntypedBody: preParsingHookHandler = ({ raw }, _reply, _payload, done) => {
  const { headers, stream } = raw as unknown as Partial<Http2ServerRequest>
  if (stream && !stream.endAfterHeaders && !headers!['content-type'] && !headers!['content-length'])
    headers!['transfer-encoding'] = 'chunked'
  done()
}

/** Removes the header that `announceUntypedBody` set. No HTTP/2 client can have sent it. */
export function restoreUntypedHeaders({ raw }: FastifyRequest): void {
  if (raw.httpVersionMajor === 2) delete raw.headers['transfer-encoding']
}

/** If that header is still there, no parser has run, and the body would be lost. */
export const refuseSkippedBody: preValidationHookHandler = ({ raw, server }, _reply, done) => {
  if (raw.httpVersionMajor !== 2 || !raw.headers['transfer-encoding']) return done()
  done(changedDependency(`fastify ${server.version}`, 'parses an HTTP/2 body that has no type') as never)
}
