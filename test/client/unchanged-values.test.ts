// What the client sends and receives is what the other side had, or else the call is refused.
import type { FastifyInstance } from 'fastify'
import {
  Delete,
  EndpointModule,
  FromCookie,
  FromForm,
  FromHeader,
  FromQuery,
  FromRoute,
  Get,
  Post,
  Produces,
  Results,
} from 'fastify-endpoints'
import { injectFetch } from 'fastify-endpoints/testing'
import t from 'tap'
import { z } from 'zod'
import { buildApp } from '../support/app.js'
import { loadClient } from './support/load-client.js'

const DATA = ['[1]', [1], 'null', null, '{"a":1}', { a: 1 }, '"quoted"', '12', 12, 'plain', '']
const Texts = z.array(z.string())

async function* events() {
  for (const data of DATA) yield { data }
}

class Api {
  @Get('/undeclared', { name: 'undeclared' }) undeclared() {
    return Results.events(events())
  }
  @Get('/untyped', { name: 'untyped' }) @Produces(200, { contentType: 'text/event-stream' }) untyped() {
    return Results.events(events())
  }
  @Get('/tags/{tags}', { name: 'tags' }) tags(@FromRoute('tags', Texts) tags: string[]) {
    return tags
  }
  @Get('/lists', { name: 'lists' }) lists(
    @FromHeader('x-list', Texts.optional()) header?: string[],
    @FromCookie('list', Texts.optional()) cookie?: string[],
    @FromQuery('list', Texts.meta({ explode: false }).optional()) query?: string[],
  ) {
    return header ?? cookie ?? query
  }
  @Get('/proofs/{digest}', { name: 'read' }) read(@FromRoute('digest', z.string()) digest: string) {
    return { digest }
  }
  @Delete('/proofs/{id}', { name: 'remove' }) remove(@FromRoute('id', z.int()) id: number) {
    return { id }
  }
  @Post('/settings', { name: 'settings' }) settings(
    @FromForm(z.object({ file: z.file().mime('application/json') })) { file }: { file: File },
  ) {
    return file.name
  }
}

@EndpointModule()
class ByHand {
  map(app: FastifyInstance) {
    app.put('/proofs/:key', { schema: { operationId: 'replace' } }, async ({ params }) => params)
  }
}

const app = await buildApp(t, { endpoints: [Api, ByHand], openapi: {}, compiler: false })
const document = app.swagger() as any
const { createClient } = await loadClient(t, document)
const api = createClient({ baseUrl: 'http://localhost', fetch: injectFetch(app) })

t.test("an event's text stays text, and other clients get no marks", async (t) => {
  for (const name of ['undeclared', 'untyped']) {
    const seen = []
    for await (const { data } of await api[name]().orThrow()) seen.push(data)
    t.strictSame(seen, DATA, name)
  }
  t.notMatch((await app.inject('/untyped')).body, ':text')
})

t.test('a list arrives as it was given, or is refused', async (t) => {
  t.strictSame(await api.tags({ path: { tags: ['a'] } }).orThrow(), ['a'])
  await t.rejects(api.tags({ path: { tags: ['a', 'b'] } }), { name: 'TypeError', message: /only one item/ })
  const list = ['a b', 'W/"c"']
  for (const input of [{ headers: { 'x-list': list } }, { cookies: { list } }, { query: { list } }])
    t.strictSame(await api.lists(input).orThrow(), list)
  for (const items of [[' a'], ['a '], ['a', ''], ['"a', 'b"']])
    await t.rejects(api.lists({ headers: { 'x-list': items } }), { message: /a header would change/ })
  for (const place of ['cookies', 'query'])
    await t.rejects(api.lists({ [place]: { list: [''] } }), { message: /only item .* is empty/ })
})

t.test('the document says that a list in a cookie has commas', async (t) => {
  const cookie = document.paths['/lists'].get.parameters.find((each) => each.in === 'cookie')
  t.hasStrict(cookie, { style: 'form', explode: false })
})

t.test("a method takes its route's own names, and those of the documented path", async (t) => {
  for (const path of [{ id: 7 }, { digest: 7 }]) t.strictSame(await api.remove({ path }).orThrow(), { id: 7 })
  t.strictSame(await api.replace({ path: { key: 'a' } }).orThrow(), { key: 'a' })
  await t.rejects(api.read({ path: { id: 7 } }), { message: /"digest" .* is missing/ })
})

t.test('a file whose type is JSON is sent as a file', async (t) => {
  const file = new File(['{}'], 'a.json', { type: 'application/json' })
  t.equal(await api.settings({ body: { file } }).orThrow(), 'a.json')
})
