import { dataFolder } from './data-folder.js'
import { startServerForProcess } from './server.js'

let shared: ReturnType<typeof start> | undefined

/** One server for the files that need no settings of their own, since a start takes seconds. Each has its own users. */
export function sharedServer() {
  return (shared ??= start())
}

async function start() {
  return startServerForProcess({ DATA_DIR: await dataFolder() })
}
