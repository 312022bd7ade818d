import { readFileSync } from 'node:fs'
import { pathToFileURL } from 'node:url'

// A script that has run to its end is imported from the cache, far sooner than this.
const ENTRY_WAIT_MS = 1000

/** A file's exports. */
export function importFile(file: string): Promise<object> {
  return import(/* @vite-ignore */ pathToFileURL(file).href) as Promise<object>
}

/** The entry script's exports, or none if it awaits this very scan: its import would then never end. */
export async function importEntry(file: string): Promise<object> {
  if (!/\bexports?\b/.test(readFileSync(file, 'utf8'))) return {}
  let timer: NodeJS.Timeout | undefined
  const none = new Promise<object>((resolve) => (timer = setTimeout(resolve, ENTRY_WAIT_MS, {})))
  return Promise.race([importFile(file), none]).finally(() => clearTimeout(timer))
}
