import { randomBytes } from 'node:crypto'
import { eq } from 'drizzle-orm'
import { config } from '../../config.js'
import type { Database } from '../../database/database.js'
import { settings } from '../../database/tables.js'

/** The secret that signs tokens: JWT_SECRET, else a random one that restarts and instances share. */
export class SigningKey {
  constructor(readonly secret: string) {}

  static async load(this: void, { queries }: Database) {
    if (config.JWT_SECRET) return new SigningKey(config.JWT_SECRET)
    const name = 'jwt-secret'
    await queries
      .insert(settings)
      .values({ name, value: randomBytes(32).toString('hex') })
      .onConflictDoNothing()
    const [stored] = await queries.select().from(settings).where(eq(settings.name, name))
    return new SigningKey(stored!.value)
  }
}
