// The `WWW-Authenticate` header of an MCP answer, which tells a client where to sign in and which scopes to ask for.
import type { AuthOptions } from '../model/auth-options.js'
import { requiredScopes, takesBearerToken, waysIn } from '../model/authorization.js'
import type { EndpointDefinition } from '../model/definition.js'
import type { RouteAnswer } from './tool-output.js'

const SCOPE = /(?<=[ ,])scope="([^"]*)"/

/**
 * The answer that has a client sign in, or ask for more scopes, if that would mend what a tool's route answered.
 * The new token must also pass the rules of `entrance`, the MCP endpoint.
 */
export function challengeOf(
  { status, headers, body }: RouteAnswer,
  tool: EndpointDefinition,
  entrance: EndpointDefinition,
  auth: AuthOptions | undefined,
): Response | undefined {
  const { 'www-authenticate': challenge = 'Bearer', 'content-type': contentType = 'text/plain' } = headers
  if (status !== 401 && (status !== 403 || !/\berror="?insufficient_scope\b/.test(challenge)))
    return undefined
  // Of several ways through the entrance, the caller's is not known.
  const [first = [], ...others] = scopesByWay(entrance, auth)
  const shared = first.filter((scope) => others.every((scopes) => scopes.includes(scope)))
  return new Response(body, {
    status,
    headers: {
      'content-type': contentType,
      'www-authenticate': withScopes(namingScopes(challenge, tool, auth), shared),
    },
  })
}

/** An endpoint's challenges, with the scopes of its first way in unless they name some already. */
export function namingScopes(
  challenges: string,
  endpoint: EndpointDefinition,
  auth: AuthOptions | undefined,
): string {
  return SCOPE.test(challenges) ? challenges : withScopes(challenges, scopesByWay(endpoint, auth)[0] ?? [])
}

function scopesByWay({ authorization }: EndpointDefinition, auth: AuthOptions | undefined): string[][] {
  return waysIn(authorization)
    .filter((way) => takesBearerToken(way, auth))
    .map(({ rules }) => requiredScopes(rules))
}

function withScopes(challenges: string, scopes: readonly string[]): string {
  if (scopes.length === 0) return challenges
  const named = SCOPE.exec(challenges)?.[1]!.split(' ')
  const parameter = `scope="${[...new Set([...scopes, ...(named ?? [])])].join(' ')}"`
  return named ? challenges.replace(SCOPE, () => parameter) : withBearerParameter(challenges, parameter)
}

/** Adds a parameter to the bearer challenge among some, and puts that one first. */
export function withBearerParameter(challenges: string, parameter: string): string {
  const bearer = /(?<=^|, *)Bearer(?: +(?=\w)|(?=,|$))/i.exec(challenges)
  if (!bearer) return `Bearer ${parameter}, ${challenges}`
  const rest = challenges.slice(bearer.index + bearer[0].length)
  const separator = bearer[0].endsWith(' ') ? ', ' : ''
  // The SDK's client reads the parameters only if the bearer challenge comes first.
  const earlier = challenges.slice(0, bearer.index).replace(/, *$/, '')
  return [`Bearer ${parameter}${separator}${rest}`, earlier].filter(Boolean).join(', ')
}
