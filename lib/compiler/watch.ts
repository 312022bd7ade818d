import { readdirSync, watch, type FSWatcher } from 'node:fs'
import { basename, dirname, extname, join } from 'node:path'
import { isFolder } from '../startup/discover/folders.js'
import { isTypeScript } from '../startup/discover/scan.js'
import type { GenerateRequest } from './generate.js'

// An editor saves in several steps, and a checkout changes many files.
const SETTLE_MS = 100

/** Calls `run` now and after every change, one run at a time, until a signal. `run` gives the files it read. */
export async function watchSources(
  { folder, out }: GenerateRequest,
  run: () => Promise<readonly string[]>,
): Promise<void> {
  let watchers: FSWatcher[] = []
  let timer: NodeJS.Timeout | undefined
  let files: readonly string[] = []
  let running = Promise.resolve()

  const onChange = (path: string): void => {
    const matters =
      isTypeScript(path) ||
      /^tsconfig.*\.json$/.test(basename(path)) ||
      extname(path) === '' ||
      isFolder(path)
    if (!matters || path === out) return
    clearTimeout(timer)
    timer = setTimeout(() => void (running = running.then(runAndWatch)), SETTLE_MS)
  }
  // Folder by folder, since a recursive watch on Linux loses a file that an editor replaces.
  const rewatch = (): void => {
    const earlier = watchers
    const folders = new Set([...foldersUnder(folder), ...files.map(dirname), process.cwd()])
    watchers = [...folders]
      .filter(isFolder)
      .map((each) =>
        watch(each, (_event, name) => onChange(join(each, name ?? ''))).on('error', () => onChange(each)),
      )
    for (const watcher of earlier) watcher.close()
  }
  const runAndWatch = async (): Promise<void> => {
    rewatch()
    const read = await run()
    if (read.length > 0) files = read
    rewatch()
  }

  running = runAndWatch()
  await new Promise((stop) => ['SIGINT', 'SIGTERM'].forEach((signal) => process.once(signal, stop)))
  await running
  clearTimeout(timer)
  for (const watcher of watchers) watcher.close()
}

function foldersUnder(folder: string): string[] {
  const entries = isFolder(folder) ? readdirSync(folder, { withFileTypes: true }) : []
  const inner = entries.filter(
    (entry) => entry.isDirectory() && entry.name !== 'node_modules' && !entry.name.startsWith('.'),
  )
  return [folder, ...inner.flatMap(({ name }) => foldersUnder(join(folder, name)))]
}
