// Importing files one by one waits for the disk, and for the loader's thread, several times for each. So Node is
// first given a module that imports many of them, which it reads and compiles side by side. That module's first
// import throws, so none of them runs.
import { pathToFileURL } from 'node:url'

const STOP = 'data:text/javascript,throw 0'

/** Has Node read and compile some files, and what they import, without running any. */
export async function loadAhead(files: readonly string[]): Promise<void> {
  const urls = [STOP, ...files.map((file) => pathToFileURL(file).href)]
  const source = urls.map((url) => `import ${JSON.stringify(url)}`).join('\n')
  try {
    await import(/* @vite-ignore */ `data:text/javascript,${encodeURIComponent(source)}`)
  } catch {
    // A file's own fault is thrown again when that file is imported.
  }
}
