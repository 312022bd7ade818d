import { setTimeout as delay } from 'node:timers/promises'
import { Service } from 'fastify-endpoints'
import { Database } from '../../database/database.js'
import { Session } from '../../database/session.js'
import { logger } from '../../logging.js'
import { TodoStore } from '../todos/todo-store.js'
import { TooManyTodos } from '../todos/too-many-todos.js'
import { ImportStore, type StoredImport } from './import-store.js'

const BATCH_SIZE = 50
const BUSY_PAUSE_MS = 50
const IDLE_PAUSE_MS = 1000

/**
 * Works through the imports while the app runs. A batch and the count of it commit together, so after a restart or a
 * crash any instance carries on, and no to-do is added twice.
 */
@Service()
export class ImportWorker {
  private readonly session: Session
  private readonly stopping = new AbortController()
  private readonly running: Promise<void>

  constructor(database: Database) {
    this.session = new Session(database)
    this.running = this.run(this.stopping.signal)
  }

  /** The container calls this as the app closes, before it closes the database. */
  async dispose() {
    this.stopping.abort()
    await this.running
  }

  private async run(signal: AbortSignal) {
    while (!signal.aborted) {
      const wasBusy = await this.session
        .transaction(() => this.advanceNext())
        .catch((err: unknown) => logger.error({ err }, 'Could not work on the imports'))
      await delay(wasBusy ? BUSY_PAUSE_MS : IDLE_PAUSE_MS, undefined, { signal }).catch(() => {})
    }
  }

  private async advanceNext() {
    const imports = new ImportStore(this.session)
    const job = await imports.claimNext()
    if (job) await imports.update(job.id, await this.addBatch(job))
    return job !== undefined
  }

  private async addBatch(job: StoredImport): Promise<Partial<StoredImport>> {
    const batch = job.todos.slice(job.imported, job.imported + BATCH_SIZE)
    try {
      await new TodoStore(this.session).add(job.ownerId, batch)
    } catch (error) {
      if (!(error instanceof TooManyTodos)) throw error
      return { status: 'failed', error: error.message, todos: [] }
    }
    const imported = job.imported + batch.length
    return imported < job.total ? { status: 'running', imported } : { status: 'done', imported, todos: [] }
  }
}
