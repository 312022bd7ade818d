import { EndpointGroup, Get } from 'fastify-endpoints'
import { AttachmentStore } from './attachment-store.js'
import { attachmentsGroup } from './group.js'
import type { Attachment } from './schemas.js'

@EndpointGroup(attachmentsGroup)
@Get()
export class ListAttachments {
  /** List a to-do's files */
  handle(attachments: AttachmentStore): Promise<Attachment[]> {
    return attachments.list()
  }
}
