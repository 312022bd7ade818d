import { createReadStream } from 'node:fs'
import { Readable } from 'node:stream'
import { setImmediate as tick, setTimeout as delay } from 'node:timers/promises'
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib'
import contentDisposition from 'content-disposition'
import { NotFoundError, Results } from 'fastify-endpoints'
import t from 'tap'
import { serveWithScope } from '../support/scoped-endpoint.js'
import { gate, httpRequest, rawClient, until } from '../support/sockets.js'

t.test('any file name arrives whole, and stays inside its header', async (t) => {
  let name = ''
  const { url } = await serveWithScope(t, () => Results.file('content', { name, type: 'text/csv' }))
  for (name of ['plain.csv', 'résumé.pdf', '報告 😀.txt', 'a"b;c.txt', 'a\r\nx-evil: 1', '100%20.txt']) {
    const { headers } = await fetch(url)
    const header = headers.get('content-disposition')!
    t.equal(contentDisposition.parse(header).parameters.filename, name)
    t.match(header, /^attachment; [ -~]+$/)
    t.equal(headers.get('x-evil'), null)
  }
  name = '../a\\b\ud800'
  t.equal(
    contentDisposition.parse((await fetch(url)).headers.get('content-disposition')!).parameters.filename,
    '.._a_b\ufffd',
  )
})

t.test('every kind of source is sent whole, and the scope ends after it', async (t) => {
  async function* pieces() {
    yield 'a'
    yield ''
    await tick()
    yield Buffer.from('b')
  }
  const sources = [
    () => pieces(),
    () => Readable.from(pieces()),
    () => new Blob(['ab']).stream(),
    () => Results.stream(pieces(), 'text/plain'),
    () => Results.file(new File(['ab'], 'a.txt')),
  ]
  for (const source of sources) {
    const { url, events } = await serveWithScope(t, source)
    t.equal(await (await fetch(url)).text(), 'ab')
    await until(() => events.length > 0)
    t.strictSame(events, ['disposed'])
  }
})

t.test(
  'a download is read only as fast as the client reads, and closed before the scope when it leaves',
  async (t) => {
    let chunks = 0
    const { port, events } = await serveWithScope(t, async function* ({ events }) {
      try {
        for (; chunks < 10_000; chunks++) yield Buffer.alloc(65_536)
      } finally {
        await tick()
        events.push('closed')
      }
    })
    const client = await rawClient(port, httpRequest('GET /'))
    client.socket.pause()
    for (let seen = -1; seen !== chunks; await delay(100)) seen = chunks
    t.ok(chunks < 1000, `only the socket's buffers were filled (${chunks} chunks)`)
    t.strictSame(events, [])
    client.socket.destroy()
    await until(() => events.length === 2)
    t.strictSame(events, ['closed', 'disposed'])
  },
)

t.test('a stream that fails midway breaks the connection instead of ending as if whole', async (t) => {
  for (const last of [
    () => Promise.reject(new Error('disk')),
    () => Promise.reject(undefined),
    async () => ({ not: 'bytes' }),
  ]) {
    const seen = gate()
    const { url, events } = await serveWithScope(t, async function* () {
      yield 'start'
      await seen.opened
      yield await last()
    })
    const response = await fetch(url)
    seen.open()
    await t.rejects(response.text())
    await until(() => events.length > 0)
  }
})

t.test('a stream that fails before its first byte is answered from the error table', async (t) => {
  const missing = await serveWithScope(t, async () => {
    const result = Results.file(createReadStream(new URL('no-such-file', import.meta.url)), { name: 'a.txt' })
    await delay(20)
    return result
  })
  const response = await fetch(missing.url)
  t.strictSame([response.status, response.headers.get('content-disposition')], [500, null])
  const refused = await serveWithScope(t, async function* () {
    yield await Promise.reject(new NotFoundError())
  })
  t.equal((await fetch(refused.url)).status, 404)
})

t.test('HEAD closes a stream instead of reading it', async (t) => {
  const source = new Readable({ read() {} })
  const { url, events } = await serveWithScope(t, () => Results.stream(source, 'video/mp4'))
  t.equal((await fetch(url, { method: 'HEAD' })).headers.get('content-type'), 'video/mp4')
  await until(() => events.length > 0)
  t.ok(source.destroyed)
})

t.test('a Response keeps its Content-Encoding unless its body has been decoded', async (t) => {
  let response: Response
  const { app } = await serveWithScope(t, () => response)
  const codingOf = async (body: Buffer, coding: string) => {
    response = new Response(new Uint8Array(body), { headers: { 'content-encoding': coding } })
    return (await app.inject('/')).headers['content-encoding']
  }
  const encoders: [string, (plain: Buffer) => Buffer][] = [
    ['gzip', gzipSync],
    ['x-gzip', gzipSync],
    ['deflate', deflateSync],
    ['deflate', deflateRawSync],
    ['br', brotliCompressSync],
    ['gzip, br', (plain) => brotliCompressSync(gzipSync(plain))],
    ['zstd', (plain) => Buffer.concat([Buffer.from('28b52ffd', 'hex'), plain])],
  ]
  for (const text of ['{"hello":"world"}', '<!doctype html><p>'.repeat(500)]) {
    const plain = Buffer.from(text)
    for (const [coding, encode] of encoders) {
      const got = [await codingOf(encode(plain), coding), await codingOf(plain, coding)]
      t.strictSame(got, [coding, undefined], coding)
    }
  }
})

t.test('a source that is no stream is a logged 500 that says what is allowed', async (t) => {
  const { app, errors } = await serveWithScope(t, () => Results.stream({} as never))
  t.equal((await app.inject('/')).statusCode, 500)
  t.match(errors()[0], { err: { message: /must be text, bytes, a Blob, a stream or an async iterable/ } })
})

t.test('a source that is not sent is closed, and its failure to close harms nothing', async (t) => {
  const { app, events, errors } = await serveWithScope(t, ({ reply, events }) => {
    reply.send('instead')
    const iterator = {
      next: async () => ({ value: 'unsent' }),
      async return() {
        events.push('closed')
        throw new Error('It cannot close.')
      },
    }
    return Results.stream({ [Symbol.asyncIterator]: () => iterator })
  })
  t.equal((await app.inject('/')).body, 'instead')
  await tick()
  t.strictSame(events.toSorted(), ['closed', 'disposed'])
  t.strictSame(errors(), [])
})
