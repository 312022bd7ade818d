// What an app hides or guards stays so when Fastify or @fastify/swagger changes, or when something wraps their parts.
import swagger from '@fastify/swagger'
import swaggerUi from '@fastify/swagger-ui'
import Fastify, { type FastifyInstance } from 'fastify'
import { endpointsPlugin, Get, Post, Tags, type EndpointsOptions } from 'fastify-endpoints'
import t, { type Test } from 'tap'
import { requirePatched, runOnPatched, type Patch } from './patched.js'

class Notes {
  @Get('/open') open() {}
  @Post('/secret') @Tags('Private') secret() {}
}

interface Case {
  create?: typeof Fastify
  plugin?: typeof swagger
  own?: object
  when?: 'before' | 'after'
  prepare?: (app: FastifyInstance) => unknown
  options?: EndpointsOptions
}

/** The paths that /docs/json lists, or its status, and the warnings. */
async function published(t: Test, { create = Fastify, plugin = swagger, when = 'before', ...more }: Case) {
  const warnings: string[] = []
  const stream = { write: (line: string) => warnings.push(JSON.parse(line).msg) }
  const app = create({ logger: { level: 'warn', stream }, pluginTimeout: 0 })
  t.teardown(() => app.close())
  await more.prepare?.(app)
  const own = { openapi: {}, hiddenTag: 'Private', ...more.own }
  if (when === 'before') await app.register(plugin, own)
  await app.register(endpointsPlugin, { endpoints: [Notes], ...more.options })
  if (when === 'after') await app.register(plugin, own)
  const answer = await app.inject('/docs/json')
  return {
    app,
    warnings,
    paths: answer.statusCode === 200 ? Object.keys(answer.json().paths) : answer.statusCode,
  }
}

async function listsOnlyTheOpenOne(t: Test, setUp: Case) {
  for (const when of ['before', 'after'] as const) {
    for (const own of [{}, { decorator: 'mine' }]) {
      const { paths, warnings } = await published(t, { ...setUp, when, own })
      t.strictSame([paths, warnings], [['/open'], []], `${when} ${JSON.stringify(own)}`)
    }
  }
}

async function withholds(t: Test, setUp: Case, reason: RegExp, paths: unknown = []) {
  const outcome = await published(t, setUp)
  t.strictSame([outcome.paths, outcome.warnings.length], [paths, 1])
  t.match(outcome.warnings[0], /^warning ME050: /)
  t.match(outcome.warnings[0], reason)
}

t.test('a hidden endpoint stays hidden under a tracer that wraps each hook', async (t) => {
  const prepare = (app: any) => {
    const { addHook } = app
    app.addHook = function (name: string, hook: Function) {
      const wrapped = function (this: unknown, ...args: unknown[]) {
        return hook.apply(this, args)
      }
      return addHook.call(this, name, Object.defineProperty(wrapped, 'length', { value: hook.length }))
    }
  }
  await listsOnlyTheOpenOne(t, { prepare })
})

t.test(
  "it stays hidden if Fastify's list of hooks is renamed, and swagger's code is written otherwise",
  async (t) => {
    await listsOnlyTheOpenOne(t, {
      create: requirePatched(t, 'fastify', ['lib/symbols.js', "'fastify.hooks'", "'fastify.other'"]),
      plugin: requirePatched(
        t,
        '@fastify/swagger',
        ['lib/util/add-hook.js', '.exposeHeadRoutes', "['exposeHeadRoutes']"],
        ['lib/spec/openapi/index.js', '.transformObject({', "['transformObject']({"],
      ),
    })
  },
)

t.test("it stays hidden if swagger's decorator gets a name, as that of its static mode has", async (t) => {
  const patch: Patch = [
    'lib/spec/openapi/index.js',
    'return function (opts)',
    'return function swagger (opts)',
  ]
  await listsOnlyTheOpenOne(t, { plugin: requirePatched(t, '@fastify/swagger', patch) })
})

t.test('a static document under another decorator hides nothing', async (t) => {
  const specification = { document: { openapi: '3.1.0', paths: {} } }
  const { paths } = await published(t, { own: { mode: 'static', specification, decorator: 'mine' } })
  t.strictSame(paths, ['/open', '/secret'])
})

t.test('it is left out of the document that stands beside a Swagger 2.0 one', async (t) => {
  t.capture(process, 'emitWarning')
  t.strictSame((await published(t, { own: { openapi: null } })).paths, ['/open'])
})

t.test(
  "the routes that ask swagger never reach the router, and the app's hooks see only hidden HEADs",
  async (t) => {
    const seen: any[] = []
    const prepare = (app: FastifyInstance) => void app.addHook('onRoute', (route) => void seen.push(route))
    const { app } = await published(t, { prepare, options: { docs: '/docs' } })
    const ofNotes = seen.filter(({ url }) => !url.startsWith('/docs'))
    t.strictSame(
      ofNotes.filter(({ method }) => method !== 'HEAD').map(({ method, url }) => `${method} ${url}`),
      ['GET /open', 'POST /secret'],
    )
    t.ok(ofNotes.every(({ schema }) => schema.hide))
    t.notOk(app.hasRoute({ method: 'HEAD', url: '/secret' }))
  },
)

t.test(
  'nothing is listed if a hook refuses those routes, and warningsAsErrors then stops the app',
  async (t) => {
    const prepare = (app: FastifyInstance) =>
      void app.addHook('onRoute', ({ method, url }) => {
        if (method === 'HEAD' && url === '/secret') throw new Error('No HEAD here')
      })
    await withholds(t, { prepare }, /refused by a hook .*No HEAD here/)
    await withholds(t, { prepare, own: { decorator: 'mine' } }, /refused/)
    await t.rejects(published(t, { prepare, options: { warningsAsErrors: true } }), /error ME050/)
  },
)

t.test(
  'nothing is listed if Fastify refuses routes in onReady, for a swagger that came after the plugin',
  async (t) => {
    const create = requirePatched(t, 'fastify', [
      'fastify.js',
      'if (fastify[kState].started) throw',
      'if (fastify[kState].started || fastify[kState].booting) throw',
    ])
    await withholds(t, { create, when: 'after' }, /by fastify \d+\.\d+/)
  },
)

t.test('nothing is listed if swagger copies the routes that it collects', async (t) => {
  const plugin = requirePatched(t, '@fastify/swagger', [
    'lib/util/add-hook.js',
    'routes.push(routeOptions)',
    'routes.push({ ...routeOptions })',
  ])
  for (const own of [{}, { decorator: 'mine' }]) await withholds(t, { plugin, own }, /did not reach it/)
})

t.test(
  "nothing is listed, and nothing is called, if swagger's renamed decorator looks like another",
  async (t) => {
    const prepare = (app: FastifyInstance) =>
      void app.decorate('notify', function (_message: string) {
        t.fail("the app's own decorator was called")
      })
    await withholds(t, { prepare, own: { decorator: 'mine' } }, /cannot be told from others/)
  },
)

t.test(
  "/docs stays shut beside the app's Swagger UI in an earlier scope, however Fastify lists scopes",
  async (t) => {
    const prepare = (app: FastifyInstance) =>
      app.register(async (outer) =>
        outer.register(async (inner) => inner.register(swagger).register(swaggerUi)),
      )
    const create = requirePatched(t, 'fastify', ['fastify.js', 'avvio.prettyPrint.bind(avvio)', "() => ''"])
    const { paths, warnings } = await published(t, { create, prepare })
    t.strictSame([paths, warnings], [404, []])
    const renamed = requirePatched(t, 'fastify', ['lib/symbols.js', "'fastify.children'", "'fastify.other'"])
    await withholds(t, { create: renamed, prepare }, /\/docs is not served, since fastify \d/, 404)
  },
)

t.test('a swagger around a scope with a prefix, or in it, is asked about the whole paths', async (t) => {
  const app: any = Fastify({ pluginTimeout: 0 })
  t.teardown(() => app.close())
  await app.register(swagger, { openapi: {}, hiddenTag: 'Private', decorator: 'outer' })
  await app.register(
    async (scope: FastifyInstance) => {
      await scope.register(endpointsPlugin, { endpoints: [Notes] })
      await scope.register(swagger, { openapi: {} })
    },
    { prefix: '/v1' },
  )
  t.strictSame(Object.keys((await app.inject('/v1/docs/json')).json().paths), ['/v1/open', '/v1/secret'])
  t.strictSame(Object.keys(app.outer().paths), ['/v1/open'])
})

t.test('the document is an error that names swagger if our own copy asks more of its host', async (t) => {
  const script = `
    import Fastify from 'fastify'
    import { endpointsPlugin, Get } from './dist/lib/index.js'
    class Ping { handle() {} }
    Get('/')(Ping)
    const app = Fastify({ pluginTimeout: 0 })
    await app.register(endpointsPlugin, { endpoints: [Ping] })
    const { statusCode, body } = await app.get('/by-hand', () => '').inject('/docs/json')
    console.log(JSON.stringify([statusCode, body]))`
  const patch: Patch = ['lib/mode/dynamic.js', 'fastify.decorate(', "fastify.hasDecorator('swagger'); $&"]
  const [status, body] = await runOnPatched(t, '@fastify/swagger', [patch], script)
  t.equal(status, 500)
  t.match(body, /ME049: The installed @fastify\/swagger no longer/)
})
