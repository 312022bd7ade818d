import { DrizzleQueryError } from 'drizzle-orm'
import { MemoryLogStore } from 'fastify-endpoints/system'
import { pino, stdSerializers } from 'pino'
import { config } from './config.js'

/** The newest lines of this process, for the admin area. */
export const logStore = new MemoryLogStore()

export const logger = pino(
  { level: config.LOG_LEVEL, serializers: { err: describeError } },
  {
    write(line) {
      logStore.write(line)
      process.stdout.write(line)
    },
  },
)

/** A failed query's error lists its values, such as a password's hash or a whole file. They stay out of the log. */
function describeError(error: Error) {
  if (!(error instanceof DrizzleQueryError)) return stdSerializers.err(error)
  return { ...stdSerializers.err(error.cause!), query: error.query }
}
