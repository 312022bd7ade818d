import Fastify, { type FastifyInstance } from 'fastify'
import { schemas, type ProductRequest } from './json-schemas.js'
import { membersOnly, type MemberRequest } from './members-only.js'
import { Shop, Visit, type OrderDraft } from './shop.js'

export default async function build(): Promise<FastifyInstance> {
  const app = Fastify()
  const shop = new Shop()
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
  return app
}
