import Fastify, { type FastifyInstance } from 'fastify'
import { Context, endpointsPlugin, FromBody, Get, Post, type HttpContext } from 'fastify-endpoints'
import t from 'tap'
import { z } from 'zod'

/** The contexts of a request with a body and of one without, whose routes are on two instances. */
async function contextsWith(prepare: (app: FastifyInstance) => unknown): Promise<[HttpContext, HttpContext]> {
  const seen: HttpContext[] = []
  class Notes {
    @Get('/')
    read(@Context() context: HttpContext) {
      seen.push(context)
    }

    @Post('/')
    write(@FromBody(z.object({})) _body: object, @Context() context: HttpContext) {
      seen.push(context)
    }
  }
  const app = Fastify()
  prepare(app)
  await app.register(endpointsPlugin, { endpoints: [Notes] })
  await app.inject('/')
  await app.inject({ method: 'POST', url: '/', payload: {} })
  await app.close()
  return seen as [HttpContext, HttpContext]
}

t.test('all that the plugin notes on a request is in one property', async (t) => {
  const [{ request }] = await contextsWith(() => {})
  const names = Object.getOwnPropertySymbols(request).map(({ description }) => description!)
  t.strictSame(
    names.filter((name) => name.startsWith('fastify-endpoints')),
    ['fastify-endpoints.notes'],
  )
})

t.test('what a hook decorates on our instances still reaches their requests', async (t) => {
  let count = 0
  const contexts = await contextsWith((app) => {
    app.addHook('onRegister', (instance) => void instance.decorateReply('early', () => ++count))
    app.addHook('onRoute', function (route) {
      if (route.url === '/' && route.method !== 'HEAD') this.decorateRequest('late', route.method as string)
    })
  })
  const [first, second] = contexts.map(({ reply }) => Reflect.get(reply, 'early'))
  t.not(first, second)
  t.strictSame(
    contexts.map(({ request }) => request.getDecorator('late')),
    ['GET', 'POST'],
  )
})
