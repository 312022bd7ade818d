import { readFileSync } from 'node:fs'
import { pathToFileURL } from 'node:url'

// A script that has run to its end is imported from the cache, far sooner than this.
const ENTRY_WAIT_MS = 1000

/** A module's exports. */
export function importUrl(url: string): Promise<object> {
  return import(/* @vite-ignore */ url) as Promise<object>
}

/** A file's exports. */
export function importFile(file: string): Promise<object> {
  return importUrl(pathToFileURL(file).href)
}

/** The entry script's exports. If it awaits this very scan, its import would never end, so that is an error. */
export async function importEntry(file: string): Promise<object> {
  if (!/\bexports?\b/.test(readFileSync(file, 'utf8'))) return {}
  let timer: NodeJS.Timeout | undefined
  const stuck = new Promise<never>((_, reject) => {
    timer = setTimeout(
      reject,
      ENTRY_WAIT_MS,
      new Error('it has exports, and awaits the scan at its top level'),
    )
  })
  return Promise.race([importFile(file), stuck]).finally(() => clearTimeout(timer))
}
