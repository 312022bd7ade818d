// RFC 9728: the document from which a client that got a 401 learns where to sign in.
import type { FastifyRequest, FastifySchema, onSendHookHandler } from 'fastify'
import type { SetUpContext } from '../model/set-up.js'
import { namingScopes, withBearerParameter } from './challenges.js'

/** The fields of an OAuth protected resource's metadata, by their names in RFC 9728. */
export interface ResourceMetadata {
  /** The public URL of the MCP endpoint. By default, the URL that the client used. */
  readonly resource?: string
  /** The issuers of the tokens that `authenticate` accepts. */
  readonly authorization_servers: readonly string[]
  readonly scopes_supported?: readonly string[]
  readonly [field: string]: unknown
}

const WELL_KNOWN = '/.well-known/oauth-protected-resource'

/** Serves the metadata of an MCP endpoint, and gives the hook that names it, and the scopes, in the endpoint's challenges. */
export function serveResourceMetadata(
  { root, endpoint, options }: SetUpContext,
  metadata: ResourceMetadata,
): onSendHookHandler {
  const path = endpoint.route.text
  const given = metadata.resource === undefined ? undefined : new URL(metadata.resource)
  const metadataPath = WELL_KNOWN + (given?.pathname ?? path).replace(/\/$/, '')
  const originOf = ({ protocol, host }: FastifyRequest): string => given?.origin ?? `${protocol}://${host}`

  root.get(metadataPath, { schema: { hide: true } as FastifySchema }, (request, reply) => {
    // It is public, and clients in a browser read it too.
    void reply.header('access-control-allow-origin', '*')
    void reply.send({ ...metadata, resource: metadata.resource ?? originOf(request) + path })
  })

  return (request, reply, payload, done) => {
    const challenge = reply.getHeader('www-authenticate')
    if (challenge !== undefined) {
      const url = (originOf(request) + metadataPath).replace(/["\\]/g, encodeURIComponent)
      void reply.header(
        'www-authenticate',
        withBearerParameter(
          namingScopes(String(challenge), endpoint, options.auth),
          `resource_metadata="${url}"`,
        ),
      )
    }
    done(null, payload)
  }
}
