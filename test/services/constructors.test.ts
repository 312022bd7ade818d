import type { FastifyBaseLogger } from 'fastify'
import {
  Context,
  FromQuery,
  FromServices,
  Get,
  RouteTable,
  Service,
  type HttpContext,
} from 'fastify-endpoints'
import t from 'tap'
import { z } from 'zod'
import { buildApp, mistakesOf, type LogLine } from '../support/app.js'
import { exactly } from '../support/exactly.js'

t.test(
  "a constructor takes the context, a service that is made asynchronously, and the app's own route table",
  async (t) => {
    @Service({ lifetime: 'scoped' })
    class Visit {
      constructor(
        @Context() readonly context: HttpContext,
        @FromServices('ticket') readonly ticket: number,
      ) {}
    }
    @Get('/')
    class Show {
      handle(@FromServices(Visit) { context, ticket }: Visit, @FromServices(RouteTable) table: RouteTable) {
        return [context.request.url, ticket, table.routes.length]
      }
    }
    const services = [
      { provide: 'ticket', useFactory: async () => 7, lifetime: 'scoped' as const },
      { provide: RouteTable, useValue: { routes: [] } },
    ]
    const app = await buildApp(t, { endpoints: [Show], services })
    t.strictSame((await app.inject('/?a')).json(), ['/?a', 7, 0])
  },
)

t.test("a singleton takes the app's logger, unless a provider or the resolver has another", async (t) => {
  @Service()
  class Mailer {
    constructor(@FromServices('FastifyBaseLogger') log: FastifyBaseLogger) {
      log.warn('No mail server')
    }
  }
  @Get('/')
  class Send {
    handle(@FromServices(Mailer) _mailer: Mailer) {}
  }
  const heard: string[] = []
  const own = (name: string) => ({ warn: () => heard.push(name) })
  for (const options of [
    {},
    { services: [{ provide: 'FastifyBaseLogger', useValue: own('provider') }] },
    { resolver: { has: () => true, resolve: () => own('resolver') } },
  ]) {
    const logs: LogLine[] = []
    await buildApp(t, { endpoints: [Send], ...options }, { logs })
    if (logs.some(({ msg }) => msg === 'No mail server')) heard.push('app')
  }
  t.strictSame(heard, ['app', 'provider', 'resolver'])
})

t.test('a request value in a constructor, and an undefined token in `provides`, stop start-up', async (t) => {
  @Service({ provides: undefined as never })
  class Store {}
  @Get('/')
  class Search {
    constructor(@FromQuery('text', z.string()) readonly text: string) {}
    handle() {}
  }
  t.match(
    await mistakesOf(t, { endpoints: [Search, Store], compiler: false }),
    exactly([
      { code: 'ME020', message: /^Search.*takes only services, not @FromQuery/ },
      { code: 'ME019', message: /^Store: the token it provides is undefined/ },
    ]),
  )
})

t.test('decorator metadata alone tells a signal from a service, which must be registered', async (t) => {
  class Unregistered {}
  class Slow {
    @Get('/') handle(signal: AbortSignal) {
      return { isSignal: signal instanceof AbortSignal }
    }
  }
  class Needy {
    @Get('/') handle(_service: Unregistered) {}
  }
  const app = await buildApp(t, { endpoints: [Slow], compiler: false })
  t.strictSame((await app.inject('/')).json(), { isSignal: true })
  t.match(
    await mistakesOf(t, { endpoints: [Needy], compiler: false }),
    exactly([{ code: 'ME011', message: /Unregistered/ }]),
  )
})
