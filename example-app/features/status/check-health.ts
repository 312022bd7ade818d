import { sql } from 'drizzle-orm'
import { AllowAnonymous, Get, Results, Tags } from 'fastify-endpoints'
import { Session } from '../../database/session.js'

@Get('/health')
@Tags('Status')
@AllowAnonymous()
export class CheckHealth {
  /** Check that this instance reaches its database */
  async handle(session: Session) {
    try {
      await session.queries.execute(sql`select 1`)
      return Results.ok({ healthy: true })
    } catch {
      return Results.problem({ status: 503, detail: 'The database does not answer.' })
    }
  }
}
