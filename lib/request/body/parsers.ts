import type { FastifyContentTypeParser, FastifyInstance } from 'fastify'
import { acceptedTypeOf, type AcceptedBody, type BodyFormat } from '../../model/accepted-body.js'
import type { Container } from '../../services/container.js'
import { buffered, type OpenBody } from './body-format.js'
import { loadFormat } from './load-format.js'
import { quoteContentType } from './loose-content-type.js'
import { readablePayload, readPayload } from './payload.js'
import { keepingBytes } from './raw-body.js'
import { unsupportedType } from './refusals.js'
import { announceUntypedBody, refuseSkippedBody, restoreUntypedHeaders } from './untyped-body.js'

/** The key, in a route's `config`, of what its endpoint accepts. */
export const ACCEPTED_BODY = Symbol('fastify-endpoints.body')

const openBytes: OpenBody = (request, { bodyLimit }) => buffered(request, bodyLimit, (bytes) => bytes)

/** Gives `scope` one parser in place of the app's, which reads each body as its endpoint accepts it. */
export async function installBodyParser(
  scope: FastifyInstance,
  bodies: readonly AcceptedBody[],
  { app, container }: { app: FastifyInstance; container: Container },
): Promise<void> {
  const loaded = new Map<BodyFormat, OpenBody>()
  for (const { format } of bodies.flatMap(({ types }) => types)) {
    if (!loaded.has(format)) loaded.set(format, format === 'bytes' ? openBytes : await loadFormat[format]())
  }
  const open: OpenBody = (request, route) => {
    const { body, bodyLimit } = route
    const type = acceptedTypeOf(body, request.mediaType)
    if (!type) throw unsupportedType(request, body)
    const sink = loaded.get(type.format)!(request, route)
    return body.keepsBytes ? keepingBytes(sink, request, bodyLimit) : sink
  }
  const parse: FastifyContentTypeParser = (request, payload, done) => {
    restoreUntypedHeaders(request)
    const { config, bodyLimit } = request.routeOptions
    const { [ACCEPTED_BODY]: body } = config as unknown as { [ACCEPTED_BODY]: AcceptedBody }
    readPayload(request, readablePayload(request, payload), { body, bodyLimit, app, container }, open, done)
  }
  if (scope.initialConfig.http2)
    scope.addHook('preParsing', announceUntypedBody).addHook('preValidation', refuseSkippedBody)
  scope.addHook('preParsing', quoteContentType)
  scope.removeAllContentTypeParsers()
  // '*' alone would do, but Fastify caches its choice of parser only when a type or a pattern matched.
  scope.addContentTypeParser(/^./, parse)
  scope.addContentTypeParser('*', parse)
}
