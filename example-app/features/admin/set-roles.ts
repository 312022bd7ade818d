import { Authorize, EndpointGroup, Produces, Put, Results, Tags } from 'fastify-endpoints'
import { User, type Role } from '../accounts/schemas.js'
import { UserStore } from '../accounts/user-store.js'
import { adminGroup } from './group.js'

@EndpointGroup(adminGroup)
@Put('users/{id:uuid}/roles')
@Tags('Admin')
@Authorize({ roles: ['admin'] })
@Produces(200, User)
export class SetRoles {
  /** Replace a user's roles */
  async handle(id: string, body: { roles: Role[] }, users: UserStore) {
    const user = await users.setRoles(id, body.roles)
    return user ? Results.ok(user) : Results.notFound('No such user.')
  }
}
