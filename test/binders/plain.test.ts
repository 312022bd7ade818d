import type { FastifyRequest } from 'fastify'
import {
  AsParameters,
  Authorize,
  Binder,
  Context,
  CurrentUser,
  ForbiddenError,
  From,
  FromBody,
  FromCookie,
  FromHeader,
  FromQuery,
  FromRoute,
  FromServices,
  Get,
  mapError,
  Post,
  Produces,
  provider,
  resolveService,
  Results,
  Service,
  Timeout,
  UseFilters,
  type FilterContext,
  type FilterNext,
  type HttpContext,
  type Principal,
} from 'fastify-endpoints'
import t from 'tap'
import * as z from 'zod'
import { buildApp, type LogLine } from '../support/app.js'
import { as, headerAuth } from '../support/auth.js'
import { gate, until } from '../support/sockets.js'

let calls: string[] = []
t.beforeEach(() => void (calls = []))

@Binder()
class Tenant {
  bind(@FromHeader('x-tenant', z.string().min(2)) name: string) {
    calls.push('tenant')
    return name === 'gone' ? Results.notFound('No such tenant') : name
  }
}

@Service({ lifetime: 'scoped' })
class Bookings {
  constructor(@From(Tenant) readonly tenant: string) {}
}

@Binder()
class Booking {
  constructor(@FromServices(Bookings) private readonly bookings: Bookings) {}

  async bind(@FromRoute('id', z.number().max(100)) id: number) {
    calls.push('booking')
    return { id, tenant: this.bookings.tenant }
  }
}

const acme = { 'x-tenant': 'acme' }

t.test("a binder runs once for all that need it, a constructor's before a method's", async (t) => {
  const named = (name: string) => {
    @Binder()
    class Named {
      async bind() {
        calls.push(`${name} starts`)
        await new Promise(setImmediate)
        calls.push(`${name} ends`)
        return name
      }
    }
    return Named
  }
  const [A, B, C] = [named('a'), named('b'), named('c')]
  class Holder {
    @From(B) b!: string
    @FromQuery('q', z.string()) q!: string
  }
  @Get('/bookings/{id}')
  class Read {
    constructor(@From(C) readonly c: string) {}
    handle(
      @AsParameters(Holder) holder: Holder,
      @From(A) a: string,
      @From(Booking) booking: object,
      @FromServices(Bookings) bookings: Bookings,
      @From(C) c: string,
    ) {
      return { b: holder.b, q: holder.q, a, booking, tenant: bookings.tenant, c: this.c + c }
    }
  }
  const app = await buildApp(t, { endpoints: [Read] })
  const answer = await app.inject({ url: '/bookings/7?q=x', headers: acme })
  t.strictSame(answer.json(), {
    b: 'b',
    q: 'x',
    a: 'a',
    booking: { id: 7, tenant: 'acme' },
    tenant: 'acme',
    c: 'cc',
  })
  t.strictSame(calls, ['c starts', 'c ends', 'b starts', 'b ends', 'a starts', 'a ends', 'tenant', 'booking'])
  await app.inject({ url: '/bookings/7?q=x', headers: acme })
  t.equal(calls.length, 16, 'the next request has its own')
})

t.test('a result or an error is the answer, thrown or returned, now or later', async (t) => {
  class Mapped {}
  const outcomes: Record<string, () => unknown> = {
    result: () => Results.notFound(),
    redirect: () => Results.redirect('/sign-in'),
    success: () => Results.ok({ cached: true }),
    error: () => new ForbiddenError(),
    mapped: () => new Mapped(),
    crash: () => new Error('down'),
  }
  const statuses = { result: 404, redirect: 302, success: 200, error: 403, mapped: 409, crash: 500 }
  @Binder()
  class Guard {
    bind(@FromRoute('kind', z.string()) kind: string, @FromRoute('how', z.string()) how: string) {
      const give = () => {
        if (how.startsWith('throw')) throw outcomes[kind]!()
        return outcomes[kind]!()
      }
      return how.endsWith('later') ? Promise.resolve().then(give) : give()
    }
  }
  @Service({ lifetime: 'scoped' })
  class Guarded {
    constructor(@From(Guard) _guard: unknown) {}
  }
  @Get('/{kind}/{how}')
  class Read {
    handle(@FromServices(Guarded) _guarded: Guarded, @From(Tenant) _tenant: string) {
      calls.push('handler')
    }
  }
  const app = await buildApp(t, { endpoints: [Read], errors: [mapError(Mapped, () => Results.conflict())] })
  for (const [kind, status] of Object.entries(statuses)) {
    for (const how of ['return', 'throw', 'return-later', 'throw-later'])
      t.equal(
        (await app.inject({ url: `/${kind}/${how}`, headers: acme })).statusCode,
        status,
        `${kind} ${how}`,
      )
  }
  t.strictSame(calls, [], 'no later binder and no handler has run')
})

t.test('a binder may give undefined, and one that sends through the reply stops the request', async (t) => {
  @Binder()
  class Guard {
    bind(@Context() { request, reply }: HttpContext) {
      if (request.url.endsWith('no')) reply.code(418).send('no')
    }
  }
  @Get('/')
  class Read {
    static handle(@From(Guard) value: void) {
      calls.push('handler')
      return String(value)
    }
  }
  const logs: LogLine[] = []
  const app = await buildApp(t, { endpoints: [Read] }, { logs })
  t.equal((await app.inject('/?no')).statusCode, 418)
  t.strictSame(calls, [])
  t.equal((await app.inject('/')).body, 'undefined')
  t.strictSame(
    logs.filter(({ level }) => level > 30),
    [],
  )
})

t.test(
  "a binder's values are validated with the handler's, in one 400, before any binder runs",
  async (t) => {
    @Binder()
    class Session {
      bind(@FromCookie('session', z.string()) session: string) {
        return session
      }
    }
    @Post('/bookings/{id}')
    class Change {
      handle(
        @FromRoute('id', z.number().min(5)) id: number,
        @From(Booking) _booking: object,
        @From(Session) _session: string,
        @FromBody(z.object({ note: z.string() })) _body: object,
      ) {
        return { id }
      }
    }
    const app = await buildApp(t, { endpoints: [Change] })
    const failures = async (id: string, headers = {}, payload = {}) => {
      const answer = await app.inject({ method: 'POST', url: `/bookings/${id}`, headers, payload })
      return answer
        .json()
        .errors?.map((each: any) => `${each.in} ${each.path}`)
        .sort()
    }
    t.strictSame(await failures('x'), ['body note', 'cookie session', 'header x-tenant', 'route id'])
    const valid = [{ ...acme, cookie: 'session=s' }, { note: '' }] as const
    t.strictSame(await failures('1', ...valid), ['route id'], "the handler's rule")
    t.strictSame(await failures('101', ...valid), ['route id'], "the binder's rule")
    t.strictSame(calls, [])
    t.equal(await failures('50', ...valid), undefined)
  },
)

t.test('binders run after authorization, and can take the user', async (t) => {
  @Binder()
  class Name {
    bind(@CurrentUser() user: Principal) {
      calls.push('name')
      return (user as { name?: string } | undefined)?.name ?? 'nobody'
    }
  }
  class Names {
    @Get('/closed')
    @Authorize()
    closed(@From(Name) name: string) {
      return name
    }
    @Get('/open')
    open(@From(Name) name: string) {
      return name
    }
  }
  const app = await buildApp(t, { endpoints: [Names], auth: headerAuth })
  t.equal((await app.inject('/closed')).statusCode, 401)
  t.strictSame(calls, [])
  t.equal((await app.inject({ url: '/open', headers: as('ann') })).body, 'ann')
  t.equal((await app.inject('/open')).body, 'nobody')
})

t.test("a handler's binders run inside its filters, and a filter class's before it", async (t) => {
  const seen: unknown[] = []
  const watch = async ({ args }: FilterContext, next: FilterNext) => {
    seen.push([...args])
    const result = await next()
    seen.push((result as { status?: number }).status)
    return result
  }
  class Cache {
    constructor(@From(Tenant) private readonly tenant: string) {}
    async invoke({ request }: FilterContext, next: FilterNext) {
      if (request.url.endsWith('cached')) return `cached for ${this.tenant}`
      await next()
      return next()
    }
  }
  @Get('/bookings/{id}')
  @UseFilters(watch, Cache)
  class Read {
    handle(
      @FromRoute('id', z.number()) _id: number,
      @From(Booking) booking: object,
      @FromServices(Bookings) _store: Bookings,
    ) {
      return booking
    }
  }
  const app = await buildApp(t, { endpoints: [Read] })
  t.equal((await app.inject({ url: '/bookings/1?cached', headers: acme })).body, 'cached for acme')
  t.strictSame(calls.splice(0), ['tenant'])
  t.strictSame(seen.splice(0), [[1, undefined, undefined], undefined])

  t.strictSame((await app.inject({ url: '/bookings/1', headers: acme })).json(), { id: 1, tenant: 'acme' })
  t.strictSame(calls.splice(0), ['tenant', 'booking'], 'a second next() runs no binder again')

  t.equal((await app.inject({ url: '/bookings/1?cached', headers: { 'x-tenant': 'gone' } })).statusCode, 404)
  t.equal(seen.at(-1), 404, 'the outer filter sees the result')
})

t.test('a binder that has failed is not run again by a filter that retries', async (t) => {
  @Binder()
  class Failing {
    bind() {
      calls.push('failing')
      throw new ForbiddenError()
    }
  }
  @Get('/')
  @UseFilters((_context, next) => next().catch(next))
  class Read {
    handle(@From(Failing) _value: void) {}
  }
  const app = await buildApp(t, { endpoints: [Read] })
  t.equal((await app.inject('/')).statusCode, 403)
  t.strictSame(calls, ['failing'])
})

t.test('the timeout covers binders, and nothing starts after it', async (t) => {
  const slow = gate()
  @Binder()
  class Slow {
    async bind() {
      await slow.opened
    }
    dispose() {
      calls.push('disposed')
    }
  }
  @Get('/')
  @Timeout(5)
  class Read {
    handle(@From(Slow) _slow: void, @From(Tenant) _tenant: string) {
      calls.push('handler')
    }
  }
  const app = await buildApp(t, { endpoints: [Read] })
  t.equal((await app.inject({ url: '/', headers: acme })).statusCode, 503)
  slow.open()
  await until(() => calls.length > 0)
  t.strictSame(calls, ['disposed'])
})

t.test("a binder's result is trimmed by its own @Produces, and else by the endpoint's", async (t) => {
  @Binder()
  @Produces(402, z.object({ plan: z.string() }))
  class Paid {
    @Produces(409, z.object({ holder: z.string() }), { contentType: 'application/vnd.lock+json' })
    bind(@FromRoute('status', z.number()) status: number) {
      if (status === 500) return Results.json({ plan: 1 }, 402)
      return Results.json({ plan: 'free', holder: 'ann', version: 2, secret: 'x' }, status)
    }
  }
  @Get('/{status}')
  @Produces(409, z.object({ version: z.number() }))
  @Produces(412, z.object({ version: z.number() }))
  class Read {
    handle(@From(Paid) _paid: never) {}
  }
  const app = await buildApp(t, { endpoints: [Read] })
  t.strictSame((await app.inject('/402')).json(), { plan: 'free' })
  const locked = await app.inject('/409')
  t.strictSame(locked.json(), { holder: 'ann' })
  t.match(locked.headers['content-type'], 'application/vnd.lock+json')
  t.strictSame((await app.inject('/412')).json(), { version: 2 })
  t.equal((await app.inject('/500')).statusCode, 500)
})

t.test('providers take a From, and replace a binder or its value', async (t) => {
  const greeting = provider({
    provide: 'greeting',
    inject: [From(Tenant)],
    useFactory: (tenant) => `hello ${tenant?.toUpperCase()}`,
    lifetime: 'scoped',
  })
  @Get('/')
  class Read {
    handle(@FromServices('greeting') text: string) {
      return text
    }
  }
  class FromQueryString {
    bind(@FromQuery('tenant', z.string()) name: string) {
      return name
    }
  }
  const answerWith = async (...replacement: any[]) => {
    const app = await buildApp(t, { endpoints: [Read], services: [greeting, ...replacement] })
    return (await app.inject({ url: '/?tenant=query', headers: replacement.length > 0 ? {} : acme })).body
  }
  t.equal(await answerWith(), 'hello ACME')
  t.equal(await answerWith({ provide: Tenant, useValue: 'fixed' }), 'hello FIXED')
  t.equal(await answerWith({ provide: Tenant, useValue: undefined }), 'hello undefined')
  t.equal(await answerWith({ provide: Tenant, useFactory: () => 'made' }), 'hello MADE')
  t.equal(await answerWith({ provide: Tenant, useClass: FromQueryString }), 'hello QUERY')
})

t.test('resolveService gives what needs a binder only once that has run', async (t) => {
  const tried = (request: FastifyRequest, token: any) =>
    resolveService(request, token).then(
      (value: any) => value.tenant ?? value,
      (error) => error.message,
    )
  const seen: string[] = []
  @Get('/')
  @UseFilters(async ({ request }, next) => {
    seen.push(await tried(request, Bookings), await tried(request, From(Tenant)))
    return next()
  })
  class Read {
    async handle(@From(Tenant) _tenant: string, @Context() { request }: HttpContext) {
      for (const token of [Bookings, From(Tenant), Tenant, From(Booking)])
        seen.push(await tried(request, token))
    }
  }
  const app = await buildApp(t, { endpoints: [Read] })
  await app.inject({ url: '/', headers: acme })
  t.match(seen, [
    /cannot give Bookings: it needs Tenant, which is a binder that has not given its value/,
    /cannot give Tenant: it is a binder that has not/,
    /^acme$/,
    /^acme$/,
    /Tenant is a binder, and cannot be taken as a service/,
    /cannot give Booking: it is a binder that has not/,
  ])
  t.strictSame(calls, ['tenant'])
})

t.test('the binders and the handler go on after a filter has answered without waiting', async (t) => {
  const loaded = gate<string>()
  @Binder()
  class Slow {
    bind() {
      return loaded.opened
    }
  }
  let refreshed!: Promise<unknown>
  @Get('/')
  @UseFilters((_context, next) => ((refreshed = next()), 'stale'))
  class Read {
    handle(@From(Slow) value: string) {
      return value
    }
  }
  const app = await buildApp(t, { endpoints: [Read] })
  t.equal((await app.inject('/')).body, 'stale')
  loaded.open('fresh')
  t.equal(await refreshed, 'fresh')
})
