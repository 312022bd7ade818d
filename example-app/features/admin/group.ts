import type { GroupOptions } from 'fastify-endpoints'

/** Either role gets in. An endpoint may ask for more. */
export const adminGroup: GroupOptions = { prefix: 'api/admin', authorize: { roles: ['admin', 'support'] } }
