import { UseFilters } from 'fastify-endpoints'

export const Audited = (action: string) =>
  UseFilters(async ({ reply }, next) => {
    const result = await next()
    reply.header('x-audited', action)
    return result
  })
