import websocket from '@fastify/websocket'
import type { FastifyInstance } from 'fastify'
import { EndpointModule, FromServices, Hidden } from 'fastify-endpoints'
import t from 'tap'
import * as z from 'zod'
import { documentOf } from '../../lib/openapi/document-of.js'
import { buildApp } from '../support/app.js'
import { documentFor } from './support/document.js'
import { shop, Stock } from './support/shop.js'

const unbuildable = [{ provide: Stock, useFactory: () => t.fail('a service was built') }]

t.test('it is the served document, made with no service, in whatever order the classes come', async (t) => {
  const made = await documentOf({ ...shop, endpoints: shop.endpoints.toReversed(), services: unbuildable })
  t.equal(JSON.stringify(made), JSON.stringify(await documentFor(t, shop)))
})

t.test('a module may use values, plugins and shared schemas, and is closed afterwards', async (t) => {
  let closings = 0
  @EndpointModule()
  class Mapped {
    constructor(@FromServices('paths') private readonly paths: string[]) {}

    map(app: FastifyInstance) {
      app.addSchema({ $id: 'Note', type: 'object' })
      app.addHook('onClose', async () => closings++)
      const schema = {
        body: { $ref: 'Note#' },
        query: { type: 'object', properties: { q: { type: 'string' } } },
      }
      app.register(async (inner) => this.paths.map((path) => inner.post(path, { schema }, () => 'ok')))
    }
  }
  const options = { endpoints: [Mapped], services: [{ provide: 'paths', useValue: ['/a', '/b'] }] }
  const made: any = await documentOf(options)
  t.equal(closings, 1)
  t.strictSame(Object.keys(made.paths), ['/a', '/b'])
  t.strictSame(made, await documentFor(t, options))
})

t.test('a WebSocket route is left out, as it is in the running app', async (t) => {
  @EndpointModule()
  class Chat {
    map(app: FastifyInstance) {
      app.get('/chat', { websocket: true }, () => {})
      app.get('/rooms', () => [])
    }
  }
  const options = { endpoints: [Chat], openapi: {} }
  const app = await buildApp(t, options, { before: (app) => app.register(websocket) })
  const made: any = await documentOf(options)
  t.strictSame(Object.keys(made.paths), ['/rooms'])
  t.strictSame(made, (await app.inject('/docs/json')).json())
})

t.test('a module needs no validator compiler of the app to be described', async (t) => {
  @EndpointModule()
  class Typed {
    map(app: FastifyInstance) {
      app.post('/a', { schema: { body: z.object({ n: z.boolean() }) } }, () => 'ok')
    }
  }
  t.has(await documentOf({ endpoints: [Typed] }), {
    paths: { '/a': { post: { requestBody: { required: true } } } },
  })
})

t.test('a module that needs the running app is an error, even if it hides the failure', async (t) => {
  @EndpointModule()
  class PerItem {
    constructor(@FromServices(Stock) private readonly stock: Stock) {}

    map(app: FastifyInstance) {
      try {
        app.get(`/items/${this.stock.count()}`, () => 'ok')
      } catch {}
    }
  }
  @EndpointModule()
  class Decorated {
    static map(app: FastifyInstance) {
      app.getDecorator('database')
    }
  }
  @EndpointModule()
  class Shared {
    static map(app: FastifyInstance) {
      app.post('/a', { schema: { body: { $ref: 'FromTheApp#' } } }, () => 'ok')
    }
  }
  @EndpointModule()
  @Hidden()
  class Unseen {
    static map() {
      t.fail('a hidden module was mapped')
    }
  }
  await t.rejects(documentOf({ endpoints: [PerItem, Decorated, Shared, Unseen], services: unbuildable }), {
    diagnostics: [
      { code: 'ME037', message: /PerItem\.map.*uses Stock/ },
      { code: 'ME037', message: /Decorated\.map.*database/ },
      { code: 'ME037', message: /Shared\.map.*FromTheApp/ },
    ],
  })
})

t.test('with openapi: false there is none', async (t) => {
  await t.rejects(documentOf({ ...shop, openapi: false }), /"openapi" is false/)
})

t.test('a module that fails to close is still described', async (t) => {
  @EndpointModule()
  class Mapped {
    map(app: FastifyInstance) {
      app.addHook('onClose', () => Promise.reject(new Error('Nothing was opened.')))
      app.get('/a', () => 'ok')
    }
  }
  t.strictSame(Object.keys((await documentOf({ endpoints: [Mapped] })).paths!), ['/a'])
})
