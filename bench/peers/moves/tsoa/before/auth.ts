import type { Request } from 'express'
import { ShopError } from './errors.js'

export interface User {
  name: string
  scopes: string[]
}

const users = new Map<string | undefined, User>([
  ['Bearer reader', { name: 'reader', scopes: ['orders:read'] }],
  ['Bearer writer', { name: 'writer', scopes: ['orders:write'] }],
  ['Bearer admin', { name: 'admin', scopes: ['admin'] }],
])

/** Any one of the scopes will do. */
export async function expressAuthentication(
  request: Request,
  scheme: string,
  scopes: string[] = [],
): Promise<User> {
  const robot = request.header('x-api-key') === 'robot' ? { name: 'robot', scopes: [] } : undefined
  const user = scheme === 'key' ? robot : users.get(request.headers.authorization)
  if (!user) throw new ShopError(401, 'Unauthorized')
  if (scopes.length > 0 && !scopes.some((scope) => user.scopes.includes(scope)))
    throw new ShopError(403, 'Forbidden')
  return user
}
