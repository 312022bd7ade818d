// Importing files one by one waits for the disk, and for the loader's thread, several times for each. So Node is
// first given a module that imports many of them, which it reads and compiles side by side. That module's first
// import throws, so none of them runs.
import { pathToFileURL } from 'node:url'
import { isAtLeast } from '../check/check-versions.js'

const STOP = 'data:text/javascript,throw 0'

/** Whether reading ahead is known to change nothing in this runtime. */
export function canLoadAhead({ node = '', bun, deno }: NodeJS.Dict<string>): boolean {
  // Older releases refuse to `require` an ES module that has been read and has yet to run.
  const hasFixIn = (major: number): boolean => isAtLeast(node, major, 20) && !isAtLeast(node, major + 1, 0)
  return !bun && !deno && (hasFixIn(20) || hasFixIn(22) || isAtLeast(node, 24, 4))
}

/** Has Node read and compile some files, and what they import, without running any. */
export async function loadAhead(files: readonly string[]): Promise<void> {
  if (!canLoadAhead(process.versions)) return
  const urls = files.map((file) => pathToFileURL(file).href)
  // Some loaders, such as oxc-node, let a `data:` module import no file. One file is enough to find that out.
  if (await loads(urls.slice(0, 1))) await loads(urls)
}

/** Whether Node got as far as running the first import. A file's own fault is thrown again when it is imported. */
async function loads(urls: readonly string[]): Promise<boolean> {
  const source = [STOP, ...urls].map((url) => `import ${JSON.stringify(url)}`).join('\n')
  const url = `data:text/javascript,${encodeURIComponent(source)}`
  return (await import(/* @vite-ignore */ url).catch((thrown: unknown) => thrown)) === 0
}
