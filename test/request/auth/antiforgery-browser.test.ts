// Only in the long run, since it drives a browser.
// Chromium shows which posts a page can really make: a page on one local server posts to another.
import Fastify, { type FastifyInstance } from 'fastify'
import { Post } from 'fastify-endpoints'
import { chromium } from 'playwright-core'
import t from 'tap'
import { findProgram, skipWithout } from '../../example/support/programs.js'
import { listen } from '../../support/app.js'

const executablePath = findProgram(['chromium', 'chromium-browser'])

const form = (type: string) => `
  const frame = Object.assign(document.createElement('iframe'), { name: url })
  const form = Object.assign(document.createElement('form'), { action: url, method: 'post', enctype: '${type}', target: url })
  document.body.append(frame, form)
  form.submit()`
const post = (headers: object, mode = 'cors') =>
  `fetch(url, { method: 'POST', mode: '${mode}', headers: ${JSON.stringify(headers)}, body: new Blob(['{}']) }).catch(() => {})`

const posts: Record<string, string> = {
  urlencoded: form('application/x-www-form-urlencoded'),
  multipart: form('multipart/form-data'),
  textForm: form('text/plain'),
  ping: `Object.assign(document.body.appendChild(document.createElement('a')), { href: '#', ping: url }).click()`,
  beacon: `navigator.sendBeacon(url, 'a')`,
  untypedBeacon: `navigator.sendBeacon(url, new Uint8Array(1))`,
  report: `document.body.append(Object.assign(new Image(), { src: '/blocked.png' }))`,
  noBody: `fetch(url, { method: 'POST' }).catch(() => {})`,
  noType: post({}),
  oddCase: post({ 'content-type': 'TEXT/Plain ; a=application/json' }),
  comma: post({ 'content-type': 'text/plain;,application/json' }),
  droppedHeaders: post({ 'content-type': 'application/json', authorization: 'Token a' }, 'no-cors'),
  json: post({ 'content-type': 'application/json' }),
  jsonBeacon: `navigator.sendBeacon(url, new Blob(['{}'], { type: 'application/json' }))`,
  longerType: post({ 'content-type': 'text/plainer' }),
  token: post({ authorization: 'Token a' }),
}

await t.test(
  'a post from another origin is refused exactly if Chromium sent it with no preflight',
  { skip: skipWithout('Chromium', executablePath) },
  async (t) => {
    class Target {
      @Post('/{name}') handle() {}
    }
    const preflighted = new Set<string>()
    const statuses = new Map<string, number>()
    const headersSent = new Map<string, object>()
    let onAllAnswered: () => void
    const allAnswered = new Promise<void>((resolve) => (onAllAnswered = resolve))
    const before = (app: FastifyInstance) => {
      app.addContentTypeParser('*', (_request, _payload, done) => done(null))
      app.options('/:name', ({ url, headers }, reply) => {
        preflighted.add(url.slice(1))
        return reply
          .header('access-control-allow-origin', headers.origin)
          .header('access-control-allow-credentials', 'true')
          .header('access-control-allow-headers', 'authorization, content-type')
          .send()
      })
      app.addHook('onResponse', async ({ method, url, headers }, { statusCode }) => {
        if (method !== 'POST') return
        statuses.set(url.slice(1), statusCode)
        headersSent.set(url.slice(1), headers)
        if (statuses.size === Object.keys(posts).length) onAllAnswered()
      })
    }
    const { app, url } = await listen(t, { endpoints: [Target] }, { before })

    const site = Fastify().get('/', (_request, reply) =>
      reply
        .type('text/html')
        .header('content-security-policy', `img-src 'none'; report-uri ${url}/report`)
        .send('<body>'),
    )
    t.teardown(() => site.close())
    const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] })
    t.teardown(() => browser.close())
    const page = await browser.newPage()
    await page.goto(await site.listen({ host: '127.0.0.1', port: 0 }))
    for (const [name, script] of Object.entries(posts)) {
      await page.evaluate(`{ const url = '${url}/${name}'; ${script}; 0 }`)
    }
    await allAnswered

    t.strictSame(preflighted, new Set(['json', 'jsonBeacon', 'longerType', 'token']))
    const expected = Object.keys(posts).map((name) => [name, preflighted.has(name) ? 204 : 403])
    t.strictSame(Object.fromEntries(statuses), Object.fromEntries(expected))

    // Over plain HTTP, a browser sends the Sec-Fetch headers only to localhost.
    for (const [name, status] of expected) {
      const sent = Object.entries(headersSent.get(String(name))!)
      const headers = Object.fromEntries(sent.filter(([key]) => !/^sec-fetch-|^content-length$/.test(key)))
      const answer = await app.inject({ method: 'POST', url: `/${name}`, headers, payload: '{}' })
      t.equal(answer.statusCode, status, `${name}, with no Sec-Fetch headers`)
    }
  },
)
