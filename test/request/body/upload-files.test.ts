import { once } from 'node:events'
import { Worker } from 'node:worker_threads'
import { FromBody, Post } from 'fastify-endpoints'
import t, { type Test } from 'tap'
import { z } from 'zod'
import { listen } from '../../support/app.js'

const ON_DISK = 1_500_000

/** Gives a function that uploads so many bytes, and answers with what `use` makes of the file. */
async function uploader(t: Test, use: (file: File) => unknown) {
  @Post('/')
  class Upload {
    handle(@FromBody(z.file()) file: File) {
      return use(file)
    }
  }
  const { url } = await listen(t, { endpoints: [Upload], uploads: { tempDir: t.testdir() } })
  return async (size: number) =>
    (await fetch(url, { method: 'POST', body: new Blob([Buffer.alloc(size)]) })).json()
}

t.test("an upload of any size is one of Node's own files, and can be read through a Proxy", async (t) => {
  const upload = await uploader(t, async (file) => {
    const proxy = new Proxy(file, {})
    const read = [(await proxy.arrayBuffer()).byteLength, (await proxy.slice(1).text()).length + 1]
    return [Object.getPrototypeOf(file) === File.prototype, proxy.size, ...read]
  })
  for (const size of [100, 32 * 1024, 500_000, ON_DISK])
    t.strictSame(await upload(size), [true, size, size, size])
})

t.test(
  'an upload on disk, or a slice of one, cannot be posted to a worker, where reading it would abort',
  async (t) => {
    const worker = new Worker(
      `const { parentPort } = require('node:worker_threads')
     parentPort.on('message', async ({ blob }) => parentPort.postMessage((await blob.arrayBuffer()).byteLength))`,
      { eval: true, execArgv: [] },
    )
    t.teardown(() => worker.terminate())
    const upload = await uploader(t, async (file) => {
      const outcomes = []
      for (const blob of [
        file,
        file.slice(1),
        file.slice(1).slice(1),
        new Blob([await file.arrayBuffer()]),
      ]) {
        try {
          worker.postMessage({ blob })
          outcomes.push(...(await once(worker, 'message')))
        } catch {
          outcomes.push('refused')
        }
      }
      return outcomes
    })
    t.strictSame(await upload(100_000), [100_000, 99_999, 99_998, 100_000])
    t.strictSame(await upload(ON_DISK), ['refused', 'refused', 'refused', ON_DISK])
  },
)
