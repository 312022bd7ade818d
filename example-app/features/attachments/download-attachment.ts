import { EndpointGroup, Get, Results } from 'fastify-endpoints'
import { AttachmentStore } from './attachment-store.js'
import { attachmentsGroup } from './group.js'

@EndpointGroup(attachmentsGroup)
@Get('{id:int}')
export class DownloadAttachment {
  /**
   * Download a file
   *
   * A download that broke off can be resumed with `Range`, as `curl -C -` does.
   */
  async handle(id: number, attachments: AttachmentStore) {
    const file = await attachments.find(id)
    if (!file) return Results.notFound('No such attachment.')
    const { content, name, type, createdAt } = file
    // An attachment never changes, so these name its one version. With them a client can resume safely.
    const version = { etag: `${id}-${createdAt.getTime()}`, lastModified: createdAt }
    return Results.file(content, { name, type, ...version }).header('cache-control', 'private, no-cache')
  }
}
