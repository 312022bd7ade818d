import { EndpointGroup, Get, Produces, type Principal } from 'fastify-endpoints'
import { AttachmentStore } from './attachment-store.js'
import { attachmentsGroup } from './group.js'
import { Attachment } from './schemas.js'

@EndpointGroup(attachmentsGroup)
@Get()
@Produces(200, Attachment.array())
@Produces(404)
export class ListAttachments {
  /** List a to-do's files */
  handle(todoId: number, user: Principal, attachments: AttachmentStore) {
    return attachments.list(user.id, todoId)
  }
}
