import { EndpointGroup, Get, Results, type Principal } from 'fastify-endpoints'
import { AttachmentStore } from './attachment-store.js'
import { attachmentsGroup } from './group.js'

@EndpointGroup(attachmentsGroup)
@Get('{id:int}')
export class DownloadAttachment {
  /** Download a file */
  async handle(todoId: number, id: number, user: Principal, attachments: AttachmentStore) {
    const file = await attachments.find(user.id, todoId, id)
    if (!file) return Results.notFound('No such attachment.')
    return Results.file(file.content, { name: file.name, type: file.type })
  }
}
