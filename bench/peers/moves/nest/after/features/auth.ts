import type { FastifyRequest } from 'fastify'
import { Authorize, Binder, FromHeader, Results, type Principal } from 'fastify-endpoints'

declare module 'fastify-endpoints' {
  interface Principal {
    name: string
    scopes: string[]
  }
}

const users = new Map<string | undefined, Principal>([
  ['Bearer reader', { name: 'reader', scopes: ['notes:read'] }],
  ['Bearer writer', { name: 'writer', scopes: ['notes:write'] }],
  ['Bearer admin', { name: 'admin', scopes: ['admin'] }],
])

export const authenticate = (request: FastifyRequest) => users.get(request.headers.authorization)

/** Any one of these scopes will do. */
export const AnyScope = (...scopes: string[]) =>
  Authorize({ anyOf: scopes.map((scope) => ({ scopes: [scope] })) })

@Binder()
export class Workspace {
  bind(@FromHeader() xWorkspace?: string) {
    return xWorkspace ? xWorkspace.toLowerCase() : Results.badRequest('Name a workspace.')
  }
}
