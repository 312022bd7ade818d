import { once } from 'node:events'
import swagger, { type FastifyDynamicSwaggerOptions } from '@fastify/swagger'
import swaggerUi from '@fastify/swagger-ui'
import type { FastifyInstance } from 'fastify'
import {
  EndpointGroup,
  EndpointModule,
  Get,
  Head,
  Operation,
  Produces,
  RouteOptions,
  Tags,
  type EndpointsOptions,
  type RouteInfo,
} from 'fastify-endpoints'
import t, { type Test } from 'tap'
import { z } from 'zod'
import { buildApp } from '../support/app.js'
import { documentFor, ref } from './support/document.js'
import { Orders, shop } from './support/shop.js'

const info = { title: 'Mine', version: '9.0.0' }
const options = { ...shop, openapi: undefined }

for (const when of ['before', 'after']) {
  const having = (own: FastifyDynamicSwaggerOptions, ui?: object) => ({
    [when]: async (app: FastifyInstance) => {
      await app.register(swagger, own)
      if (ui) await app.register(swaggerUi, ui)
      app.get('/mine', { schema: { summary: 'Mine' } }, () => 'ok')
    },
  })

  t.test(`an app that registers @fastify/swagger ${when} the plugin`, async (t) => {
    t.test('gets the same operations in its document', async (t) => {
      const app = await buildApp(t, options, having({ openapi: { openapi: '3.1.0', info } }))
      const {
        paths: { '/mine': mine, ...paths },
        ...rest
      }: any = app.swagger()
      const alone = await documentFor(t, shop)
      t.strictSame(rest, { openapi: '3.1.0', info, components: alone.components })
      t.strictSame(paths, alone.paths)
      t.equal(mine.get.summary, 'Mine')
      t.strictSame((await app.inject('/docs/json')).json(), app.swagger())
      t.match(app.swagger({ yaml: true }), 'operationId: countStock')
    })

    t.test('gets them in 3.0 if that is its dialect', async (t) => {
      const { openapi, components } = await documentFor(t, shop, having({ openapi: {} }))
      t.equal(openapi, '3.0.3')
      t.strictSame(components.schemas.Product.properties.soldAt, {
        type: 'string',
        format: 'date-time',
        nullable: true,
      })
    })

    t.test('keeps its transform, which cannot expose or spoil an endpoint', async (t) => {
      const transform = ({ url }: { url: string }) => ({ url, schema: { summary: 'Transformed' } })
      const { paths } = await documentFor(t, options, having({ openapi: { info }, transform }))
      t.strictSame(
        [paths['/mine'].get.summary, paths['/products'].get.summary],
        ['Transformed', 'Search products'],
      )
      t.notMatch(Object.keys(paths).join(), /internal|docs/)
    })

    t.test('keeps its components, and its bearer scheme is used', async (t) => {
      const components = {
        schemas: { Product: { type: 'string' } },
        securitySchemes: { jwt: { type: 'http', scheme: 'bearer' } },
      } as const
      const document = await documentFor(t, options, having({ openapi: { components } }))
      const { security, responses } = document.paths['/products'].post
      t.strictSame(
        [security, document.components.securitySchemes],
        [[{ jwt: [] }], components.securitySchemes],
      )
      t.strictSame(document.components.schemas.Product, { type: 'string' })
      t.strictSame(responses[201].content['application/json'].schema, ref('Product2'))
    })

    t.test('keeps its Swagger UI and its guard, at any path', async (t) => {
      const uiHooks = {
        onRequest: async ({ headers }: any, reply: any) => headers.key ?? reply.code(401).send(),
      }
      for (const routePrefix of ['/docs', '/documentation']) {
        const app = await buildApp(t, options, having({ openapi: { info } }, { routePrefix, uiHooks }))
        t.ok(
          (await app.inject({ url: `${routePrefix}/json`, headers: { key: 'k' } })).json().paths['/products'],
        )
        for (const url of ['/docs', '/docs/', '/docs/json', '/docs/yaml']) {
          t.equal((await app.inject(url)).statusCode, routePrefix === '/docs' ? 401 : 404)
        }
      }
    })

    t.test('is warned if it writes Swagger 2.0, and still has a 3.1 document at /docs', async (t) => {
      const app = await buildApp(t, options, having({ swagger: { info } }))
      const warned = once(process, 'warning')
      t.has(app.swagger(), { swagger: '2.0', paths: { '/mine': {} } })
      t.match((await warned)[0].message, /Swagger 2\.0/)
      t.has((await app.inject('/docs/json')).json(), { openapi: '3.1.0', paths: { '/products': {} } })
    })
  })
}

t.test('the transformObject of an earlier @fastify/swagger sees the endpoints', async (t) => {
  const transformObject = ({ openapiObject }: any) => ({
    ...openapiObject,
    paths: { '/products': openapiObject.paths['/products'] },
  })
  const { paths } = await documentFor(t, options, {
    before: (app) => app.register(swagger, { openapi: {}, transformObject }),
  })
  t.strictSame(Object.keys(paths), ['/products'])
  t.equal(paths['/products'].get.operationId, 'searchProducts')
})

t.test("with no auth option, the document's own security covers the endpoints", async (t) => {
  const openapi = {
    security: [{ key: [] }],
    components: { securitySchemes: { key: { type: 'apiKey', in: 'header', name: 'key' } } },
  }
  const document = await documentFor(t, { endpoints: [Orders], openapi })
  t.strictSame([document.security, document.paths['/payments'].post.security], [[{ key: [] }], undefined])
})

@EndpointModule()
@EndpointGroup('api/by-hand')
class ByHand {
  map(app: FastifyInstance) {
    app.get('/:id', { schema: { tags: ['Public'] } }, () => '')
    app.get('/secret', { schema: { tags: ['Private'] } }, () => '')
  }
}

@EndpointGroup('api')
class Mixed {
  @Get('/items/{id:int}') @Tags('Public') read() {}
  @Head('/items') @Tags('Public') count() {}
  @Get('/items/{id:alpha}') @Tags('Private') @Produces(200, z.string().meta({ id: 'Secret' })) peek() {
    return ''
  }
  @Get('/untagged') untagged() {}
  @Get('/default') @Tags('X-HIDDEN') byDefault() {}
}

for (const when of ['before', 'after']) {
  const documentWith = (t: Test, own: FastifyDynamicSwaggerOptions, more?: EndpointsOptions) =>
    documentFor(
      t,
      { endpoints: [Mixed, ByHand], ...more },
      { [when]: (app: FastifyInstance) => app.register(swagger, { openapi: {}, ...own }) },
    )
  const pathsWith = async (t: Test, own: FastifyDynamicSwaggerOptions) =>
    Object.keys((await documentWith(t, own)).paths).sort()
  const tagged = ['/api/by-hand/secret', '/api/by-hand/{id}', '/api/items', '/api/items/{id}']

  t.test(`the options of a @fastify/swagger that is registered ${when} the plugin`, async (t) => {
    t.test('hide by hiddenTag and hideUntagged, and no schema of a hidden endpoint is left', async (t) => {
      t.strictSame(await pathsWith(t, {}), [...tagged, '/api/untagged'])
      t.strictSame(await pathsWith(t, { hideUntagged: true }), tagged)
      const document = await documentWith(t, { hiddenTag: 'Private' })
      t.notMatch(JSON.stringify(document), /secret|peek|Private/i)
      t.equal(document.paths['/api/items/{id}'].get.operationId, 'Mixed.read')
      t.equal(document.paths['/api/items'].head.operationId, 'Mixed.count')
      t.ok(document.paths['/api/default'])
    })

    t.test('hide and rename by transform', async (t) => {
      const transform = ({ schema, url, route }: any) => ({
        url: url.replace('/api/', '/v1/').replace(':id', ':key'),
        schema: {
          ...schema,
          hide: route.method === 'HEAD' || !schema.tags?.includes('Public'),
          tags: ['Renamed'],
          operationId: schema.operationId?.toLowerCase(),
        },
      })
      const { paths } = await documentWith(t, { transform })
      t.strictSame(Object.keys(paths).sort(), ['/v1/by-hand/{key}', '/v1/items/{key}'])
      const { operationId, tags, parameters } = paths['/v1/items/{key}'].get
      t.strictSame([operationId, tags, parameters[0].name], ['mixed.read', ['Renamed'], 'key'])
      t.strictSame(paths['/v1/by-hand/{key}'].get.tags, ['Renamed'])
    })

    t.test('keep or strip the base path', async (t) => {
      const own = { openapi: { servers: [{ url: '/api' }] }, hideUntagged: true }
      const stripped = tagged.map((path) => path.slice('/api'.length))
      t.strictSame(await pathsWith(t, own), stripped)
      t.strictSame(await pathsWith(t, { ...own, stripBasePath: false }), tagged)
      const transform = ({ schema, url }: any) => ({ schema, url: url.replace('items', 'things') })
      t.strictSame(
        await pathsWith(t, { ...own, transform }),
        stripped.map((path) => path.replace('items', 'things')),
      )
    })

    t.test('hide from the further documents too', async (t) => {
      const transformObject = ({ openapiObject: { paths, ...rest } }: any) => {
        const { '/untagged': _, ...others } = paths
        return { ...rest, paths: others }
      }
      const own = { openapi: { info, servers: [{ url: '/api' }] }, hiddenTag: 'Private', transformObject }
      const documents = { v1: { include: ({ path }: RouteInfo) => /^\/api\/(?!default)/.test(path) } }
      const app = await buildApp(
        t,
        { endpoints: [Mixed, ByHand], openapi: {}, documents },
        { [when]: (app: FastifyInstance) => app.register(swagger, own) },
      )
      const v1 = (await app.inject('/docs/v1/json')).json()
      t.strictSame([v1.info, Object.keys(v1.paths)], [info, ['/items', '/items/{id}', '/by-hand/{id}']])
    })
  })
}

t.test('each of several @fastify/swagger instances hides what it was told to', async (t) => {
  const before = (app: FastifyInstance) =>
    app
      .register(swagger, { openapi: {}, hiddenTag: 'Private', decorator: 'outside' })
      .register(swagger, { openapi: {}, hiddenTag: 'Public', decorator: 'inside' })
  const app: any = await buildApp(t, { endpoints: [Mixed], openapi: {} }, { before })
  const idIn = (document: any) => document.paths['/api/items/{id}'].get.operationId
  t.strictSame([idIn(app.outside()), idIn(app.inside())], ['Mixed.read', 'Mixed.peek'])
  t.strictSame(Object.keys((await app.inject('/docs/json')).json().paths), ['/api/default', '/api/untagged'])
})

for (const when of ['before', 'after']) {
  t.test(
    `/docs leaves out what a @fastify/swagger with another decorator hides, registered ${when}`,
    async (t) => {
      const own = { openapi: { servers: [{ url: '/api' }] }, hiddenTag: 'Private', hideUntagged: true }
      const app = await buildApp(
        t,
        { endpoints: [Mixed, ByHand], openapi: {}, documents: { v1: { include: () => true } } },
        { [when]: (app: FastifyInstance) => app.register(swagger, { ...own, decorator: 'mine' }) },
      )
      for (const url of ['/docs/json', '/docs/v1/json']) {
        const answer = await app.inject(url)
        t.strictSame(Object.keys(answer.json().paths), [
          '/api/default',
          '/api/items',
          '/api/items/{id}',
          '/api/by-hand/{id}',
        ])
        t.notMatch(answer.body, /peek|secret/i)
      }
    },
  )
}

t.test("an endpoint's own swaggerTransform counts, and may take a value out of the path", async (t) => {
  const swaggerTransform = ({ schema, url }: any) => ({ schema, url: url.replace('/:tenant', '') })
  @Get('/{tenant}/notes/{id}')
  @RouteOptions({ config: { swaggerTransform } })
  class Note {
    handle() {}
  }
  const { paths } = await documentFor(
    t,
    { endpoints: [Note] },
    { before: (app) => app.register(swagger, { openapi: {} }) },
  )
  t.strictSame(
    paths['/notes/{id}'].get.parameters.map(({ name }) => name),
    ['id'],
  )
})

t.test(
  'a document that the app reads in its own onReady hook has the endpoints, less the hidden ones',
  async (t) => {
    let early: any
    const before = async (app: FastifyInstance) => {
      await app.register(swagger, { openapi: {}, hiddenTag: 'Private' })
      app.addHook('onReady', async () => void (early = structuredClone(app.swagger())))
    }
    const document = await documentFor(t, { endpoints: [Mixed, ByHand] }, { before })
    t.equal(early.paths['/api/items/{id}'].get.operationId, 'Mixed.read')
    t.notMatch(JSON.stringify(document), /secret|x-endpoint-module/i)
  },
)

t.test('a static document gets the endpoints too', async (t) => {
  const specification = { document: { openapi: '3.1.0', info, paths: {} } }
  const before = (app: FastifyInstance) => app.register(swagger, { mode: 'static', specification })
  t.ok((await documentFor(t, { endpoints: [Mixed] }, { before })).paths['/api/untagged'])
})

t.test("the app's transform can hide an endpoint by an extension that @Operation gives it", async (t) => {
  class Audiences {
    @Get('/staff') @Operation({ 'x-internal': true }) staff() {}
    @Get('/all') @Operation({ summary: 'For all' }) all() {}
  }
  const transform = ({ url, schema }) => ({ url, schema: { ...schema, hide: schema['x-internal'] } })
  const before = (app: FastifyInstance) => app.register(swagger, { openapi: {}, transform })
  const { paths } = await documentFor(t, { endpoints: [Audiences] }, { before })
  t.strictSame(Object.keys(paths), ['/all'])
})
