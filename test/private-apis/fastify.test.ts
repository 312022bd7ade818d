// What lib relies on in Fastify that its manual does not promise. Each test names the file to mend if it fails.
import dns from 'node:dns'
import type { IncomingMessage, Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import fastifySwagger from '@fastify/swagger'
import Fastify, { type FastifyInstance, type FastifyReply, type RouteOptions } from 'fastify'
import t from 'tap'

async function addChild(parent: FastifyInstance) {
  const children: FastifyInstance[] = []
  await parent.register(async (child) => void children.push(child))
  // In a list, since an instance that is awaited gives nothing.
  return children
}

/** What an object holds under one of Fastify's private symbols. */
function privately(owner: object, name: string) {
  const key = Object.getOwnPropertySymbols(owner).find(({ description }) => description === `fastify.${name}`)
  return Reflect.get(owner, key!)
}

t.test("scopes.ts: an instance's prototype is its parent, and the root's is no instance", async (t) => {
  const root = Fastify()
  const [child] = await addChild(root)
  t.ok(Object.getPrototypeOf(child) === root)
  t.equal(Object.getPrototypeOf(root).server, undefined)
})

t.test(
  'decorator.ts: a member that the root inherits reaches plugins, and can still be decorated',
  async (t) => {
    const root = Fastify()
    Object.setPrototypeOf(root, Object.assign(Object.create(Object.getPrototypeOf(root)), { member: 'ours' }))
    const [child] = await addChild(root)
    t.equal(Reflect.get(child!, 'member'), 'ours')
    root.decorate('member', 'theirs')
    t.equal(Reflect.get(child!, 'member'), 'theirs')
  },
)

t.test("own-answer.ts: Fastify answers and waits through a reply's own `send` and `then`", async (t) => {
  const calls: string[] = []
  const app = Fastify().addHook('onRequest', (_request, reply, done) => {
    const inherited: FastifyReply = Object.getPrototypeOf(reply)
    reply.send = (payload) => (calls.push('send'), inherited.send.call(reply, payload))
    // oxlint-disable-next-line unicorn/no-thenable -- a reply is one already
    reply.then = (...settlers) => (calls.push('then'), inherited.then.apply(reply, settlers))
    done()
  })
  app.get('/returned', async () => 'returned')
  app.get('/later', async (_request, reply) => (setImmediate(() => void reply.send('later')), reply))
  t.equal((await app.inject('/returned')).body, 'returned')
  t.equal((await app.inject('/later')).body, 'later')
  t.strictSame(calls, ['send', 'then', 'send'])
})

t.test(
  "contested.ts: a constraint's storage holds bit masks, and the last route that fits wins",
  async (t) => {
    const storage = () => {
      const masks = new Map<string, number>()
      const maskOf = (name: string) => masks.get(name) ?? 0
      return {
        set: (name: string, mask: number) => masks.set(name, mask),
        get: (key: string | IncomingMessage) =>
          typeof key === 'string'
            ? maskOf(key)
            : Array.from(String(key.headers.fits)).reduce((mask, name) => mask | maskOf(name), 0),
      }
    }
    const app = Fastify()
    app.addConstraintStrategy({
      name: 'letter',
      storage,
      deriveConstraint: (request: unknown) => request,
    } as never)
    for (const letter of 'abc') app.get('/', { constraints: { letter } }, () => letter)
    app.get('/', () => 'none')
    const answers = ['a', 'ab', 'ca', 'x'].map(
      async (fits) => (await app.inject({ url: '/', headers: { fits } })).body,
    )
    t.strictSame(await Promise.all(answers), ['a', 'b', 'c', 'none'])
  },
)

t.test('empty-body.ts: no parser runs once a preParsing hook has hidden the content type', async (t) => {
  const app = Fastify().post('/', ({ body }) => ({ body }))
  app.addHook('preParsing', async ({ raw }) => void (raw.headers['content-type'] = undefined))
  const headers = { 'content-type': 'application/json', 'content-length': '0' }
  t.equal((await app.inject({ method: 'POST', url: '/', headers })).body, '{}')
})

t.test("endpoint-routes.ts: a null reply serializer gives way to the route's own", async (t) => {
  const app = Fastify().setReplySerializer(() => '"of the app"')
  await app.register(async (child) => {
    child.setReplySerializer(null as never)
    child.get(
      '/',
      { schema: { response: { 200: {} } }, serializerCompiler: () => () => '"of the route"' },
      () => ({}),
    )
  })
  t.equal((await app.inject('/')).json(), 'of the route')
})

t.test(
  'serializers.ts: a function in place of a response schema reaches the compiler as it is',
  async (t) => {
    const response = { 200: () => '"exact"', '2xx': () => '"of the class"' }
    const app = Fastify().get<{ Params: { status: string } }>(
      '/:status',
      { schema: { response }, serializerCompiler: ({ schema }) => schema as () => string },
      ({ params }, reply) => reply.code(Number(params.status) as 200).send({}),
    )
    t.strictSame(
      [(await app.inject('/200')).json(), (await app.inject('/201')).json()],
      ['exact', 'of the class'],
    )
  },
)

t.test('unmatched.ts: `initialConfig` has `exposeHeadRoutes`, which its type leaves out', async (t) => {
  t.equal(Reflect.get(Fastify({ exposeHeadRoutes: false }).initialConfig, 'exposeHeadRoutes'), false)
})

t.test('query-guard.ts: a value with a malformed escape is passed on undecoded', async (t) => {
  const app = Fastify().get('/', ({ query }) => query)
  t.strictSame((await app.inject('/?a=caf%E9&b=1%+%C3%A9')).json(), { a: 'caf%E9', b: '1% %C3%A9' })
})

t.test('render.ts: @fastify/swagger needs three methods of an instance, and runs at once', async (t) => {
  const given = new Map<string, (argument?: unknown) => unknown>()
  const keep = (name: string, value: () => unknown) => given.set(name, value)
  const host = { addHook: keep, decorate: keep, getSchemas: () => ({}) }
  fastifySwagger(host as never, { openapi: {} }, () => {})
  given.get('onRoute')!({ method: 'GET', url: '/a', handler() {} } satisfies RouteOptions)
  given.get('onReady')!(() => {})
  t.hasProp((given.get('swagger')!() as { paths: object }).paths, '/a')
})

t.test('client/outputs.ts: @fastify/swagger gives a route with no schema a "Default Response"', async (t) => {
  const app = Fastify()
  await app.register(fastifySwagger, { openapi: {} })
  await app.get('/a', () => {}).ready()
  t.strictSame(app.swagger().paths!['/a']!.get!.responses, { 200: { description: 'Default Response' } })
})

t.test(
  'app-parser.ts: an instance keeps its parsers in a store that picks one for a content type',
  async (t) => {
    const fn = async () => 'parsed'
    const app = Fastify()
    app.addContentTypeParser(/^image\//, { parseAs: 'buffer', bodyLimit: 7 }, fn)
    const store = privately(app, 'contentTypeParser')
    t.strictSame({ ...store.getParser('image/png') }, { asString: false, asBuffer: true, bodyLimit: 7, fn })
    t.equal(store.getParser('video/mp4'), undefined)
    t.equal(store.existingParser('text/plain'), false, "Fastify's own does not count")
    app.addContentTypeParser('text/plain', fn)
    t.equal(store.existingParser('text/plain'), true)
  },
)

t.test(
  'reply-send.ts: `send` can be decorated, and a reply is marked while it sends what was thrown',
  async (t) => {
    const marks: boolean[] = []
    const app = Fastify()
    app.decorateReply('send', function (this: FastifyReply) {
      marks.push(privately(this, 'reply.isError'))
      this.hijack().raw.end()
      return this
    })
    app.get('/returned', async () => ({})).get('/thrown', () => Promise.reject({}))
    await app.inject('/returned')
    await app.inject('/thrown')
    t.strictSame(marks, [false, true])
  },
)

t.test(
  'servers.ts: the servers for further addresses of localhost are in a list by onListen',
  { skip: process.platform !== 'linux' && 'only Linux has a second loopback address' },
  async (t) => {
    // The machine's own `localhost` may have one address only.
    const addresses = ['127.0.0.1', '127.0.0.2'].map((address) => ({ address, family: 4 }))
    t.capture(dns, 'lookup', (host: string, ...rest: unknown[]) => {
      const [options, done] = rest.length > 1 ? rest : [{}, rest[0]]
      const found = host === 'localhost' ? addresses : [{ address: host, family: 4 }]
      const answer = (options as { all?: boolean }).all ? [found] : [found[0]!.address, 4]
      process.nextTick(done as () => void, null, ...answer)
    })
    const app = Fastify()
    t.teardown(() => app.close())
    const atListen = new Promise<Server[]>((resolve) =>
      app.addHook('onListen', async () => resolve([...privately(app, 'serverBindings')])),
    )
    await app.listen({ port: 0, host: 'localhost' })
    t.strictSame(
      (await atListen).map((server) => (server.address() as AddressInfo).address),
      ['127.0.0.2'],
    )
  },
)
