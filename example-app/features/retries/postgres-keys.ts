import { and, eq, gt, inArray, lte, sql } from 'drizzle-orm'
import { Service, type From } from 'fastify-endpoints'
import { IdempotencyStore, type KeyClaim, type StoredAnswer } from 'fastify-endpoints/idempotency'
import { idempotencyKeys as keys } from '../../database/tables.js'
import { Transaction } from '../../database/transaction.js'

const EXPIRED_PER_SAVE = 10

/** Keeps the answers to `Idempotency-Key`s in the request's transaction, so each is committed with its work or not at all. */
@Service({ lifetime: 'scoped' })
export class PostgresKeys extends IdempotencyStore {
  constructor(private readonly transaction: From<Transaction>) {
    super()
  }

  /** The claim is a lock that ends with the transaction, also when this process dies. */
  async claim(key: string): Promise<KeyClaim> {
    const [lock] = await this.transaction
      .select({ isHeld: sql<boolean>`is_held` })
      .from(sql`pg_try_advisory_xact_lock(hashtextextended(${key}, 0)) as is_held`)
    // After the lock, so that it sees what the lock's last holder committed.
    const [answer] = await this.transaction
      .select()
      .from(keys)
      .where(and(eq(keys.key, key), gt(keys.expiresAt, sql`now()`)))
    if (answer) return { state: 'answered', answer }
    return { state: lock!.isHeld ? 'claimed' : 'running' }
  }

  async save(key: string, answer: StoredAnswer) {
    const { transaction } = this
    await transaction
      .insert(keys)
      .values({ key, ...answer })
      .onConflictDoUpdate({ target: keys.key, set: answer })
    const expired = transaction
      .select({ key: keys.key })
      .from(keys)
      .where(lte(keys.expiresAt, sql`now()`))
      .limit(EXPIRED_PER_SAVE)
      .for('update', { skipLocked: true })
    await transaction.delete(keys).where(inArray(keys.key, expired))
  }

  release() {}
}
