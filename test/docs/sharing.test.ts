import {
  Authorize,
  Binder,
  From,
  FromBody,
  FromServices,
  Post,
  Produces,
  RouteOptions,
  Service,
  Use,
  UseFilters,
} from 'fastify-endpoints'
import t from 'tap'
import * as z from 'zod'
import { buildApp } from '../support/app.js'
import { until } from '../support/sockets.js'
import { blocksOf } from './pages.js'

t.test("a request takes the way that the guide's picture shows", async (t) => {
  const steps: string[] = []
  /** Notes a step, in the picture's words. */
  const step = (words: string) => steps.push(words) > 0
  const hook = (words: string) => async () => void step(words)

  @Service({ lifetime: 'scoped' })
  class Scoped {
    dispose() {
      step('scoped services are then disposed')
    }
  }
  @Binder()
  class Wrapping {
    async bind(@Use() use: Use<string>) {
      step('BINDERS')
      await use('value')
      step('Binders that wrap the request end')
    }
  }
  const Body = z.object({}).refine(() => step('Values are validated'))
  const Answer = z.object({}).refine(() => step('The answer is trimmed and checked'))

  @Post('/')
  @Authorize('Policy')
  @RouteOptions({ onRequest: hook("The route's onRequest hooks") })
  @Produces(200, Answer)
  @UseFilters(async (_context, next) => {
    step('up to next()')
    const result = await next()
    step('after next()')
    return result
  })
  class Endpoint {
    handle(
      @FromBody(Body) body: object,
      @From(Wrapping) _value: string,
      @FromServices(Scoped) _scoped: Scoped,
    ) {
      step('The handler')
      return body
    }
  }

  const auth = {
    authenticate: () => step('authenticate') && {},
    policies: { Policy: () => step('POLICIES') },
  }
  const app = await buildApp(
    t,
    { endpoints: [Endpoint], auth },
    {
      before: (app) =>
        app
          .addHook('onRequest', hook("The app's onRequest hooks"))
          .addHook('preParsing', hook('The body is read'))
          .addHook('preHandler', hook('preHandler hooks'))
          .addHook('onSend', hook('onSend hooks')),
    },
  )
  t.equal((await app.inject({ method: 'POST', url: '/', payload: {} })).statusCode, 200)
  await until(() => steps.length >= 15)

  const picture = blocksOf('docs/sharing.md')[0]!.code
  const drawn = steps.filter((words) => picture.includes(words))
  t.strictSame(
    steps,
    drawn.toSorted((a, b) => picture.indexOf(a) - picture.indexOf(b)),
  )
})
