import type { AuthOptions } from 'fastify-endpoints'

/** Signs in whoever `as` names. */
export const headerAuth: AuthOptions = {
  authenticate: ({ headers }) => (headers['x-user'] ? JSON.parse(String(headers['x-user'])) : undefined),
}

/** The headers of a user with some roles. */
export function as(name: string, ...roles: string[]) {
  return { 'x-user': JSON.stringify({ name, roles }) }
}
