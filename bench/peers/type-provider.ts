import { fastifyAwilixPlugin } from '@fastify/awilix'
import { asClass, createContainer } from 'awilix'
import Fastify, { type FastifyInstance } from 'fastify'
import { serializerCompiler, validatorCompiler, type ZodTypeProvider } from 'fastify-type-provider-zod'
import * as z from 'zod'
import { membersOnly, type MemberRequest } from '../apps/members-only.js'
import { Shop, Visit } from '../apps/shop.js'
import { Account, Greeting, NewOrder, Order, Product, Products } from '../apps/zod-schemas.js'

export default async function build(): Promise<FastifyInstance> {
  const app = Fastify().withTypeProvider<ZodTypeProvider>()
  const shop = new Shop()
  app.setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler)
  app.decorateRequest('shopper', null)

  app.get('/hello', { schema: { response: { 200: Greeting } } }, () => ({ message: 'Hello, world' }))

  const product = {
    params: z.object({ id: z.coerce.number().int() }),
    querystring: z.object({ discounted: z.stringbool().default(false) }),
    response: { 200: Product },
  }
  app.get('/products/:id', { schema: product }, ({ params, query }) => shop.find(params.id, query.discounted))

  app.post('/orders', { schema: { body: NewOrder, response: { 201: Order } } }, async ({ body }, reply) => {
    const order = await shop.order(body)
    reply.code(201).header('location', `/orders/${order.id}`)
    return order
  })

  app.get('/products', { schema: { response: { 200: Products } } }, () => shop.list())

  // Encapsulated, so that only this route pays for a scope.
  await app.register(async (scoped) => {
    const container = createContainer().register({ visit: asClass(Visit).scoped() })
    await scoped.register(fastifyAwilixPlugin, { container })
    scoped.get('/account', { schema: { response: { 200: Account } }, onRequest: membersOnly }, (request) =>
      request.diScope.resolve<Visit>('visit').account((request as MemberRequest).shopper),
    )
  })
  return app
}
