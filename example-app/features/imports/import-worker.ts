import { setTimeout as delay } from 'node:timers/promises'
import { Service, ServiceScopes } from 'fastify-endpoints'
import { logger } from '../../logging.js'
import { ImportBatch } from './import-batch.js'

const BUSY_PAUSE_MS = 50
const IDLE_PAUSE_MS = 1000

/** Works through the imports while the app runs. Each batch has a scope of its own, as a request does. */
@Service()
export class ImportWorker {
  private readonly stopping = new AbortController()
  private readonly running: Promise<void>

  constructor(private readonly scopes: ServiceScopes) {
    this.running = this.run(this.stopping.signal)
  }

  /** The container calls this as the app closes. */
  async dispose() {
    this.stopping.abort()
    await this.running
  }

  private async run(signal: AbortSignal) {
    while (!signal.aborted) {
      const wasBusy = await this.scopes
        .run(async (get) => (await get(ImportBatch)).run())
        .catch((err: unknown) => logger.error({ err }, 'Could not work on the imports'))
      await delay(wasBusy ? BUSY_PAUSE_MS : IDLE_PAUSE_MS, undefined, { signal }).catch(() => {})
    }
  }
}
