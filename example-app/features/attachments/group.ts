import type { GroupOptions } from 'fastify-endpoints'

export const attachmentsGroup: GroupOptions = {
  prefix: 'api/todos/{todoId:int}/attachments',
  tags: ['Attachments'],
}
