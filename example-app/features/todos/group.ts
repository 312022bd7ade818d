import type { GroupOptions } from 'fastify-endpoints'

export const todosGroup: GroupOptions = { prefix: 'api/todos', tags: ['To-dos'] }
