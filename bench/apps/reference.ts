import formbody from '@fastify/formbody'
import Fastify, { type FastifyInstance } from 'fastify'
import { product, schemas, type ProductRequest } from './json-schemas.js'
import { membersOnly, type MemberRequest } from './members-only.js'
import { score, Shop, Visit, type OrderDraft, type Search } from './shop.js'
import { addStoreRoutes } from './store-hooks.js'
import { readPhoto, sendEvents, sendLines, withUploads } from './streams-by-hand.js'

export default async function build(): Promise<FastifyInstance> {
  const app = Fastify()
  const shop = new Shop()
  await app.register(formbody)
  app.decorateRequest('shopper', null)

  app.get('/hello', { schema: schemas.hello }, () => ({ message: 'Hello, world' }))

  app.get<ProductRequest>('/products/:id', { schema: schemas.product }, ({ params, query }) =>
    shop.find(params.id, query.discounted),
  )

  app.post<{ Body: OrderDraft }>('/orders', { schema: schemas.order }, async ({ body }, reply) => {
    const order = await shop.order(body)
    reply.code(201).header('location', `/orders/${order.id}`)
    return order
  })

  app.get('/account', { schema: schemas.account, onRequest: membersOnly }, (request) =>
    new Visit().account((request as MemberRequest).shopper),
  )

  app.get('/products', { schema: schemas.products }, () => shop.list())
  app.get('/catalogue', { schema: schemas.products }, () => shop.list())
  app.get<{ Querystring: Search }>('/search', { schema: schemas.search }, ({ query }) => shop.search(query))
  app.put<{ Body: unknown[] }>('/stock', { schema: schemas.stock }, ({ body }) => ({ count: body.length }))
  app.post<{ Body: Record<string, unknown> }>('/survey', { schema: schemas.survey }, ({ body }) =>
    score(body),
  )
  await withUploads(app, (scope) => scope.post('/photos', { schema: schemas.photo }, readPhoto))
  app.get('/events', (_, reply) => sendEvents(reply, shop.feed(), reply.compileSerializationSchema(product)))
  app.get('/lines', (_, reply) => sendLines(reply, shop.feed(), reply.compileSerializationSchema(product)))
  addStoreRoutes(app, shop)
  return app
}
