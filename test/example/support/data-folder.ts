import { cpSync } from 'node:fs'
import { openEmbedded } from '../../../example-app/database/embedded.js'
import { temporaryFolder } from './server.js'

let empty: Promise<string> | undefined

/** A folder that holds a database with no tables. Making one takes seconds, so they are all copies of one. */
export async function dataFolder() {
  const folder = temporaryFolder()
  cpSync(await (empty ??= emptyDatabase()), folder, { recursive: true })
  return folder
}

async function emptyDatabase() {
  const folder = temporaryFolder()
  await (await openEmbedded(folder)).close()
  return folder
}
