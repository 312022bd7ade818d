// What clients and the specifications expect of an answer's headers: HEAD, CONNECT, charsets, sizes and JSON types.
import { createReadStream, openAsBlob, writeFileSync } from 'node:fs'
import { open } from 'node:fs/promises'
import { join } from 'node:path'
import { Readable } from 'node:stream'
import { setTimeout as delay } from 'node:timers/promises'
import {
  Connect,
  Context,
  FromRoute,
  Get,
  Head,
  NotFoundError,
  Produces,
  Results,
  type HttpContext,
} from 'fastify-endpoints'
import t from 'tap'
import { z } from 'zod'
import { buildApp, listen, mistakesOf, type LogLine } from '../support/app.js'
import { serveWithScope } from '../support/scoped-endpoint.js'
import { gate, httpRequest, rawClient, until } from '../support/sockets.js'
import { ask, protocols } from './support/protocols.js'
import { serveEveryWay, ways } from './support/ways.js'

async function* each<Item>(...items: Item[]) {
  yield* items
}

async function* failing() {
  await delay(10)
  yield await Promise.reject<string>(new NotFoundError())
}

for (const protocol of protocols) {
  t.test(`${protocol}: HEAD gets the status that a failing source gives GET`, async (t) => {
    const changed = join(t.testdir({ changed: 'ab' }), 'changed')
    const blob = await openAsBlob(changed)
    writeFileSync(changed, 'another length')
    const rows = {
      missing: [() => Results.file(createReadStream(`${changed}.missing`), { name: 'a.txt' }), 500],
      changed: [() => Results.file(blob), 500],
      ranged: [() => Results.file({ size: 2, read: failing }), 404],
      stream: [() => Results.stream(failing()), 404],
      node: [() => Readable.from(failing(), { objectMode: false }), 404],
      lines: [() => Results.lines(failing()), 404],
      response: [() => new Response(Readable.toWeb(Readable.from(failing())) as ReadableStream), 404],
      empty: [() => Results.stream(each()), 200],
    } as const
    const answers = Object.fromEntries(Object.entries(rows).map(([name, [make]]) => [name, make]))
    const { url, scopes } = await serveEveryWay(t, protocol, answers)
    for (const [name, [, status]] of Object.entries(rows)) {
      const lines = ways.flatMap((way) => [`GET /${way}/${name}`, `HEAD /${way}/${name}`])
      const got = await Promise.all(lines.map((line) => ask(protocol, url, line).answer))
      const isWrong = ({ status: sent, headers }) => sent !== status || headers['content-disposition']
      t.strictSame(
        lines.filter((_, index) => isWrong(got[index]!)),
        [],
        name,
      )
    }
    await until(() => scopes.open === 0)
  })
}

t.test('a client that leaves while HEAD waits for a source is no failure', async (t) => {
  const asked = gate()
  const source = new Readable({ read: () => asked.open() })
  const { url, events, errors } = await serveWithScope(t, () => Results.stream(source))
  const { leave } = ask('HTTP/1.1', url, 'HEAD /')
  await asked.opened
  leave()
  await until(() => events.length > 0)
  t.strictSame([source.destroyed, errors()], [true, []])
})

t.test(
  'a header that cannot be sent after HEAD has waited is logged, and breaks the connection',
  async (t) => {
    class Broken {
      @Head('/') head(@Context() { reply }: HttpContext) {
        reply.header('x-name', 'a\nb')
        return Results.stream(each('a'))
      }
    }
    const logs: LogLine[] = []
    const { url } = await listen(t, { endpoints: [Broken] }, { logs })
    t.hasStrict(await ask('HTTP/1.1', url, 'HEAD /').answer, { status: 0, looksWhole: false })
    t.match(logs.find(({ err }) => err)!.err!.message, /Invalid character in header/)
  },
)

t.test('text that we encode says its charset, and bytes do not', async (t) => {
  const text = 'Zoë €'
  const bytes = Buffer.from(text)
  const UTF8 = 'text/csv; charset=utf-8'
  const web = (chunk: unknown) => Readable.toWeb(Readable.from([chunk])) as ReadableStream
  const rows: [answer: (given: any) => unknown, type: string][] = [
    [() => Results.file(text, { type: 'text/csv' }), UTF8],
    [() => Results.file(text).header('content-type', 'text/csv'), UTF8],
    [() => Results.file(text, { type: 'image/svg+xml' }), 'image/svg+xml; charset=utf-8'],
    [() => Results.file(each(text), { type: 'text/csv' }), UTF8],
    [() => Results.stream(each(text), 'text/csv'), UTF8],
    [() => Results.stream(web(text), 'text/csv'), UTF8],
    [
      () => Results.stream(Readable.from([bytes], { objectMode: false }).setEncoding('utf8'), 'text/csv'),
      UTF8,
    ],
    [() => Results.ok(text).header('content-type', 'text/csv'), UTF8],
    [() => Results.text(text).header('content-type', 'text/csv'), UTF8],
    [({ reply }) => (reply.type('text/csv'), text), UTF8],
    [({ reply }) => (reply.type('text/csv'), each(text)), UTF8],
    [() => Results.file(text, { type: 'text/csv;charset=UTF-8' }), 'text/csv;charset=UTF-8'],
    [() => Results.file(bytes, { type: 'text/csv' }), 'text/csv'],
    [() => Results.stream(each(bytes), 'text/csv'), 'text/csv'],
    [() => Results.stream(web(bytes), 'text/csv'), 'text/csv'],
  ]
  let answer = rows[0]![0]
  const { url } = await serveWithScope(t, (given) => answer(given))
  const asJson = { method: 'POST', body: '{}', headers: { 'content-type': 'application/json' } }
  for (const [make, type] of rows) {
    answer = make
    const got = await Promise.all([{}, { method: 'HEAD' }, asJson].map((init) => fetch(url, init)))
    const seen = await Promise.all(got.map(async (it) => [it.headers.get('content-type'), await it.text()]))
    t.strictSame(
      seen,
      [
        [type, text],
        [type, ''],
        [type, text],
      ],
      String(make),
    )
  }
  answer = rows[0]![0]
  const part = await fetch(url, { headers: { range: 'bytes=0-1' } })
  t.strictSame([part.status, part.headers.get('content-type')], [206, UTF8])
})

t.test('a 2xx answer to CONNECT has neither a length nor chunks', async (t) => {
  const seen = gate()
  const answers = {
    text: () => 'ab',
    json: () => ({ a: 1 }),
    empty: () => Results.ok(),
    blob: () => new Blob(['ab']),
    stream: () => each('a', 'b'),
    refused: () => Results.forbidden(),
    async *broken() {
      yield 'start'
      await seen.opened
      throw new Error('The disk failed.')
    },
  }
  class Tunnel {
    @Connect('/{name}') open(@FromRoute('name', z.string()) name: string) {
      return answers[name]()
    }
  }
  const { port } = await listen(t, { endpoints: [Tunnel] })
  const answerTo = async (name: string) => {
    const client = await rawClient(port, httpRequest(`CONNECT /${name}`))
    await client.closed
    const [head, body] = client.received.split('\r\n\r\n')
    return [head!.split(' ')[1], /content-length|transfer-encoding/i.test(head!), body]
  }
  for (const [name, body] of Object.entries({
    text: 'ab',
    json: '{"a":1}',
    empty: '',
    blob: 'ab',
    stream: 'ab',
  }))
    t.strictSame(await answerTo(name), ['200', false, body], name)
  t.match(await answerTo('refused'), ['403', true])

  const client = await rawClient(port, httpRequest('CONNECT /broken'))
  await until(() => client.received.includes('start'))
  seen.open()
  t.equal(await client.closed, true, 'one that is cut short ends in a reset')
})

t.test('{ size, read } serves ranges of a file beyond 4 GiB, and opens nothing for a 304', async (t) => {
  const size = 5 * 1024 ** 3
  const path = join(t.testdir(), 'sparse')
  const file = await open(path, 'w')
  await file.write('the end', size - 7)
  await file.close()
  const asked: object[] = []
  const read = async (range) => (asked.push(range), createReadStream(path, range))
  const { url } = await serveWithScope(t, () => Results.file({ size, read }, { etag: 'a' }))
  const part = await fetch(url, { headers: { range: 'bytes=-7' } })
  t.strictSame(
    [part.status, part.headers.get('content-range'), await part.text()],
    [206, `bytes ${size - 7}-${size - 1}/${size}`, 'the end'],
  )
  t.equal((await fetch(url, { method: 'HEAD' })).headers.get('content-length'), String(size))
  t.equal((await fetch(url, { headers: { 'if-none-match': '"a"' } })).status, 304)
  t.strictSame(asked, [
    { start: size - 7, end: size - 1 },
    { start: 0, end: 0 },
  ])
})

t.test('a read that gives other than the bytes asked for never looks whole', async (t) => {
  let size = 0
  const { app, errors } = await serveWithScope(t, () => Results.file({ size, read: () => each('', 'é') }))
  const answers: unknown[] = []
  for (size of [0, 2, 1, 3, -1])
    answers.push(await app.inject('/').then((it) => (it.statusCode === 200 ? it.body : it.statusCode)))
  t.strictSame(answers, ['', 'é', 500, 500, 500])
  t.match(
    errors().map(({ err }) => err!.message),
    [/more bytes than the 1/, /fewer bytes than the 3/, /whole number of bytes/],
  )
})

const [BRIEF, FULL] = ['application/vnd.brief+json', 'application/vnd.full+json']
const Brief = z.object({ id: z.int() })

t.test("among a status's JSON types, the answer's own chooses its schema", async (t) => {
  const user = { id: 1, name: 'first', passwordHash: 'secret' }
  let answer: (given: any) => unknown
  const { app } = await serveWithScope(t, (given) => answer(given), {
    options: { openapi: {} },
    decorators: [
      Produces(200, z.string(), { contentType: 'application/vnd.name+json' }),
      Produces(200, Brief.extend({ name: z.string() }), { contentType: `${FULL}; v=2` }),
      Produces(200, Brief, { contentType: BRIEF }),
    ] as ClassDecorator[],
  })
  const rows: [typeof answer, string, string][] = [
    [() => user, BRIEF, '{"id":1}'],
    [() => Results.ok(user).header('content-type', FULL.toUpperCase()), FULL, '{"id":1,"name":"first"}'],
    [({ reply }) => reply.type(FULL).send(user), FULL, '{"id":1,"name":"first"}'],
    [({ reply }) => reply.send(user), 'application/json', '{"id":1}'],
    [
      () => Results.ok('first').header('content-type', 'application/vnd.name+json'),
      'application/vnd.name+json',
      '"first"',
    ],
  ]
  for (const [make, type, body] of rows) {
    answer = make
    t.hasStrict(await app.inject('/'), { headers: { 'content-type': `${type}; charset=utf-8` }, body })
  }
  for (answer of [() => Results.ok({ id: 1 }).header('content-type', FULL), () => 'first'])
    t.equal((await app.inject('/')).statusCode, 500)
  t.match((await app.inject('/docs/json')).json().paths['/'].get.responses[200].content, {
    [BRIEF]: { schema: { required: ['id'] } },
    [`${FULL}; v=2`]: { schema: { required: ['id', 'name'] } },
  })
})

t.test(
  'JSON types of one status all have a schema or none has, and differ in more than parameters',
  async (t) => {
    class Wrong {
      @Get('/a') @Produces(200, Brief) @Produces(200, { contentType: FULL }) a() {
        return { id: 1 }
      }
      @Get('/b') @Produces(200, Brief) @Produces(200, Brief, { contentType: 'application/json; v=2' }) b() {
        return { id: 1 }
      }
    }
    t.match(await mistakesOf(t, { endpoints: [Wrong] }), [
      { message: /Wrong.a: only some/ },
      { message: /Wrong.b: it has two/ },
    ])
    class Open {
      @Get('/') @Produces(200, { contentType: BRIEF }) @Produces(200, { contentType: FULL }) get() {
        return { id: 1 }
      }
    }
    const app = await buildApp(t, { endpoints: [Open], openapi: {} })
    t.strictSame((await app.inject('/docs/json')).json().paths['/'].get.responses[200].content, {
      [BRIEF]: { schema: {} },
      [FULL]: { schema: {} },
    })
  },
)
