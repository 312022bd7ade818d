import { join } from 'node:path'
import { PGlite } from '@electric-sql/pglite'
import { drizzle } from 'drizzle-orm/pglite'
import type { Database } from './database.js'
import { lockFolder } from './lock-folder.js'

/** PGlite has one connection: a transaction holds it, and every other query waits for its turn. */
export async function openEmbedded(folder: string): Promise<Database> {
  const unlock = lockFolder(folder)
  const client = await PGlite.create(join(folder, 'postgres'))
  return {
    queries: drizzle(client),
    async listen(channel, listener) {
      await client.listen(channel, (payload) => listener.onMessage(payload))
    },
    async close() {
      await client.close()
      unlock()
    },
  }
}
