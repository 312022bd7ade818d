import { MemoryLogStore } from 'fastify-endpoints/system'
import { pino } from 'pino'
import { config } from './config.js'

/** The newest lines of this process, for the admin area. */
export const logStore = new MemoryLogStore()

export const logger = pino(
  { level: config.LOG_LEVEL },
  {
    write(line) {
      logStore.write(line)
      process.stdout.write(line)
    },
  },
)
