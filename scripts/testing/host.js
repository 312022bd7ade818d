// Runs test files one after another in this process, each as a subtest: node host.js <timeout in seconds> <file...>
// Loading tap, Fastify and the package takes longer than most files' tests do.
import { register } from 'node:module'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
// Node loads these sooner before it has a loader to ask.
import 'fastify'
import 'zod'

const [timeout, ...files] = process.argv.splice(2)
// tap names its folders after the arguments, so it is loaded once they are gone.
const { default: root } = await import('tap')
// It is registered before the loader, so that the loader compiles the source that it gives.
if (process.env.COUNTS_SOURCE) register('../coverage/counting-sources.js', import.meta.url)
await import('@oxc-node/core/register')
register('./own-tap.js', { parentURL: import.meta.url, data: import.meta.resolve('tap') })

for (const file of files) {
  // The plugin looks at the script that Node was started with.
  process.argv = [process.execPath, resolve(file)]
  await root.test(file, { timeout: timeout * 1000 }, async (t) => {
    globalThis.testOfFile = t
    await import(pathToFileURL(file).href)
  })
  // What a failed test left behind must not fail the next file.
  if (!root.passing()) break
}
