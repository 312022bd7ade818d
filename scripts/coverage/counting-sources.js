// A module hook that gives a test which imports the package's source the same counters as the build has.
import { existsSync, readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { SOURCES } from './files.js'

const REPOSITORY = join(import.meta.dirname, '../..')

export async function load(url, context, nextLoad) {
  const loaded = await nextLoad(url, context)
  const name = url.startsWith('file:') ? relative(REPOSITORY, fileURLToPath(url)) : '..'
  const counting = join(REPOSITORY, SOURCES, name)
  return !name.startsWith('..') && existsSync(counting)
    ? { ...loaded, source: readFileSync(counting) }
    : loaded
}
