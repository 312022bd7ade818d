import type { FastifyInstance } from 'fastify'
import {
  AllowAnonymous,
  Authorize,
  EnabledWhen,
  EndpointGroup,
  EndpointModule,
  FromServices,
  Get,
  NotFoundError,
  resolveService,
  RouteTable,
  Service,
  Timeout,
} from 'fastify-endpoints'
import t from 'tap'
import { buildApp, mistakesOf, type LogLine } from '../../support/app.js'
import { as, headerAuth } from '../../support/auth.js'
import { exactly } from '../../support/exactly.js'

@Service()
class Greeter {
  word = 'hello'
}

@Service({ lifetime: 'scoped' })
class Visit {}

@EndpointModule()
@EndpointGroup({ prefix: 'teams/{team:int}', authorize: { roles: ['staff'] } })
class Teams {
  constructor(@FromServices(Greeter) private readonly greeter: Greeter) {}

  async map(app: FastifyInstance) {
    app.get('/greeting', () => this.greeter.word)
    app.get(
      '/same',
      async (request) => (await resolveService(request, Visit)) === (await resolveService(request, Visit)),
    )
    app.get('/missing', () => Promise.reject(new NotFoundError('No such thing.')))
    app.post('/strict', { schema: { body: { type: 'object', required: ['name'] } } }, () => 'ok')
    await app.register(async (nested) => void nested.get('/deep', () => 'deep'), { prefix: '/nested' })
  }
}

const headers = as('a', 'staff')

t.test("a module's routes get its prefix, its services and the error table", async (t) => {
  const app = await buildApp(t, { endpoints: [Teams], auth: headerAuth })
  t.equal((await app.inject({ url: '/teams/1/greeting', headers })).body, 'hello')
  t.equal((await app.inject({ url: '/teams/1/same', headers })).body, 'true')
  t.equal((await app.inject({ url: '/teams/x/greeting', headers })).statusCode, 404)
  t.match((await app.inject({ url: '/teams/1/missing', headers })).json(), {
    status: 404,
    detail: 'No such thing.',
  })
  const invalid = await app.inject({ method: 'POST', url: '/teams/1/strict', headers, payload: {} })
  t.match(invalid.json(), { status: 400, errors: exactly([{ in: 'body', path: 'name' }]) })
})

t.test('its rules cover every route it maps, nested plugins and HEAD included, and no others', async (t) => {
  const app = await buildApp(
    t,
    { endpoints: [Teams], auth: headerAuth },
    { after: (app) => void app.get('/open', () => 'open') },
  )
  for (const method of ['GET', 'HEAD'] as const) {
    t.equal((await app.inject({ method, url: '/teams/1/nested/deep' })).statusCode, 401)
    t.equal((await app.inject({ method, url: '/teams/1/nested/deep', headers: as('a') })).statusCode, 403)
    t.equal((await app.inject({ method, url: '/teams/1/nested/deep', headers })).statusCode, 200)
  }
  t.equal((await app.inject('/open')).body, 'open')
})

t.test('requireByDefault covers modules, unless they allow anonymous callers', async (t) => {
  @EndpointModule()
  class Closed {
    static map(app: FastifyInstance) {
      app.get('/closed', () => '')
    }
  }
  @EndpointModule()
  @AllowAnonymous()
  class Health {
    static map(app: FastifyInstance) {
      app.get('/health', () => '')
    }
  }
  const app = await buildApp(t, {
    endpoints: [Closed, Health],
    auth: { ...headerAuth, requireByDefault: true },
  })
  t.equal((await app.inject('/closed')).statusCode, 401)
  t.equal((await app.inject('/health')).statusCode, 200)
})

t.test('a module runs once, so it cannot hold a scoped service', async (t) => {
  @EndpointModule()
  @Authorize('Nobody')
  class Holder {
    constructor(@FromServices(Visit) readonly visit: Visit) {}
    map() {}
  }
  t.match(
    await mistakesOf(t, { endpoints: [Holder], auth: headerAuth }),
    exactly([
      { code: 'ME014' },
      { code: 'ME013', message: /Holder.map: it runs once, but holds Visit.*resolveService/ },
    ]),
  )
})

t.test('what does not reach routes mapped by hand is a warning', async (t) => {
  @EndpointModule()
  @EndpointGroup({ filters: [(_context, next) => next()] })
  @Timeout(5)
  class Filtered {
    map() {}
  }
  const logs: LogLine[] = []
  await buildApp(t, { endpoints: [Filtered] }, { logs })
  t.match(
    logs.filter(({ level }) => level === 40),
    exactly([{ msg: /ME029: Filtered.map: .*@Timeout or filters/ }]),
  )
})

t.test("a module's route that the app already has is a mistake that names the module", async (t) => {
  @Get('/ping')
  class Ping {
    handle() {}
  }
  @EndpointModule()
  class Legacy {
    map(app: FastifyInstance) {
      app.get('/ping', () => 'pong')
    }
  }
  t.match(
    await mistakesOf(t, { endpoints: [Ping, Legacy] }),
    exactly([{ code: 'ME004', message: /^Legacy.map: .*\/ping/ }]),
  )
})

t.test('a module is disposed with the app, and one that is switched off is never made', async (t) => {
  const events: string[] = []
  @EndpointModule()
  class Pool {
    map() {}
    [Symbol.dispose]() {
      events.push('disposed')
    }
  }
  @EndpointModule()
  @EnabledWhen(() => false)
  class Off {
    map() {
      events.push('mapped')
    }
  }
  const app = await buildApp(t, { endpoints: [Pool, Off] })
  t.strictSame(events, [])
  await app.close()
  t.strictSame(events, ['disposed'])
})

t.test('the route table leaves out a generated HEAD route that Fastify does not mark', async (t) => {
  @EndpointModule()
  class Pages {
    map(app: FastifyInstance) {
      app.get('/page', { onSend: async () => {} }, () => 'page')
      app.head('/own', () => '')
    }
  }
  @Get('/routes')
  class Routes {
    handle(@FromServices(RouteTable) { routes }: RouteTable) {
      return routes.map(({ method, path }) => `${method} ${path}`).sort()
    }
  }
  // As before Fastify 5.12.9.
  const before = (app: FastifyInstance) =>
    app.addHook('onRoute', (route) => void Reflect.deleteProperty(route, 'isGeneratedHeadRoute'))
  const app = await buildApp(t, { endpoints: [Pages, Routes] }, { before })
  t.strictSame((await app.inject('/routes')).json(), ['GET /page', 'GET /routes', 'HEAD /own'])
})
