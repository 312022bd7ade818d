import { AllowAnonymous, EndpointGroup, Post, Produces, Results } from 'fastify-endpoints'
import { config } from '../../config.js'
import { accountsGroup } from './group.js'
import { hashPassword } from './passwords.js'
import type { Credentials, User } from './schemas.js'
import { UserStore } from './user-store.js'

@EndpointGroup(accountsGroup)
@Post('sign-up')
@AllowAnonymous()
@Produces(409, { description: 'The address is taken' })
export class SignUp {
  /** Create an account */
  async handle(
    credentials: Credentials,
    users: UserStore,
  ): Promise<Results.Created<User> | Results.Conflict> {
    const hash = await hashPassword(credentials.password, config.PASSWORD_COST)
    const user = await users.add(credentials.email, hash)
    // `User` does not name the password's hash, so it is not sent.
    return user
      ? Results.created('/api/account', user)
      : Results.conflict('This address has an account already.')
  }
}
