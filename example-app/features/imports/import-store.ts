import { and, eq, inArray } from 'drizzle-orm'
import { Service } from 'fastify-endpoints'
import { Session } from '../../database/session.js'
import { imports } from '../../database/tables.js'
import type { NewImport } from './schemas.js'

export type StoredImport = typeof imports.$inferSelect

@Service({ lifetime: 'scoped' })
export class ImportStore {
  constructor(private readonly session: Session) {}

  async add(ownerId: string, { todos }: NewImport) {
    const [added] = await this.session.queries
      .insert(imports)
      .values({ ownerId, todos, total: todos.length })
      .returning()
    return added!
  }

  async find(ownerId: string, id: string) {
    const [found] = await this.session.queries
      .select()
      .from(imports)
      .where(and(eq(imports.ownerId, ownerId), eq(imports.id, id)))
    return found
  }

  /** The import that has waited longest. Other instances pass over it until the transaction ends. */
  async claimNext() {
    const [next] = await this.session.queries
      .select()
      .from(imports)
      .where(inArray(imports.status, ['queued', 'running']))
      .orderBy(imports.updatedAt)
      .limit(1)
      .for('update', { skipLocked: true })
    return next
  }

  async update(id: string, changes: Partial<StoredImport>) {
    await this.session.queries.update(imports).set(changes).where(eq(imports.id, id))
  }
}
