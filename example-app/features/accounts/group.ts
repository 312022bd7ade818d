import type { GroupOptions } from 'fastify-endpoints'

export const accountsGroup: GroupOptions = { prefix: 'api/account', tags: ['Accounts'] }
