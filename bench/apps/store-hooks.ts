// What our binders do, written as Fastify's hooks.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { schemas } from './json-schemas.js'
import { storeOf, type OrderDraft, type Sale, type Shop, type Store, type StoredProduct } from './shop.js'

type StoreRequest = FastifyRequest & { store: Store; product: StoredProduct; sale: Sale | null }

/** Adds the routes that share a store, a loader and a transaction. */
export function addStoreRoutes(app: FastifyInstance, shop: Shop): void {
  app.decorateRequest('store', null).decorateRequest('product', null).decorateRequest('sale', null)

  function findStore(request: FastifyRequest, reply: FastifyReply, done: () => void): void {
    const store = storeOf(request.headers['x-store'] as string)
    if (!store) return void reply.code(404).send()
    ;(request as StoreRequest).store = store
    done()
  }

  async function loadProduct(request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
    const product = await shop.findIn((request as StoreRequest).store, (request.params as { id: number }).id)
    if (!product) return reply.code(404).send()
    ;(request as StoreRequest).product = product
    return undefined
  }

  async function begin(request: FastifyRequest): Promise<void> {
    ;(request as StoreRequest).sale = await shop.begin((request as StoreRequest).store)
  }

  async function end(request: FastifyRequest, reply: FastifyReply): Promise<void> {
    await (request as StoreRequest).sale?.end(reply.statusCode < 400)
  }

  app.get(
    '/shelf/:id',
    { schema: schemas.shelf, preHandler: [findStore, loadProduct] },
    (request) => (request as StoreRequest).product,
  )
  app.post(
    '/sales',
    { schema: schemas.sale, preHandler: [findStore, begin], onSend: end },
    async (request, reply) => {
      const order = await (request as StoreRequest).sale!.order(request.body as OrderDraft)
      reply.code(201).header('location', `/orders/${order.id}`)
      return order
    },
  )
}
