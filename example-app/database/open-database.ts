import { config } from '../config.js'
import type { Database } from './database.js'
import { migrate } from './migrate.js'

/** Opens the configured database and brings its tables up to date. Only the driver in use is loaded. */
export async function openDatabase(): Promise<Database> {
  const database = config.DATABASE_URL
    ? (await import('./postgres-server.js')).connect(config.DATABASE_URL)
    : await (await import('./embedded.js')).openEmbedded(config.DATA_DIR)
  try {
    await migrate(database.queries)
    return database
  } catch (error) {
    await database.close()
    throw error
  }
}
