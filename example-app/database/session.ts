import { sql } from 'drizzle-orm'
import { Service } from 'fastify-endpoints'
import { Database, type Queries } from './database.js'

/** One request's way to the database. All its stores share it, so they join its transaction without being told. */
@Service({ lifetime: 'scoped' })
export class Session {
  queries: Queries

  constructor(database: Database) {
    this.queries = database.queries
  }

  /** Commits if `work` succeeds and rolls back if it throws. Inside another transaction it is a savepoint. */
  async transaction<Result>(work: () => Promise<Result>): Promise<Result> {
    const outer = this.queries
    try {
      return await outer.transaction(async (transaction) => {
        this.queries = transaction
        const result = await work()
        // Fails if `work` swallowed a failed statement, after which COMMIT would silently roll back.
        await transaction.execute(sql`select 1`)
        return result
      })
    } finally {
      this.queries = outer
    }
  }
}
