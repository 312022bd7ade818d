import { buildApp } from './app.js'
import { config } from './config.js'
import { logger } from './logging.js'

const SHUTDOWN_DEADLINE_MS = 10_000

// Heard from the start, so that an early Ctrl-C does not leave the database half made.
const stopRequested = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve))

const app = await buildApp()
try {
  const address = await app.listen({ host: config.HOST, port: config.PORT })
  console.log(`\nSwagger UI: ${address}/docs\n`)
  await stopRequested
} finally {
  setTimeout(() => {
    logger.error('Shutdown took too long')
    process.exit(1)
  }, SHUTDOWN_DEADLINE_MS).unref()
  await app.close()
}
