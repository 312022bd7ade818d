import type { FastifyRequest } from 'fastify'
import { Binder, FromHeader, type Principal } from 'fastify-endpoints'

declare module 'fastify-endpoints' {
  interface Principal {
    name: string
    scopes: string[]
  }
}

const users = new Map<string | undefined, Principal>([
  ['Bearer reader', { name: 'reader', scopes: ['orders:read'] }],
  ['Bearer writer', { name: 'writer', scopes: ['orders:write'] }],
  ['Bearer admin', { name: 'admin', scopes: ['admin'] }],
])

export const userOfToken = ({ headers }: FastifyRequest) => users.get(headers.authorization)

export const userOfKey = ({ headers }: FastifyRequest) =>
  headers['x-api-key'] === 'robot' ? { name: 'robot', scopes: [] } : undefined

@Binder()
export class Shop {
  bind(@FromHeader() xShop = 'main') {
    return xShop.toLowerCase()
  }
}
