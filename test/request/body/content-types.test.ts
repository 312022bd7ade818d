import { text as readText } from 'node:stream/consumers'
import type { FastifyInstance } from 'fastify'
import { AsParameters, FromBody, FromForm, Patch, Post, Put, RawBody, RouteOptions } from 'fastify-endpoints'
import t from 'tap'
import { z } from 'zod'
import { buildApp } from '../../support/app.js'
import { exactly } from '../../support/exactly.js'
import { JSON_TYPE, latin1, multipart, MULTIPART, post, URLENCODED } from './echo.js'

const XML = 'application/xml'
const Item = z.object({ count: z.int(), isNew: z.boolean() })
const Named = z.object({ name: z.string().min(2) })
const Lines = z.string().transform((text) => text.split('\n'))
const Png = z.file().mime(['image/png', 'image/gif']).max(5)

const show = async (file: File | undefined) =>
  file && { name: file.name, type: file.type, text: await file.text() }

class Signed {
  @RawBody() bytes!: Buffer
}

class Bodies {
  @Post('/text')
  text(@FromBody(z.string().max(9), { contentType: 'Text/Plain; charset=utf-8' }) text: string) {
    return { text }
  }

  @Post('/lines')
  lines(@FromBody(Lines.optional(), { contentType: ['text/*', JSON_TYPE] }) lines?: string[]) {
    return { lines }
  }

  @Post('/either')
  either(@FromBody(Item, { contentType: [JSON_TYPE, URLENCODED, 'multipart/form-data'] }) item: object) {
    return item
  }

  @Patch('/patch')
  patch(@FromBody(Named, { contentType: 'application/merge-patch+json' }) named: object) {
    return named
  }

  @Post('/parsed')
  parsed(@FromBody(Named, { contentType: [XML, 'application/x-bytes', 'text/x-stream'] }) named: object) {
    return named
  }

  @Post('/roomy')
  @RouteOptions({ bodyLimit: 500 })
  roomy(
    @FromBody(z.unknown(), { contentType: ['application/x-bytes', 'application/x-loop'] }) _value: unknown,
  ) {
    return {}
  }

  @Post('/beacon')
  beacon(
    @FromBody(z.preprocess((text) => ({ name: text }), Named), { contentType: 'text/plain' }) named: object,
  ) {
    return named
  }

  @Post('/file')
  file(@FromBody(z.file()) file: File) {
    return show(file)
  }

  @Put('/png')
  png(@FromBody(Png.optional()) file?: File) {
    return show(file)
  }

  @Post('/image')
  image(@FromBody(z.file(), { contentType: 'image/*' }) file: File) {
    return show(file)
  }

  @Post('/raw')
  raw(@AsParameters(Signed) { bytes }: Signed) {
    return { hex: bytes.toString('hex') }
  }

  @Post('/raw/json')
  rawJson(@RawBody() bytes: Buffer, @FromBody(Named, { contentType: [JSON_TYPE, XML] }) named: object) {
    return { hex: bytes.toString('hex'), named }
  }

  @Post('/raw/form')
  rawForm(@FromForm(Named) named: object, @RawBody() bytes: Buffer) {
    return { hex: bytes.toString('hex'), named }
  }
}

function addParsers(app: FastifyInstance) {
  app.addContentTypeParser(XML, { parseAs: 'string' }, (_request, xml, done) => {
    const name = /^<name>(.*)<\/name>$/.exec(xml as string)?.[1]
    if (name === undefined) done(Object.assign(new Error('Not XML.'), { statusCode: 400 }))
    else done(null, { name })
  })
  const options = { parseAs: 'buffer', bodyLimit: 10 } as const
  app.addContentTypeParser(/^application\/x-bytes/, options, async (_request: unknown, bytes: Buffer) => ({
    name: bytes.toString('hex'),
  }))
  app.addContentTypeParser('application/x-loop', async () => {
    const loop: unknown[] = []
    loop.push({ loop })
    return loop
  })
  app.addContentTypeParser('*', async (_request: unknown, stream: NodeJS.ReadableStream) => ({
    name: await readText(stream),
  }))
}

const app = await buildApp(
  t,
  { endpoints: [Bodies], uploads: { fileSize: 200 } },
  { before: addParsers, server: { bodyLimit: 150 } },
)
const send = post.bind(undefined, app)
const ok = (json: unknown) => ({ status: 200, json })
const refused = (status: number, detail: RegExp) => ({ status, json: { detail } })

t.test('a string schema takes text in its charset, and is held to its rules', async (t) => {
  const text = '5€ Zoë\r\n'
  t.strictSame(await send('/text', 'text/plain', text), ok({ text }))
  t.strictSame(await send('/text', 'text/plain', `\uFEFF${text}`), ok({ text }))
  t.strictSame(await send('/text', 'text/plain', Buffer.from(`\uFEFF${text}`, 'utf16le')), ok({ text }))
  t.strictSame(
    await send('/text', 'TEXT/PLAIN; charset="windows-1252"', latin1('5\x80 Zo\xeb\r\n')),
    ok({ text }),
  )
  t.match(await send('/text', 'text/plain', latin1('é')), refused(400, /not valid UTF-8/))
  t.match(await send('/text', 'text/plain; charset=klingon', 'a'), refused(415, /"klingon"/))
  t.match(await send('/text', 'text/plain', ''), refused(400, /body is required/))
  t.match(
    (await send('/text', 'text/plain', 'x'.repeat(10))).json.errors,
    exactly([{ in: 'body', path: '' }]),
  )
})

t.test('a range takes each type in it, and JSON beside it is still JSON', async (t) => {
  t.strictSame(await send('/lines', 'text/csv', '"a"\nb'), ok({ lines: ['"a"', 'b'] }))
  t.strictSame(await send('/lines', JSON_TYPE, '"a"'), ok({ lines: ['a'] }))
  t.strictSame(await send('/lines', 'text/csv', ''), ok({}))
  t.match(await send('/lines', XML, 'a'), refused(415, /Send it as text\/\* or application\/json/))
})

t.test('one endpoint takes JSON or a form, each by its own rules', async (t) => {
  const item = ok({ count: 2, isNew: false })
  t.strictSame(await send('/either', JSON_TYPE, '{"count":2,"isNew":false}'), item)
  t.strictSame(await send('/either', URLENCODED, 'count=2'), item)
  t.strictSame(await send('/either', MULTIPART, multipart(['name="count"', '2'])), item)
  const { json } = await send('/either', JSON_TYPE, '{"count":"2"}')
  t.match(json.errors, exactly([{ path: 'count' }, { path: 'isNew' }]))
  t.match(await send('/either', undefined, ''), refused(400, /body is required/))
})

t.test("the app's own parser gives the value, which is then validated", async (t) => {
  t.strictSame(await send('/parsed', XML, '<name>Zoë</name>'), ok({ name: 'Zoë' }))
  t.strictSame(
    await send('/parsed', `${XML}; charset=latin1`, latin1('<name>Zoë</name>')),
    ok({ name: 'Zoë' }),
  )
  t.strictSame(await send('/parsed', 'application/x-bytes', Buffer.from([0xff])), ok({ name: 'ff' }))
  t.strictSame(await send('/parsed', 'text/x-stream', 'Zoë'), ok({ name: 'Zoë' }))
  t.strictSame(await send('/beacon', 'text/plain', 'Zoë'), ok({ name: 'Zoë' }))
  t.match((await send('/parsed', XML, '<name>Z</name>')).json.errors, exactly([{ in: 'body', path: 'name' }]))
  t.match(await send('/parsed', XML, '<na'), refused(400, /Not XML/))
  t.match(await send('/parsed', XML, ''), refused(400, /body is required/))
  t.match(await send('/parsed', 'text/csv', 'ab'), refused(415, /is text\/csv/))
  t.match(await send('/roomy', 'application/x-loop', 'a'), refused(400, /128 levels/))
})

t.test("a route's limit goes before a parser's, and that before the server's", async (t) => {
  t.match(await send('/parsed', 'application/x-bytes', 'x'.repeat(11)), refused(413, /10 bytes/))
  t.strictSame(await send('/roomy', 'application/x-bytes', 'x'.repeat(500)), ok({}))
  t.match(await send('/roomy', 'application/x-bytes', 'x'.repeat(501)), refused(413, /500 bytes/))
  for (const [url, type] of [
    ['/text', 'text/plain'],
    ['/parsed', XML],
    ['/parsed', 'text/x-stream'],
    ['/raw', XML],
  ] as const) {
    t.match(await send(url, type, 'x'.repeat(151)), refused(413, /150 bytes/), type)
  }
})

t.test('a file is the whole body, of any type, within the limit of uploads', async (t) => {
  const text = 'x'.repeat(200)
  t.strictSame(await send('/file', 'Text/CSV; charset=utf-8', text), ok({ name: '', type: 'text/csv', text }))
  t.strictSame(await send('/file', JSON_TYPE, '{'), ok({ name: '', type: JSON_TYPE, text: '{' }))
  t.match(await send('/file', undefined, Buffer.from('a')), ok({ type: 'application/octet-stream' }))
  t.match(await send('/file', XML, `${text}x`), refused(413, /The file .* 200 bytes/))
  t.match(await send('/file', XML, ''), refused(400, /body is required/))

  const named = (header: string) => send('/file', XML, 'a', { 'content-disposition': header })
  t.equal((await named('attachment; filename="../é.xml"')).json.name, 'é.xml')
  t.equal((await named("attachment; filename*=UTF-8''%E8%A1%A8.xml")).json.name, '表.xml')
  t.match(await named('attachment; filename="a'), refused(400, /Content-Disposition/))
  t.match(await named("attachment; filename*=UTF-8''%E8"), refused(400, /Content-Disposition/))
})

t.test('.mime() and contentType narrow the types of a file', async (t) => {
  const put = async (type: string, payload: string) =>
    (await app.inject({ method: 'PUT', url: '/png', headers: { 'content-type': type }, payload })).statusCode
  const statuses = [
    put('image/gif', 'a'),
    put('image/jpeg', 'a'),
    put('image/png', '123456'),
    put('image/png', ''),
  ]
  t.strictSame(await Promise.all(statuses), [200, 415, 400, 204])
  t.match(await send('/image', 'image/jpeg', 'a'), ok({ type: 'image/jpeg' }))
  t.match(
    await send('/image', undefined, Buffer.from('a')),
    refused(415, /no Content-Type. Send it as image\/\*/),
  )
})

t.test('@RawBody gives the exact bytes, alone or beside the value', async (t) => {
  const cases = [
    ['/raw/json', JSON_TYPE, Buffer.from('\uFEFF{ "name" : "Zo\\u00eb" }\n', 'utf16le')],
    ['/raw/json', XML, Buffer.from('<name>Zoë</name>')],
    ['/raw/form', URLENCODED, Buffer.from('name=Zo%c3%AB&&')],
  ] as const
  for (const [url, type, bytes] of cases) {
    const hex = bytes.toString('hex')
    t.strictSame(await send(url, type, bytes), ok({ hex, named: { name: 'Zoë' } }), type)
    t.strictSame(await send('/raw', type, bytes), ok({ hex }))
  }
  t.strictSame(await send('/raw', JSON_TYPE, Buffer.from([0xff])), ok({ hex: 'ff' }))
  t.strictSame(await send('/raw', undefined, ''), ok({ hex: '' }))
  t.match(await send('/raw/form', MULTIPART, multipart(['name="name"', 'ab'])), refused(415, /urlencoded\.$/))
})

t.test('a 415 lists the types that are read, or the encodings, in its headers', async (t) => {
  const offers = async (method: 'POST' | 'PATCH' | 'PUT', url: string, headers: Record<string, string>) => {
    const answer = await app.inject({ method, url, headers, payload: '{}' })
    t.equal(answer.statusCode, 415)
    return Object.fromEntries(Object.entries(answer.headers).filter(([name]) => name.startsWith('accept')))
  }
  const json = { 'content-type': JSON_TYPE }
  const patch = 'application/merge-patch+json'
  t.strictSame(await offers('PATCH', '/patch', json), { accept: patch, 'accept-patch': patch })
  t.strictSame(await offers('POST', '/text', json), { accept: 'text/plain', 'accept-post': 'text/plain' })
  t.strictSame(await offers('PUT', '/png', json), { accept: 'image/png, image/gif' })
  for (const url of ['/lines', '/either', '/file', '/raw', '/raw/json']) {
    t.strictSame(await offers('POST', url, { ...json, 'content-encoding': 'br' }), {
      'accept-encoding': 'identity',
    })
  }
})

t.test('whatever a page may post with no preflight is refused from another site', async (t) => {
  const crossSite = { origin: 'https://other.example', 'sec-fetch-site': 'cross-site' }
  for (const url of ['/text', '/lines', '/either', '/beacon', '/file', '/raw', '/raw/form']) {
    for (const type of [undefined, 'text/plain', URLENCODED, MULTIPART]) {
      t.equal((await send(url, type, Buffer.from('a'), crossSite)).status, 403, `${url} ${type}`)
    }
  }
  t.equal((await send('/file', 'image/png', 'a', crossSite)).status, 200)
})

t.test("a type in the endpoint's range that none of the app's parsers takes is a 415", async (t) => {
  class Images {
    @Post('/') handle(@FromBody(Named, { contentType: 'image/*' }) named: object) {
      return named
    }
  }
  const before = (app: FastifyInstance) =>
    app.addContentTypeParser(/^image\/(?!gif)/, async () => ({ name: 'parsed' }))
  const app = await buildApp(t, { endpoints: [Images] }, { before })
  t.strictSame(await post(app, '/', 'image/png', 'a'), ok({ name: 'parsed' }))
  t.equal((await post(app, '/', 'image/gif', 'a')).status, 415)
})
