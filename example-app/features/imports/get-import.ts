import { EndpointGroup, Get, Produces, Results, type Principal } from 'fastify-endpoints'
import { importsGroup } from './group.js'
import { ImportStore } from './import-store.js'
import { Import } from './schemas.js'

@EndpointGroup(importsGroup)
@Get('{id:uuid}')
@Produces(200, Import)
export class GetImport {
  /** See how far an import has come */
  async handle(id: string, user: Principal, imports: ImportStore) {
    const job = await imports.find(user.id, id)
    return job ? Results.ok(job) : Results.notFound('No such import.')
  }
}
