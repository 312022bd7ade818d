import { EndpointGroup, Get, pageOf, Produces, Results, Tags } from 'fastify-endpoints'
import { User } from '../accounts/schemas.js'
import { UserStore } from '../accounts/user-store.js'
import type { Paging } from '../paging.js'
import { adminGroup } from './group.js'

@EndpointGroup(adminGroup)
@Get('users')
@Tags('Admin')
@Produces(200, pageOf(User))
export class ListUsers {
  /** List the users */
  async handle(paging: Paging, users: UserStore) {
    return Results.paged(await users.page(paging))
  }
}
