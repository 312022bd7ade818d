import { injectFetch } from 'fastify-endpoints/testing'
import t from 'tap'
import { buildApp } from '../support/app.js'
import corners from './support/corners.js'
import { loadClient } from './support/load-client.js'

const app = await buildApp(t, corners)
const { createClient } = await loadClient(t, app.swagger())
const fetch = injectFetch(app)
const api = createClient({ baseUrl: new URL('http://localhost'), fetch })
const image = new File(['png'], 'a.png')

t.test("an event's data has the type that its schema gives, however the text looks", async (t) => {
  const expected = {
    undeclared: [{ id: 1 }, 'text'],
    bigints: ['9007199254740993'],
    digits: ['9007199254740993'],
    words: ['1', 'true'],
    mixed: ['12', [1], null],
    numbers: ['12', 12],
  }
  for (const [name, data] of Object.entries(expected)) {
    const seen = []
    for await (const event of await api[name]().orThrow()) seen.push(event.data)
    t.strictSame(seen, data, name)
  }
})

t.test('a catch-all value may be empty, unless that could be the path of another route', async (t) => {
  for (const path of ['', '/', 'a//b/']) t.strictSame(await api.file({ path: { path } }).orThrow(), { path })
  await t.rejects(api.file(), { message: /missing or empty/ })
  await t.rejects(api.page({ path: { path: '' } }), { message: /missing or empty/ })
})

t.test('names that every object inherits are names like any other', async (t) => {
  const input = { path: { constructor: 'a' }, query: { valueOf: [1, 2] } }
  t.strictSame(await api.toString(input).orThrow(), { name: 'a', ids: [1, 2] })
  await t.rejects(api.toString({ path: {} }), { message: /"constructor" .* is missing/ })
})

t.test('a download of a text type is a Blob with its very bytes', async (t) => {
  t.strictSame([...new Uint8Array(await (await api.report().orThrow()).arrayBuffer())], [0xe4])
  t.type(await api.table({ query: { name: 'a.csv' } }).orThrow(), Blob)
  t.equal(await api.table().orThrow(), 'a,b')
})

t.test('an empty list is refused where the server would use a default in its place', async (t) => {
  t.strictSame(await api.tags({ query: { tags: ['a'] }, body: { tags: ['b'] } }).orThrow(), ['a', 'b'])
  for (const input of [{ query: { tags: [] }, body: {} }, { body: { tags: [] } }])
    await t.rejects(api.tags(input), { message: /"tags" cannot be sent empty/ })
})

t.test('a value that JSON would change is refused', async (t) => {
  await t.rejects(api.due({ body: { at: new Date(NaN) } }), { message: '"at" is Invalid Date.' })
  await t.rejects(api.photo({ body: { image }, headers: { 'content-type': 'application/json' } }), {
    message: '"image" is a file, which JSON cannot hold.',
  })
})

t.test('shared headers may be a Headers, and their content type spoils no form or empty body', async (t) => {
  const headers = new Headers({ 'content-type': 'application/json', 'x-tenant': 'a' })
  const sent: unknown[] = []
  const client = createClient({
    headers,
    fetch: (url: string, init: RequestInit) => (
      sent.push([...new Headers(init.headers).keys()]),
      fetch(url, init)
    ),
  })
  t.strictSame(await client.photo({ body: { image } }).orThrow(), { name: 'a.png' })
  t.strictSame(await client.private({ query: { key: 'a' } }).orThrow(), { isIn: true })
  t.strictSame(sent, [['content-type', 'x-tenant'], ['x-tenant']])
})

t.test('a hand-written route takes any query, and may answer with a string', async (t) => {
  t.equal(await api.getGreeting().orThrow(), 'Hello')
  t.strictSame(await api.getEchoByPath({ path: { '*': '' }, query: { a: 1 } }).orThrow(), {
    params: { '*': '' },
    query: { a: '1' },
  })
})

t.test(
  'an error says why: the detail of an unlisted problem, or that a browser hides a redirect',
  async (t) => {
    const answering = (response: Response) => createClient({ fetch: async () => response }).getGreeting()
    await t.rejects(answering(Response.json({ detail: 'Slow down.' }, { status: 429 })), {
      message: 'GET /greeting answered 429, which the API does not list: Slow down.',
    })
    await t.rejects(answering(Object.defineProperty(Response.error(), 'type', { value: 'opaqueredirect' })), {
      name: 'ApiError',
      message: 'GET /greeting answered 0, a redirect that the browser hides from the page.',
    })
  },
)

t.test('a security scheme is documented under a name that OpenAPI allows', async (t) => {
  t.hasStrict(app.swagger(), {
    paths: { '/private': { post: { security: [{ API_key: [] }] } } },
    components: { securitySchemes: { API_key: { name: 'key' } } },
  })
})

t.test("a list is joined as a hand-written route's style says", async (t) => {
  const input = { query: { ids: ['a', 'b'] } }
  t.strictSame(await api.getSpaceDelimited(input).orThrow(), { ids: 'a b' })
  t.strictSame(await api.getPipeDelimited(input).orThrow(), { ids: 'a|b' })
})

t.test('a hand-written route with no schema for a success may answer with any success', async (t) => {
  t.hasStrict(await api.postUnsaid(), { status: 201, body: { id: 1 } })
  t.hasStrict(await api.getErrorsOnly(), { status: 200, body: { id: 1 } })
})

t.test('an API key that the endpoint also binds is sent once', async (t) => {
  t.strictSame(await api.key({ query: { key: 'a' } }).orThrow(), { key: 'a' })
})
