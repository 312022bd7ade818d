import type { GroupOptions } from 'fastify-endpoints'

export const importsGroup: GroupOptions = { prefix: 'api/imports', tags: ['Imports'] }
