// Only in the long run, since it starts many processes.
// Each test changes a copy of Fastify as a later version might. The app must then give a safe answer, or stop and say why.
import dns from 'node:dns'
import { once } from 'node:events'
import { ServerResponse } from 'node:http'
import { connect } from 'node:http2'
import { text } from 'node:stream/consumers'
import type { FastifyInstance } from 'fastify'
import { Connect, endpointsPlugin, FromBody, Get, Post, Produces, Results } from 'fastify-endpoints'
import t, { type Test } from 'tap'
import { z } from 'zod'
import { buildApp } from '../support/app.js'
import { requirePatched, type Patch } from './patched.js'

class Users {
  @Get('/user') @Produces(200, z.object({ name: z.string() })) read() {
    return { name: 'Ann', secret: 1 }
  }
  @Get('/user/{id:int}') byId() {}
  @Get('/user/{name:alpha}') byName() {}
  @Post('/csv') add(@FromBody(z.array(z.string()), { contentType: 'text/csv' }) _cells: string[]) {}
  @Post('/file') upload(@FromBody(z.file().optional()) _file?: File) {}
  @Post('/ping') ping() {}
}

const renamed = (name: string): Patch => ['lib/symbols.js', `'fastify.${name}'`, "'fastify.other'"]

async function start(t: Test, patches: Patch[], { server = {}, options = {}, isNested = false } = {}) {
  const logs: string[] = []
  const logger = { level: 'warn', stream: { write: (line: string) => logs.push(line) } }
  const app: FastifyInstance = requirePatched(
    t,
    'fastify',
    ...patches,
  )({ logger, pluginTimeout: 0, ...server })
  t.teardown(() => app.close())
  app.setReplySerializer((payload) => JSON.stringify(payload))
  app.addContentTypeParser('text/csv', { parseAs: 'string' }, async (_request, body) => body.split(','))
  app.addHook('onRequest', async ({ headers }, reply) => headers.deny && reply.send(Results.forbidden()))
  const map = async (scope: FastifyInstance) => {
    await scope.register(endpointsPlugin, { endpoints: [Users], openapi: false, ...options })
  }
  await (isNested ? app.register(map) : map(app))
  await app.ready()
  return { app, logs }
}

const saying = (what: string) => RegExp(`ME049: fastify \\d+\\.\\d+\\.\\d+\\S* no longer ${what}`)

t.test('the app works on a copy that is not changed', async (t) => {
  const { app, logs } = await start(t, [], { isNested: true })
  t.strictSame((await app.inject('/user')).json(), { name: 'Ann' })
  t.equal((await app.inject({ url: '/user', headers: { deny: '1' } })).statusCode, 403)
  t.strictSame(logs, [])
})

const stops: Record<string, Patch[]> = {
  'lets setReplySerializer': [
    ['fastify.js', 'this[kReplySerializerDefault] = replySerializer', 'if (replySerializer) $&'],
  ],
  'lets reply.send be decorated': [
    [
      'lib/decorate.js',
      'function decorateReply (name, fn, dependencies) {',
      "$& if (name === 'send') throw new FST_ERR_DEC_ALREADY_PRESENT(name);",
    ],
  ],
  'shows its content type parsers': [renamed('contentTypeParser')],
  'shows its content type pars': [['lib/content-type-parser.js', 'this.asString =', 'this.isText =']],
  'shows which instance a plugin is nested in': [
    [
      'lib/plugin-override.js',
      'Object.create(old)',
      'new Proxy(Object.create(old), { getPrototypeOf: () => Object.prototype })',
    ],
  ],
  'stores routes as bit masks': [
    [
      'lib/route.js',
      'router.addConstraintStrategy(strategy)',
      'router.addConstraintStrategy({ ...strategy, storage: (store = strategy.storage()) => ({ ...store, set: (key, mask) => store.set(key, [mask]) }) })',
    ],
  ],
}
for (const [what, patches] of Object.entries(stops)) {
  t.test(`start-up stops if Fastify no longer ${what}`, (t) =>
    t.rejects(start(t, patches, { isNested: true }), saying(what)),
  )
}

t.test(
  'a result given to reply.send is a logged 500 if Fastify no longer marks what was thrown',
  async (t) => {
    const { app, logs } = await start(t, [renamed('reply.isError')])
    t.equal((await app.inject({ url: '/user', headers: { deny: '1' } })).statusCode, 500)
    t.match(logs.join(), saying('tells what was thrown'))
    t.strictSame((await app.inject('/user')).json(), { name: 'Ann' })
  },
)

t.test(
  'a body is refused, and not lost, if Fastify decides by other headers whether to parse it',
  async (t) => {
    const patch: Patch = ['lib/handle-request.js', /headers\['transfer-encoding'\]/g, 'undefined']
    const { app, logs } = await start(t, [patch], { server: { http2: true } })
    const session = connect(await app.listen({ host: '127.0.0.1', port: 0 }))
    const request = session.request({ ':method': 'POST', ':path': '/file' }).end('bytes')
    const [[headers]] = await Promise.all([once(request, 'response'), text(request)])
    session.close()
    t.equal(headers[':status'], 500)
    t.match(logs.join(), saying('parses an HTTP/2 body'))
  },
)

t.test('an empty body is refused as Fastify would, if it reads the content type earlier', async (t) => {
  const patch: Patch = ['lib/handle-request.js', "headers['content-type']", "'application/json'"]
  const { app } = await start(t, [patch])
  t.equal((await app.inject({ method: 'POST', url: '/ping' })).statusCode, 400)
})

t.test('/docs is a 404 if the router no longer matches an empty value', async (t) => {
  const patch: Patch = [
    'lib/route.js',
    'router.on(opts.method, opts.url,',
    "router.on(opts.method, opts.url.replace('(^$$)', '(^x$$)'),",
  ]
  const { app } = await start(t, [patch], { options: { openapi: {} } })
  t.equal((await app.inject('/docs/json')).statusCode, 404)
})

t.test(
  'there is a warning if Fastify no longer shows the further servers of localhost',
  { skip: process.platform !== 'linux' && 'only Linux has a second loopback address' },
  async (t) => {
    const addresses = ['127.0.0.1', '127.0.0.2'].map((address) => ({ address, family: 4 }))
    t.capture(dns, 'lookup', (host: string, options: any, done = options) => {
      const found = host === 'localhost' ? addresses : [{ address: host, family: 4 }]
      process.nextTick(done, null, ...(options.all ? [found] : [found[0]!.address, 4]))
    })
    const { app, logs } = await start(t, [renamed('serverBindings')])
    await app.listen({ port: 0, host: 'localhost' })
    t.match(logs.join(), saying('shows the further servers'))
  },
)

t.test('an app with a CONNECT endpoint stops if Node can no longer give a response a socket', async (t) => {
  @Connect('/tunnel')
  class Tunnel {
    handle() {}
  }
  const { prototype } = ServerResponse
  const descriptor = Object.getOwnPropertyDescriptor(prototype, 'assignSocket')!
  Reflect.deleteProperty(prototype, 'assignSocket')
  t.teardown(() => void Object.defineProperty(prototype, 'assignSocket', descriptor))
  await t.rejects(buildApp(t, { endpoints: [Tunnel] }), /ME049: Node v\d+\S+ no longer has assignSocket/)
})

t.test('nothing is sent untrimmed if Fastify drops the functions from a response schema', async (t) => {
  const patch: Patch = [
    'lib/route.js',
    'schema: opts.schema,',
    'schema: JSON.parse(JSON.stringify(opts.schema ?? {})),',
  ]
  await t.rejects(start(t, [patch]), /ME049: The installed fastify no longer hands a response schema/)
})

t.test("an error of Fastify's is a 500, and shows nothing, if it loses both of its marks", async (t) => {
  const createError = requirePatched(
    t,
    '@fastify/error',
    ['index.js', 'fastify-error-generic', 'other'],
    ['index.js', "name = 'FastifyError'", "name = 'Other'"],
  )
  const Refusal = createError('REFUSED', 'A detail', 403)
  const before = (app: FastifyInstance) => void app.addHook('onRequest', () => Promise.reject(new Refusal()))
  @Get('/')
  class Ping {
    handle() {}
  }
  const app = await buildApp(t, { endpoints: [Ping], trustErrorStatus: false }, { before })
  const { statusCode, body } = await app.inject('/')
  t.strictSame([statusCode, body.includes('A detail')], [500, false])
})
