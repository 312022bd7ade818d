import type {} from '@fastify/jwt'
import type { FastifyRequest } from 'fastify'
import { resolveService, type Principal } from 'fastify-endpoints'
import type { Role } from './schemas.js'
import { UserStore } from './user-store.js'

declare module 'fastify-endpoints' {
  interface Principal {
    id: string
    email: string
    roles: Role[]
    createdAt: Date
  }
}

/** The token only names the user, so a change of roles counts from the next request. */
export async function authenticate(request: FastifyRequest): Promise<Principal | undefined> {
  const { sub } = await request.jwtVerify<{ sub: string }>()
  const users = await resolveService(request, UserStore)
  return users.find(sub)
}
