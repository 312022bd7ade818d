// Only in the long run, since it drives a browser.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { transform } from 'esbuild'
import { chromium } from 'playwright-core'
import t from 'tap'
import type * as generated from '../../example-app/api.js'
import { repository } from '../support/folders.js'
import { password } from './support/client.js'
import { findProgram, skipWithout } from './support/programs.js'
import { sharedServer } from './support/shared-server.js'

/** The client's exports, as the page has them. */
declare const client: typeof generated

const executablePath = findProgram(['chromium', 'chromium-browser'])
const skip = skipWithout('Chromium', executablePath)

await t.test('in Chromium the client logs in, follows events, uploads and downloads', { skip }, async (t) => {
  const { url, errorLines } = await sharedServer()
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] })
  t.teardown(() => browser.close())
  const page = await browser.newPage()
  await page.goto(`${url}/docs`)
  const source = readFileSync(join(repository, 'example-app/api.ts'), 'utf8')
  const { code } = await transform(source, { loader: 'ts', format: 'iife', globalName: 'client' })
  await page.addScriptTag({ content: code })

  const streamEnded = page.waitForEvent('requestfailed', {
    predicate: (request) => request.url().endsWith('/events'),
    timeout: 0,
  })
  const seen = await page.evaluate(async (password) => {
    // With no baseUrl, the page calls its own origin.
    const anonymous = client.createClient()
    const body = { email: 'user@example.com', password }
    await anonymous.signUp({ body }).orThrow()
    const { token } = await anonymous.logIn({ body }).orThrow()
    const api = client.createClient({ headers: { authorization: `Bearer ${token}` } })

    const stream = await api.watchTodos().orThrow()
    const { id: todoId } = await api.createTodo({ body: { title: 'Café ☕' } }).orThrow()
    const events = []
    for await (const { event, data } of stream) {
      events.push([event, data.title, data.done])
      if (data.done) break
      await api.updateTodo({ path: { id: todoId }, body: { done: true } }).orThrow()
    }

    const file = new File([new Uint8Array([0, 13, 10, 255])], 'reçu.png', { type: 'image/png' })
    const { id, name, type } = await api.uploadAttachment({ path: { todoId }, body: { file } }).orThrow()
    const download = await api.downloadAttachment({ path: { todoId, id } }).orThrow()
    const refusal = await anonymous
      .listTodos()
      .orThrow()
      .catch((error: unknown) => error instanceof client.ApiError && error.status)
    return { events, name, type, bytes: [...new Uint8Array(await download.arrayBuffer())], refusal }
  }, password)

  t.strictSame(seen, {
    events: [
      ['created', 'Café ☕', false],
      ['updated', 'Café ☕', true],
    ],
    name: 'reçu.png',
    type: 'image/png',
    bytes: [0, 13, 10, 255],
    refusal: 401,
  })
  t.equal((await streamEnded).failure()?.errorText, 'net::ERR_ABORTED', 'leaving the loop ends the request')
  t.strictSame(errorLines(), [])
})
