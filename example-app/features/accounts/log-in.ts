import type { FastifyReply } from 'fastify'
import { AllowAnonymous, EndpointGroup, Post, Results } from 'fastify-endpoints'
import { accountsGroup } from './group.js'
import { verifyPassword } from './passwords.js'
import type { Credentials } from './schemas.js'
import { UserStore } from './user-store.js'

const TOKEN_SECONDS = 12 * 60 * 60

@EndpointGroup(accountsGroup)
@Post('log-in')
@AllowAnonymous()
export class LogIn {
  /** Get a bearer token */
  async handle(credentials: Credentials, users: UserStore, reply: FastifyReply) {
    const user = await users.findByEmail(credentials.email)
    if (!user || !(await verifyPassword(credentials.password, user.passwordHash))) {
      return Results.unauthorized('The address or the password is wrong.')
    }
    const token = await reply.jwtSign({ sub: user.id }, { expiresIn: TOKEN_SECONDS })
    return Results.ok({ token, expiresInSeconds: TOKEN_SECONDS }).header('cache-control', 'no-store')
  }
}
