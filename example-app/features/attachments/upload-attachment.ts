import { EndpointGroup, FromForm, Post, Results, UseFilters } from 'fastify-endpoints'
import { InTransaction } from '../../database/in-transaction.js'
import { AttachmentStore } from './attachment-store.js'
import { attachmentsGroup } from './group.js'
import type { Attachment, Upload } from './schemas.js'

@EndpointGroup(attachmentsGroup)
@Post()
@UseFilters(InTransaction)
export class UploadAttachment {
  /** Attach a file to a to-do */
  async handle(
    todoId: number,
    @FromForm() form: Upload,
    attachments: AttachmentStore,
  ): Promise<Results.Created<Attachment>> {
    const attachment = await attachments.add(form.file)
    return Results.created(`/api/todos/${todoId}/attachments/${attachment.id}`, attachment)
  }
}
