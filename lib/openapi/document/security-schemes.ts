import { securitySchemesOf, type AuthOptions } from '../../auth/auth-options.js'
import type { OpenApiDocument } from '../openapi-types.js'
import type { Source } from '../source.js'

type Schemes = Record<string, object>

/** The schemes that sign a user in. A bearer scheme that the document has already stands for the default one. */
export function schemesOf(auth: AuthOptions | undefined, host: OpenApiDocument): Schemes {
  if (!auth) return {}
  if (auth.securitySchemes) return auth.securitySchemes
  const declared = Object.entries(host.components?.securitySchemes ?? {}).find(([, scheme]) =>
    isBearer(scheme),
  )
  return declared ? Object.fromEntries([declared]) : securitySchemesOf(auth)
}

/** The document, with the schemes of each registration. Its own win. */
export function withSchemes(host: OpenApiDocument, sources: readonly Source[]): OpenApiDocument {
  const all = sources.map(({ options }) => schemesOf(options.auth, host))
  const securitySchemes = Object.assign({}, ...all, host.components?.securitySchemes) as Schemes
  if (Object.keys(securitySchemes).length === 0) return host
  return { ...host, components: { ...host.components, securitySchemes } }
}

function isBearer({ type, scheme }: { type?: unknown; scheme?: unknown }): boolean {
  return type === 'http' && String(scheme).toLowerCase() === 'bearer'
}
