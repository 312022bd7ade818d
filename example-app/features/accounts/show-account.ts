import { EndpointGroup, Get, Produces, type Principal } from 'fastify-endpoints'
import { accountsGroup } from './group.js'
import { User } from './schemas.js'

@EndpointGroup(accountsGroup)
@Get()
@Produces(200, User)
export class ShowAccount {
  /** Show who is logged in */
  handle(user: Principal) {
    return user
  }
}
