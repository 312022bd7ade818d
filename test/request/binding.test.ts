import cookie from '@fastify/cookie'
import {
  AsParameters,
  FromBody,
  FromCookie,
  FromHeader,
  FromQuery,
  FromRoute,
  FromServices,
  Get,
  Post,
  Service,
} from 'fastify-endpoints'
import t from 'tap'
import { z } from 'zod'
import { buildApp, type LogLine } from '../support/app.js'
import { exactly } from '../support/exactly.js'

const Order = z.object({ items: z.array(z.object({ qty: z.int() })) })

@Post('/shops/{shop}/orders')
class PlaceOrder {
  handle(
    @FromRoute('shop', z.int()) shop: number,
    @FromQuery('dry', z.boolean()) dry: boolean,
    @FromHeader('X-Retries', z.int()) retries: number,
    @FromCookie('theme', z.enum(['dark', 'light'])) theme: 'dark' | 'light',
    @FromBody(Order) order: z.infer<typeof Order>,
  ) {
    return { shop, dry, retries, theme, order }
  }
}

t.test('each part of a request reaches its parameter, converted by its schema', async (t) => {
  for (const before of [undefined, (app) => app.register(cookie)]) {
    const app = await buildApp(t, { endpoints: [PlaceOrder] }, { before })
    const headers = { 'x-retries': '2', cookie: 'a=1; theme=%64ark' }
    const response = await app.inject({
      method: 'POST',
      url: '/shops/7/orders?dry=no',
      headers,
      payload: { items: [{ qty: 1, more: 2 }] },
    })
    t.strictSame(response.json(), {
      shop: 7,
      dry: false,
      retries: 2,
      theme: 'dark',
      order: { items: [{ qty: 1 }] },
    })
  }
})

t.test('one problem lists every failure, with its place and its field', async (t) => {
  const app = await buildApp(t, { endpoints: [PlaceOrder] })
  const response = await app.inject({
    method: 'POST',
    url: '/shops/x/orders?dry=maybe',
    payload: { items: [{ qty: '2' }, { qty: null }] },
  })
  t.match(response, { statusCode: 400, headers: { 'content-type': /^application\/problem\+json/ } })
  t.strictSame(
    response.json().errors.map((error) => `${error.in} ${error.path}`),
    ['route shop', 'query dry', 'header X-Retries', 'cookie theme', 'body items.0.qty', 'body items.1.qty'],
  )
  const many = await app.inject({
    method: 'POST',
    url: '/shops/1/orders',
    payload: { items: Array(500).fill({}) },
  })
  t.equal(many.json().errors.length, 100)
})

t.test('a name with no schema takes its type from metadata, and is optional', async (t) => {
  @Get('/search')
  class Search {
    handle(
      @FromQuery('page') page?: number,
      @FromQuery('from') from?: Date,
      @FromQuery('size') size: number = 20,
      @FromQuery('constructor') odd?: string,
    ) {
      return { page, from: from?.getTime(), size, odd }
    }
  }
  const logs: LogLine[] = []
  const app = await buildApp(t, { endpoints: [Search] }, { logs })
  t.match(logs[0], {
    level: 40,
    msg: /ME056: Search.handle, parameter 1: decorator metadata does not show whether/,
  })
  t.strictSame((await app.inject('/search')).json(), { size: 20 })
  t.strictSame((await app.inject('/search?page=&size=')).json(), { size: 20 })
  t.strictSame((await app.inject('/search?page=2&from=1970-01-01T02:00:01+02:00&constructor=x')).json(), {
    page: 2,
    from: 1000,
    size: 20,
    odd: 'x',
  })
  for (const page of ['7x', '0x10', '1&page=2'])
    t.match((await app.inject(`/search?page=${page}`)).json(), {
      errors: exactly([{ in: 'query', path: 'page' }]),
    })
})

t.test('objects bind from the query, nested and by name, and from headers', async (t) => {
  const Filter = z.object({ ids: z.array(z.int()).default([]), range: z.object({ min: z.int() }).optional() })
  const Sort = z.object({ by: z.string() })
  const Paging = z.object({ 'X-Page': z.int() })
  @Get('/list')
  class List {
    handle(
      @FromQuery(Filter) filter: z.infer<typeof Filter>,
      @FromQuery('sort', Sort) sort: z.infer<typeof Sort>,
      @FromHeader(Paging) paging: z.infer<typeof Paging>,
    ) {
      return { filter, sort, paging }
    }
  }
  const app = await buildApp(t, { endpoints: [List] })
  const headers = { 'x-page': '3' }
  t.strictSame((await app.inject({ url: '/list?ids=1&range[min]=2&sort[by]=age', headers })).json(), {
    filter: { ids: [1], range: { min: 2 } },
    sort: { by: 'age' },
    paging: { 'X-Page': 3 },
  })
  t.match((await app.inject({ url: '/list?sort[by]=a&sort[by]=b', headers })).json(), {
    errors: exactly([{ in: 'query', path: 'sort.by' }]),
  })
})

t.test('@AsParameters fills an instance, inherited properties and defaults included', async (t) => {
  class Paged {
    @FromQuery('size', z.int().optional()) size: number = 20
  }
  class Request extends Paged {
    @FromRoute('id') id!: number
    @FromServices('name') name!: string
    describe() {
      return `${this.name} ${this.id} ${this.size}`
    }
  }
  @Get('/things/{id:int}')
  class Things {
    handle(@AsParameters(Request) request: Request) {
      return request.describe()
    }
  }
  const services = [{ provide: 'name', useFactory: async () => 'thing', lifetime: 'scoped' as const }]
  const app = await buildApp(t, { endpoints: [Things, Request], services })
  t.equal((await app.inject('/things/1')).body, 'thing 1 20')
  t.equal((await app.inject('/things/1?size=5')).body, 'thing 1 5')
  t.match((await app.inject('/things/1?size=x')).json(), { errors: exactly([{ in: 'query', path: 'size' }]) })
})

t.test('an async rule runs once, and a request that fails it builds no service', async (t) => {
  const calls: string[] = []
  const SignUp = z.object({
    name: z.string().refine((name) => (calls.push(name), Promise.resolve(name !== 'taken')), 'Taken'),
  })
  @Service({ lifetime: 'scoped' })
  class Users {
    constructor() {
      calls.push('built')
    }
  }
  @Post('/users')
  class Create {
    handle(@FromServices(Users) _users: Users, @FromBody(SignUp) _body: z.infer<typeof SignUp>) {}
  }
  const app = await buildApp(t, { endpoints: [Create] })
  const post = (name: string) => app.inject({ method: 'POST', url: '/users', payload: { name } })
  t.strictSame((await post('taken')).json().errors, [{ in: 'body', path: 'name', message: 'Taken' }])
  t.equal((await post('free')).statusCode, 204)
  t.strictSame(calls, ['taken', 'free', 'built'])
})

t.test('a scoped factory that fails is a 500, and what was made before it is disposed', async (t) => {
  const disposed: string[] = []
  @Get('/x')
  class Needy {
    handle(@FromServices('first') _first: string, @FromServices('second') _second: string) {}
  }
  const app = await buildApp(t, {
    endpoints: [Needy],
    services: [
      {
        provide: 'first',
        useFactory: async () => 'first',
        lifetime: 'scoped',
        dispose: (name) => disposed.push(name),
      },
      { provide: 'second', useFactory: () => Promise.reject(new Error('down')), lifetime: 'scoped' },
    ],
  })
  t.equal((await app.inject('/x')).statusCode, 500)
  t.strictSame(disposed, ['first'])
})

t.test('a query list in a union with undefined may be left out', async (t) => {
  @Get('/')
  class List {
    handle(@FromQuery('ids', z.union([z.array(z.int()), z.undefined()])) ids?: number[]) {
      return ids ?? 'none'
    }
  }
  const app = await buildApp(t, { endpoints: [List] })
  t.equal((await app.inject('/')).body, 'none')
  t.strictSame((await app.inject('/?ids=1')).json(), [1])
})

t.test("an endpoint's constructor waits for a service that each request makes asynchronously", async (t) => {
  class Greet {
    constructor(@FromServices('greeting') private readonly greeting: string) {}

    @Get('/') handle() {
      return { greeting: this.greeting }
    }
  }
  const services = [{ provide: 'greeting', lifetime: 'scoped' as const, useFactory: async () => 'Hello' }]
  const app = await buildApp(t, { endpoints: [Greet], services })
  t.strictSame((await app.inject('/')).json(), { greeting: 'Hello' })
})
