import swaggerUi from '@fastify/swagger-ui'
import type { FastifyInstance } from 'fastify'
import { EndpointGroup, EndpointModule, endpointsPlugin, FromRoute, Get, Hidden } from 'fastify-endpoints'
import t from 'tap'
import * as z from 'zod'
import { buildApp } from '../support/app.js'
import { exactly } from '../support/exactly.js'
import { documentFor, echo, ref } from './support/document.js'
import { shop } from './support/shop.js'
import { addZodRoute, Owner } from './support/zod-routes.js'

@Get('/ping')
class Ping {
  handle() {}
}

const endpoints = [Ping]
const statusOf = async (app: FastifyInstance, url: string) => (await app.inject(url)).statusCode

t.test('with no options, Swagger UI and the document are under /docs', async (t) => {
  const app = await buildApp(t, { endpoints, openapi: undefined })
  const document = (await app.inject('/docs/json')).json()
  t.has(document, {
    openapi: '3.1.0',
    info: { title: 'API', version: '1.0.0' },
    servers: exactly([{ url: '/' }]),
  })
  t.strictSame(app.swagger(), document)
  t.equal((await app.inject('/docs/yaml')).body, app.swagger({ yaml: true }))
  t.match(app.swagger({ yaml: true }), /^openapi: 3\.1\.0\n/)
})

t.test("the page's files load from wherever it is served, and can be cached", async (t) => {
  const app = await buildApp(t, {
    endpoints,
    openapi: { info: { title: 'A <b> shop' } },
    docs: 'api/reference/',
  })
  for (const page of ['/api/reference', '/api/reference/', '/api/reference?from=a/b']) {
    const { body } = await app.inject(page)
    t.match(body, '<title>A &#60;b> shop</title>')
    const links = Array.from(
      body.matchAll(/(?:src|href)="([^"]+)"/g),
      ([, link]) => new URL(link!, `http://app${page}`),
    )
    t.ok(links.length > 3)
    for (const { pathname } of links) t.equal(await statusOf(app, pathname), 200, pathname)
  }
  const url = '/api/reference/static/index.css'
  const { etag } = (await app.inject(url)).headers
  t.equal((await app.inject({ url, headers: { 'if-none-match': etag } })).statusCode, 304)
  for (const missing of [
    '/docs',
    '/api/references',
    '/api/reference/static/none.js',
    '/api/reference/static/..%2Fpackage.json',
  ]) {
    t.equal(await statusOf(app, missing), 404, missing)
  }
})

t.test('the page can be at the root, and on a router that ignores trailing slashes', async (t) => {
  t.match((await (await buildApp(t, { endpoints, openapi: {}, docs: '/' })).inject('/')).body, 'swagger-ui')
  const app = await buildApp(
    t,
    { endpoints, openapi: {} },
    { server: { routerOptions: { ignoreTrailingSlash: true } } },
  )
  for (const url of ['/docs', '/docs/', '/docs/json']) t.equal(await statusOf(app, url), 200)
})

t.test('docs: false keeps app.swagger(), and openapi: false keeps nothing', async (t) => {
  const quiet = await buildApp(t, { endpoints, openapi: {}, docs: false })
  t.strictSame([await statusOf(quiet, '/docs'), await statusOf(quiet, '/docs/json')], [404, 404])
  t.ok(quiet.swagger().paths!['/ping'])
  const none = await buildApp(t, { endpoints, openapi: false })
  t.strictSame([await statusOf(none, '/docs'), none.hasDecorator('swagger')], [404, false])
})

t.test("the app's hooks guard the docs, and its own routes there win", async (t) => {
  @Get('/docs/{id}')
  class GetDoc {
    handle(@FromRoute('id') id: string) {
      return id
    }
  }
  const app = await buildApp(
    t,
    { endpoints: [GetDoc], openapi: {} },
    {
      after: (app) =>
        app
          .get('/docs', () => 'mine')
          .addHook('onRequest', async ({ url }, reply) =>
            url.endsWith('yaml') ? reply.code(401).send() : undefined,
          ),
    },
  )
  t.strictSame([(await app.inject('/docs')).body, (await app.inject('/docs/7')).body], ['mine', '7'])
  t.equal((await app.inject('/docs/json')).json().openapi, '3.1.0')
  t.equal(await statusOf(app, '/docs/yaml'), 401)
})

t.test('an app can bring its own Swagger UI alone', async (t) => {
  const app = await buildApp(t, { endpoints, openapi: {} }, { after: (app) => app.register(swaggerUi) })
  t.ok((await app.inject('/documentation/json')).json().paths['/ping'])
  t.equal(await statusOf(app, '/docs/json'), 404)
})

t.test('the fields of the openapi option are in the document', async (t) => {
  const openapi = {
    info: { title: 'Shop' },
    tags: [{ name: 'A', description: 'B' }],
    'x-team': 'web',
    jsonSchemaDialect: 'urn:x',
  }
  t.has(await documentFor(t, { endpoints, openapi }), {
    ...openapi,
    info: { title: 'Shop', version: '1.0.0' },
  })
})

t.test("a server's base path is not said twice", async (t) => {
  const pathsUnder = async (prefix: string, ...urls: string[]) => {
    const openapi = { servers: urls.map((url) => ({ url })) }
    return (
      await documentFor(t, { endpoints, prefix, openapi }, { after: (app) => app.get('/health', () => 'ok') })
    ).paths
  }
  const stripped = await pathsUnder('/api', 'https://shop.example/api')
  t.strictSame(Object.keys(stripped), ['/ping', '/health'])
  t.strictSame(stripped['/health'].get.servers, [{ url: 'https://shop.example' }])
  t.strictSame(Object.keys(await pathsUnder('', '/proxy')), ['/ping', '/health'])
  t.strictSame(Object.keys(await pathsUnder('/api', '/api', '/')), ['/api/ping', '/health'])
})

t.test('two registrations give one document', async (t) => {
  const { paths, components } = await documentFor(
    t,
    { ...shop, prefix: '/v1' },
    {
      after: async (app) => {
        await app.register(endpointsPlugin, { ...shop, prefix: '/v2' })
        await app.register(endpointsPlugin, { ...shop, prefix: '/private', openapi: false })
      },
    },
  )
  const prefixes = Object.keys(paths).map((path) => path.split('/')[1])
  t.strictSame(prefixes.map(String).sort(), [...Array(10).fill('v1'), ...Array(10).fill('v2')])
  const ids = Object.values<any>(paths).flatMap((item) =>
    Object.values<any>(item).map(({ operationId }) => operationId),
  )
  t.equal(new Set(ids).size, ids.length)
  t.notOk(components.schemas.Product2)
})

t.test('two registrations that give one name to different security schemes keep both', async (t) => {
  const signedInBy = (name: string) => ({
    endpoints,
    prefix: name,
    openapi: {},
    auth: {
      ...shop.auth,
      requireByDefault: true,
      securitySchemes: { key: { type: 'apiKey', in: 'header', name } },
    },
  })
  const { paths, components } = await documentFor(t, signedInBy('a'), {
    after: (app) => app.register(endpointsPlugin, signedInBy('b')),
  })
  t.strictSame(
    [paths['/a/ping'].get.security, paths['/b/ping'].get.security],
    [[{ key: [] }], [{ key2: [] }]],
  )
  t.strictSame(
    Object.values<any>(components.securitySchemes).map(({ name }) => name),
    ['a', 'b'],
  )
})

t.test('in a scope with a prefix, the docs are under it and describe the whole app', async (t) => {
  const scoped = (app: FastifyInstance, prefix: string) =>
    app.register(
      async (scope) => {
        await scope.register(endpointsPlugin, { endpoints })
        scope.get('/own', () => 'ok')
      },
      { prefix },
    )
  const app = await buildApp(
    t,
    { endpoints },
    {
      before: async (app) => {
        await scoped(app, '/v1')
        await scoped(app, '/v2')
      },
    },
  )
  t.strictSame(Object.keys((await app.inject('/v2/docs/json')).json().paths), [
    '/v1/ping',
    '/v2/ping',
    '/v1/own',
    '/v2/own',
  ])
  t.equal(await statusOf(app, '/v1/docs'), 200)
})

t.test('hand-written routes are documented beside the endpoints', async (t) => {
  const { paths, components } = await documentFor(t, shop, {
    after: (app) => {
      app.addSchema({ $id: 'Health', type: 'object', properties: { up: { type: 'boolean' } } })
      app.get(
        '/health',
        { schema: { security: [{ bearer: [] }], response: { 200: { $ref: 'Health#' } } } },
        () => ({}),
      )
      app.patch('/products/:productId', () => 'ok')
      app.all('/any/:part?', () => 'ok')
      app.get('/secret', { schema: { hide: true } }, () => 'ok')
      app.post(
        '/zod',
        { schema: { body: z.object({ n: z.boolean() }) }, validatorCompiler: () => () => true },
        () => 'ok',
      )
    },
  })
  t.strictSame(paths['/health'].get.responses[200].content['application/json'].schema, ref('Health'))
  t.ok(components.schemas.Health)
  t.has(paths['/products/{id}'].patch.parameters, exactly([{ name: 'id' }]), 'one path for each shape')
  t.strictSame(Object.keys(paths['/any/{part}']).sort(), [
    'delete',
    'get',
    'head',
    'options',
    'patch',
    'post',
    'put',
    'trace',
  ])
  t.notOk(paths['/secret'])
  t.has(paths['/zod'].post.requestBody.content['application/json'].schema, {
    properties: { n: { type: 'boolean' } },
  })
})

t.test(
  "a hand-written route's zod schemas may have ids, contain themselves and be the endpoints' too",
  async (t) => {
    const { paths, components } = await documentFor(t, { endpoints: [echo(Owner)] }, { after: addZodRoute })
    const { parameters, requestBody, responses } = paths['/trees'].post
    const { owner, tree } = requestBody.content['application/json'].schema.properties
    t.strictSame(Object.keys(components.schemas).sort(), [
      'KidsNode',
      'Owner',
      'Problem',
      'ValidationProblem',
    ])
    t.hasStrict(parameters, [{ name: 'sort', required: true, schema: { enum: ['age'] } }])
    t.strictSame([parameters.length, parameters[0].schema.enum], [1, ['age']])
    t.strictSame([owner, tree], [components.schemas.Owner, ref('KidsNode')])
    t.strictSame(responses[200].content['application/json'].schema, tree)
    t.strictSame(responses[201].content['application/json'].schema, owner)
    t.equal(responses[204].content, undefined)
  },
)

t.test("a module's routes have its group's tags, rules and constraints, unless it is hidden", async (t) => {
  @EndpointModule()
  @EndpointGroup('internal')
  @Hidden()
  class Internal {
    map(app: FastifyInstance) {
      app.get('/a', () => 'ok')
    }
  }
  const { paths } = await documentFor(t, { ...shop, endpoints: [Internal, shop.endpoints] })
  const { get } = paths['/warehouses/{site}/stock']
  t.strictSame([get.tags, get.security], [['Warehouses'], [{ bearer: [] }]])
  t.has(get.parameters, exactly([{ schema: { type: 'integer' } }]))
  t.strictSame(Object.keys(get.responses), ['200', '401', '403', '404'])
  t.notMatch(JSON.stringify(paths), /internal|x-endpoint/)
})

t.test("a server's variables count with their defaults in its base path", async (t) => {
  const servers = [{ url: 'https://{host}/{version}', variables: { version: { default: 'v1' } } }]
  const { paths } = await documentFor(t, { endpoints, group: { prefix: 'v1' }, openapi: { servers } })
  t.strictSame(Object.keys(paths), ['/ping'])
})

t.test('the document cannot be read before the app is ready', async (t) => {
  const after = (app: FastifyInstance) =>
    t.throws(() => app.swagger(), { message: '.swagger() must be called after .ready()' })
  await buildApp(t, { endpoints, openapi: {} }, { after })
})

t.test("a hook's refusal of a docs route stops the start", async (t) => {
  const refusal = new Error('No docs here.')
  const before = (app: FastifyInstance) =>
    void app.addHook('onRoute', ({ url }) => {
      if (url.startsWith('/docs')) throw refusal
    })
  await t.rejects(buildApp(t, { endpoints, openapi: {} }, { before }), refusal)
})

t.test('`app.swagger()` gives plain JSON, and a change to it is served', async (t) => {
  class Notes {
    @Get('/a/{id:int}') a() {}
    @Get('/b/{id:int}') b() {}
  }
  const app = await buildApp(t, { endpoints: [Notes], openapi: {} })
  const document: any = app.swagger()
  t.strictSame(document, JSON.parse(JSON.stringify(document)))
  document.paths['/a/{id}'].get.responses[404].description = 'Changed'
  const { paths } = (await app.inject('/docs/json')).json()
  t.strictSame(
    ['a', 'b'].map((name) => paths[`/${name}/{id}`].get.responses[404].description === 'Changed'),
    [true, false],
  )
})
