import { HttpResult, Service, type FilterContext, type FilterNext } from 'fastify-endpoints'
import { Session } from './session.js'

/** A filter that commits before the answer is sent, and rolls back on a failure, thrown or returned. */
@Service({ lifetime: 'scoped' })
export class InTransaction {
  constructor(private readonly session: Session) {}

  async invoke({ reply }: FilterContext, next: FilterNext) {
    try {
      return await this.session.transaction(async () => {
        const result = await next()
        const status = result instanceof HttpResult ? result.status : reply.statusCode
        if (result instanceof Error || status >= 400) throw new Rollback(result)
        return result
      })
    } catch (error) {
      if (error instanceof Rollback) return error.result
      throw error
    }
  }
}

class Rollback extends Error {
  constructor(readonly result: unknown) {
    super('The handler returned a failure.')
  }
}
