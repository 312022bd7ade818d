// Which headers a model may set. It must never choose whom a call is made as, or where the call seems to come from.
import type { EndpointsOptions } from '../model/options.js'

const CREDENTIAL =
  /^(?:(?:proxy-)?authorization|cookie|dpop|(?:x-)?(?:api-?key|(?:auth|access|csrf|xsrf)-token))$/
const OF_THE_CONNECTION =
  /^(?:content-|mcp-|proxy-|sec-|x-forwarded-|(?:accept-(?:encoding|version)|connection|expect|forwarded|host|keep-alive|origin|te|trailer|transfer-encoding|upgrade|via|x-real-ip)$)/

type Schemes = Readonly<Record<string, Readonly<Record<string, unknown>>>>

/** The headers that the app's security schemes read, in lower case. */
export function keyHeadersOf({ auth, openapi }: EndpointsOptions): Set<string> {
  const components = (openapi || undefined)?.components as { securitySchemes?: Schemes } | undefined
  const schemes = [auth?.securitySchemes, components?.securitySchemes].flatMap((all) =>
    Object.values(all ?? {}),
  )
  return new Set(
    schemes.filter((scheme) => scheme.in === 'header').map(({ name }) => String(name).toLowerCase()),
  )
}

/** Why a header cannot be a tool's argument, if it cannot. */
export function whyNoArgument(header: string, keyHeaders: ReadonlySet<string>): string | undefined {
  const name = header.toLowerCase()
  if (CREDENTIAL.test(name) || keyHeaders.has(name)) return 'holds credentials'
  return OF_THE_CONNECTION.test(name) ? 'describes the connection or the body' : undefined
}
