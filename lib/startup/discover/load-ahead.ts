// Importing files one by one waits for the disk, and for the loader's thread, several times for each. So Node is
// first given a module that imports many of them, which it reads and compiles side by side. That module's first
// import throws, so none of them runs.
import { pathToFileURL } from 'node:url'

const STOP = 'data:text/javascript,throw 0'
// Older releases refuse to `require` an ES module that has been read and has yet to run.
const FIRST_SAFE_MINORS: Readonly<Record<string, number>> = { 20: 20, 22: 20, 24: 4 }
const FIRST_SAFE_MAJOR = 25

/** Whether reading ahead is known to change nothing in this runtime. */
export function canLoadAhead({ node, bun, deno }: NodeJS.Dict<string>): boolean {
  const [major, minor] = node!.split('.').map(Number) as [number, number]
  return !bun && !deno && (major >= FIRST_SAFE_MAJOR || minor >= (FIRST_SAFE_MINORS[major] ?? Infinity))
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
