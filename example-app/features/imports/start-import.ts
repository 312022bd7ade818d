import { EndpointGroup, Post, Produces, Results, type Principal } from 'fastify-endpoints'
import { importsGroup } from './group.js'
import { ImportStore } from './import-store.js'
import { Import, type NewImport } from './schemas.js'

@EndpointGroup(importsGroup)
@Post()
@Produces(202, Import, { description: 'Queued. `Location` is where to follow it.' })
export class StartImport {
  /** Add many to-dos in the background */
  async handle(request: NewImport, user: Principal, imports: ImportStore) {
    const job = await imports.add(user.id, request)
    return Results.accepted(`/api/imports/${job.id}`, job)
  }
}
