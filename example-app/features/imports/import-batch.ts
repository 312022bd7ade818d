import { Service, type From } from 'fastify-endpoints'
import { Transaction } from '../../database/transaction.js'
import { TodoStore } from '../todos/todo-store.js'
import { TooManyTodos } from '../todos/too-many-todos.js'
import { ImportStore, type StoredImport } from './import-store.js'

const BATCH_SIZE = 50

/**
 * One step of an import. A batch and the count of it commit together, so after a restart or a crash any instance
 * carries on, and no to-do is added twice.
 */
@Service({ lifetime: 'scoped' })
export class ImportBatch {
  constructor(
    _transaction: From<Transaction>,
    private readonly imports: ImportStore,
    private readonly todos: TodoStore,
  ) {}

  /** Advances the import that has waited longest. Gives whether there was one. */
  async run() {
    const job = await this.imports.claimNext()
    if (job) await this.imports.update(job.id, await this.add(job))
    return job !== undefined
  }

  private async add(job: StoredImport): Promise<Partial<StoredImport>> {
    const batch = job.todos.slice(job.imported, job.imported + BATCH_SIZE)
    try {
      await this.todos.add(job.ownerId, batch)
    } catch (error) {
      if (!(error instanceof TooManyTodos)) throw error
      return { status: 'failed', error: error.message, todos: [] }
    }
    const imported = job.imported + batch.length
    return imported < job.total ? { status: 'running', imported } : { status: 'done', imported, todos: [] }
  }
}
