import { Binder, type Use } from 'fastify-endpoints'
import type { Queries } from './database.js'
import { Session } from './session.js'

/** Commits once the answer is ready and before it is sent, and rolls back unless that answer is a success. */
@Binder()
export class Transaction {
  bind(session: Session, use: Use<Queries>) {
    return session.transaction(() => use(session.queries))
  }
}
