import {
  Authorize,
  Binder,
  boundValues,
  currentEndpoint,
  EndpointGroup,
  From,
  FromBody,
  FromHeader,
  FromQuery,
  Get,
  Operation,
  Post,
  Produces,
  RawBody,
  Results,
  RouteOptions,
  UseFilters,
  type EndpointFilter,
  type FilterContext,
  type FilterNext,
  type GroupOptions,
} from 'fastify-endpoints'
import t from 'tap'
import { z } from 'zod'
import { buildApp, mistakesOf, type LogLine } from '../support/app.js'
import { documentFor } from './support/document.js'

@Produces(429, z.object({ wait: z.int() }), { description: 'Too fast' })
@Produces(200, z.object({ cached: z.boolean() }))
class Limiting {
  @Produces(503)
  async invoke({ request }: FilterContext, next: FilterNext) {
    if (request.url.endsWith('fast')) return Results.json({ wait: 1, secret: 's' }, 429)
    if (request.url.endsWith('cached')) return Results.ok({ cached: true, secret: 's' })
    return ((await next()) as Results.Ok<unknown>).header('x-passed', 'yes')
  }
}

await t.test(
  "a filter class's @Produces documents and trims its own results, and not the handler's",
  async (t) => {
    @Get('/x')
    @Produces(200, z.object({ id: z.int() }))
    class Limited {
      handle() {
        return Results.ok({ id: 1, secret: 's' })
      }
    }
    const logs: LogLine[] = []
    const app = await buildApp(
      t,
      { endpoints: [Limited, Limiting], filters: [Limiting], openapi: {} },
      { logs },
    )
    const bodies = await Promise.all(
      ['', '?fast', '?cached'].map(async (query) => (await app.inject(`/x${query}`)).body),
    )
    t.strictSame(bodies, ['{"id":1}', '{"wait":1}', '{"cached":true}'])
    const { responses } = (await app.inject('/docs/json')).json().paths['/x'].get
    t.strictSame(Object.keys(responses), ['200', '429', '503'])
    t.equal(responses[429].description, 'Too fast')
    t.has(responses[200].content['application/json'].schema.anyOf, [
      { required: ['id'] },
      { required: ['cached'] },
    ])
    t.strictSame(
      logs.filter(({ level }) => level >= 40),
      [],
      'a filter needs no verb',
    )
  },
)

await t.test("groups add statuses and operation fields, and the endpoint's own win", async (t) => {
  @EndpointGroup({ produces: [403], operation: { deprecated: true, 'x-team': 'inner', tags: ['Group'] } })
  class Grouped {
    @Get('/a') @Authorize({ roles: ['admin'] }) a() {}
    @Get('/b')
    @Operation({ 'x-team': 'own', deprecated: false })
    @Produces(429, { description: 'Own' })
    b() {}
  }
  const { paths } = await documentFor(t, {
    endpoints: [Grouped],
    auth: { authenticate: () => undefined },
    group: { produces: [429], operation: { 'x-team': 'app', 'x-app': 1 } },
  })
  const [a, b] = [paths['/a'].get, paths['/b'].get]
  t.has(a, { deprecated: true, 'x-team': 'inner', 'x-app': 1, tags: ['Group'] })
  t.has(b, { deprecated: undefined, 'x-team': 'own' })
  t.strictSame(Object.keys(b.responses), ['200', '403', '429'])
  t.match(a.responses[403].description, 'admin', "the framework's reason is kept")
  t.equal(b.responses[429].description, 'Own')
  t.strictSame(Object.keys(a.responses[429].content), ['application/problem+json'])
})

await t.test('mistakes in them stop start-up', async (t) => {
  @Produces(429, z.object({ at: z.symbol() }))
  class Unwritable {
    invoke() {}
  }
  const cases: [unknown, RegExp][] = [
    [{ produces: 403 }, /"produces" is not valid/],
    [{ produces: [200] }, /"produces" is not valid/],
    [{ operation: undefined }, /"operation" is undefined/],
    [{ operation: { sumary: '' } }, /"operation" has the unknown field "sumary"/],
    [{ filters: [Unwritable] }, /Unwritable, response 429/],
  ]
  for (const [group, message] of cases) {
    @Get('/x')
    @EndpointGroup(group as GroupOptions)
    class Wrong {
      handle() {}
    }
    t.match((await mistakesOf(t, { endpoints: [Wrong] }))[0]?.message, message)
  }
})

await t.test('an outermost filter runs first, and sees the endpoint and all that is bound', async (t) => {
  const calls: unknown[] = []
  class Outermost {
    static readonly outermost = true
    invoke(context: FilterContext, next: FilterNext) {
      calls.push(boundValues(context), currentEndpoint(context.request))
      return next()
    }
  }
  const ofPlugin: EndpointFilter = (_context, next) => (calls.push('plugin'), next())
  @Binder()
  class Tenant {
    bind(@FromHeader('x-tenant', z.int()) id: number) {
      return calls.push('binder') && id
    }
  }
  @Post('/x')
  @UseFilters(Outermost)
  @RouteOptions({ constraints: { host: 'localhost:80' } })
  class Seen {
    handle(
      @From(Tenant) _tenant: number,
      @FromQuery(z.object({ page: z.int() })) _query: unknown,
      @FromBody(z.object({ a: z.int() })) _body: unknown,
      @RawBody() _bytes: Buffer,
    ) {}
  }
  const app = await buildApp(t, { endpoints: [Seen], filters: [ofPlugin] })
  await app.inject({ method: 'POST', url: '/x?page=2', headers: { 'x-tenant': '3' }, body: { a: 1, b: 2 } })
  const [values, endpoint, ...rest] = calls
  t.strictSame(values, [
    { from: 'query', name: undefined, value: { page: 2 } },
    { from: 'body', name: undefined, value: { a: 1 } },
    { from: 'header', name: 'x-tenant', value: 3 },
    { from: 'rawBody', name: undefined, value: Buffer.from('{"a":1,"b":2}') },
  ])
  t.has(endpoint, { name: 'Seen', method: 'POST', path: '/x', constraints: { host: 'localhost:80' } })
  t.strictSame(rest, ['plugin', 'binder'])
})
