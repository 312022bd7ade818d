import type { GroupOptions } from 'fastify-endpoints'

const api: GroupOptions = { prefix: 'api' }
export const v1: GroupOptions = { parent: api, prefix: 'v1' }
export const v2: GroupOptions = { parent: api, prefix: 'v2' }
