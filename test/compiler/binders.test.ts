import t from 'tap'
import { Project } from './project.js'

const messagesOf = (stderr: string) => stderr.match(/ME\d+: .*/g) ?? []

t.test('From<B> and Use<T> work from source and from the generated file', async (t) => {
  const project = new Project(t).copy('binders')
  const { default: options } = await project.import('options.ts')
  const { events } = await project.import('shared/tenant.ts')
  await project.bothWays(t, options, async (t, app) => {
    const get = async (url: string) => {
      const { statusCode, body } = await app.inject(url)
      return `${statusCode} ${body}`
    }
    const booking = { id: 1, name: 'acme', message: 'rows' }
    const changed = await app.inject({
      method: 'PATCH',
      url: '/acme/bookings/1',
      payload: { message: 'new' },
    })
    t.strictSame([changed.json(), events.splice(0)], [{ ...booking, message: 'new' }, ['commit']])
    t.match(await get('/acme/bookings/2'), /^404/)
    t.match(await get('/moved/bookings/1'), /^302/)
    t.equal(await get('/acme/bookings/1?locked=true'), '423 {"holder":"ann"}')
    const touched = await app.inject({ method: 'POST', url: '/acme/bookings/1/touch?locked=true' })
    t.strictSame(
      [touched.statusCode, touched.json()],
      [423, { holder: 'ann' }],
      "the handler's void does not apply",
    )
    t.strictSame(events.splice(0), [])
    t.match(await get('/a/bookings/101'), /^400 .*"bookingId".*"tenant"/)
    t.equal(await get('/acme/bookings/1/written'), `200 ${JSON.stringify(booking)}`)
    t.match(await get('/acme/bookings/1/parts?tenant=other&kind=day'), /"tenant":"acme","kind":"day"/)
    t.equal(await get('/odd?nothing=x&anything=x'), '200 ["undefined","anything","undefined"]')
    t.equal(await get('/prices/north'), '200 NORTH')
    t.equal(await get('/acme/echo'), '200 acme acme')
    t.equal(await get('/acme/filtered'), '200 acme filtered')
    t.equal(await get('/job'), '200 [true,false]')
    t.equal(
      (await app.inject({ method: 'POST', url: '/acme/notes', payload: { note: 'hi' } })).body,
      'acme: hi',
    )
    events.length = 0

    const { paths, components } = (await app.inject('/docs/json')).json()
    const { parameters, responses } = paths['/{tenant}/bookings/{bookingId}'].patch
    t.match(parameters, {
      length: 3,
      ...[
        { name: 'tenant', in: 'path', description: "The tenant's short name.", schema: { minLength: 2 } },
        { name: 'bookingId', in: 'path', schema: { minimum: 1, maximum: 100 } },
        { name: 'locked', in: 'query', required: false },
      ].reduce((all, each, index) => ({ ...all, [index]: each }), {}),
    })
    t.strictSame(Object.keys(responses), ['200', '302', '400', '404', '409', '423', '429', '4XX'])
    t.equal(responses[429].description, 'Too many changes')
    const schemaAt = (path: string) =>
      paths[`/{tenant}/bookings/{bookingId}${path}`].get.responses[200].content['application/json'].schema
    const named = { $ref: '#/components/schemas/Booking' }
    t.strictSame(
      [schemaAt(''), schemaAt('/written'), schemaAt('/parts').properties.booking],
      [named, named, named],
    )
    t.strictSame(Object.keys(schemaAt('/parts').properties).sort(), [
      'booking',
      'id',
      'kind',
      'message',
      'name',
      'tenant',
    ])
    t.strictSame(schemaAt('/parts').properties.tenant, { type: 'string' })
    t.strictSame(
      Object.keys(components.schemas).filter((name) => /From|Mark|Connection/.test(name)),
      [],
    )
  })

  await t.test(
    'tsc notices a generated file from before a parameter became a From, or another one',
    async (t) => {
      const file = 'features/bookings.ts'
      project.edit(file, '/** @minimum 1 */ bookingId: number', 'bookingId: From<Count>')
      project.edit(file, 'whole(booking: From<FoundBooking>', 'whole(booking: Booking')
      project.edit(file, 'odd(nothing: From<Nothing>', 'odd(nothing: From<Count>')
      project.edit(file, 'bind(@FromQuery() kind?:', 'bind(_added: number, @FromQuery() kind?:')
      project.write({ [file]: `${project.read(file)}\nexport class Count { bind() { return 1 } }` })
      const { stdout } = await project.tsc('--noEmit', '--noErrorTruncation')
      for (const changed of [
        'bookingId of handle',
        'booking of whole',
        'nothing of odd',
        'parameters of bind',
      ])
        t.match(stdout, `${changed} has changed`)
    },
  )
})

const HEAD = `
  import { Binder, FromBody, FromHeader, FromQuery, Get, Post, Produces, Results, Service, type From, type Use } from 'fastify-endpoints'
  import * as z from 'zod'
  export interface Booking { id: number; store: Store }
  @Service() export class Store { find() {} }
  @Binder() export class Found { bind(bookingId: number): Booking { return { id: bookingId, store: new Store() } } }
  @Binder() export class Tenant { bind() { return 'acme' } }
  @Binder() export class Unknown { bind(): unknown { return 1 } }
`

t.test(
  'generate and start-up refuse a From that the client would fill, and name each mistake once',
  async (t) => {
    const derived = {
      indexed: `id: From<Found>['id']`,
      service: `store: From<Found>['store']`,
      picked: `body: Pick<From<Found>, 'id'>`,
      aliased: `id: Id`,
      defined: `tenant: NonNullable<From<Tenant>>`,
      either: `tenant: From<Tenant> | number`,
      listed: `tenants: From<Tenant>[]`,
      member: `body: { note: string; tenant: From<Tenant> }`,
      deep: `body: Partial<Outer>`,
      generic: `body: Box<From<Tenant>>`,
      extended: `body: Extended`,
      reached: `body: { value: Inner['value'] }`,
      typeOf: `body: { tenant: typeof fallback }`,
      field: `@FromBody() body: Fields`,
      query: `@FromQuery() tenant: From<Tenant>`,
      header: `@FromHeader('x-tenant', z.string()) tenant: From<Tenant>`,
      schema: `@FromBody(z.object({ inner: z.object({ value: z.unknown() }) })) body: Outer`,
    }
    const project = new Project(t, {
      'features/all.ts': `${HEAD}
      type Id = From<Found>['id']
      interface Inner { value: From<Unknown> }
      interface Outer { inner: Inner }
      interface Box<Item> { item: Item }
      interface Extended extends Pick<From<Found>, 'id'> { note: string }
      export class Fields { tenant!: From<Tenant> }
      abstract class Base<Item> { handle(items: Item[]) {} }
      @Post('/inherited') export class Inherited extends Base<From<Tenant>> {}
      @Binder() export class Replaced { bind(otherId: number) {} }
      export const services = [{ provide: Replaced, useValue: undefined }]
      export class Accepted {
        @Get('/key') key(name: keyof From<Found>) {}
        @Post('/other') other(@FromBody(z.string()) note: { note: string; tenant: From<Tenant> }['note']) {}
        @Get('/replaced') replaced(value: From<Replaced>) {}
      }
      declare const fallback: From<Tenant>
      export class Derived {
        ${Object.entries(derived)
          .map(([name, parameter]) => `@Post('/${name}') ${name}(${parameter}) {}`)
          .join('\n')}
      }
      export class Plain { bind() {} }
      @Binder() export class ReadsBody { bind(body: { note: string }) {} }
      export class Others {
        @Get('/no-value') noValue(booking: From<Found>) {}
        @Get('/as-service') asService(tenant: Tenant) {}
        @Get('/no-binder') noBinder(value: From<Plain>) {}
        @Get('/no-class') noClass(value: From<{ bind(): string }>) {}
      }`,
    })
    const expected = [
      ...Object.keys(derived).map(
        (name) => new RegExp(`^ME032: Derived.${name}, .*its type comes from a From<B>`),
      ),
      /^ME032: Inherited.handle, .*its type comes from a From<B>/,
      /^ME020: ReadsBody.bind, parameter 1 \(body\): a binder cannot read the body/,
      /^ME020: Others.asService, parameter 1 \(tenant\): Tenant is a binder, and cannot be taken as a service/,
      /^ME020: Others.noBinder, parameter 1 \(value\): From needs a binder, but Plain is none/,
      /^ME032: Others.noClass, parameter 1 \(value\): From needs a binder, but .* is not a class/,
      /^ME006: Others.noValue, Found.bind, parameter 1 \(bookingId\): the path \/no-value has no value "bookingId"/,
    ]
    const { services } = await project.import('features/all.ts')
    const atStartUp = (await project.mistakes(t, { dir: project.path('features'), services })).map(
      ({ code, message }) => `${code}: ${message}`,
    )
    for (const found of [messagesOf((await project.generate()).stderr), atStartUp]) {
      t.strictSame(
        expected.filter((pattern) => found.filter((message) => pattern.test(message)).length !== 1),
        [],
      )
      t.strictSame(
        found.filter((message) => !expected.some((pattern) => pattern.test(message))),
        [],
      )
    }
    t.match(atStartUp.join('\n'), 'Derived.deep, parameter 1 (body): at inner.value, its type')
  },
)

t.test('warnings know what binders read, and what a stream would outlive', async (t) => {
  const project = new Project(t, {
    'node_modules/guards/package.json': '{ "name": "guards", "type": "module", "main": "index.js" }',
    'node_modules/guards/index.d.ts': 'export declare class Org { bind(org: string): string }',
    'node_modules/guards/index.js': `
      import { Binder, FromRoute } from 'fastify-endpoints'
      import * as z from 'zod'
      export class Org { bind(org) { return org } }
      FromRoute('org', z.string())(Org.prototype, 'bind', 0)
      Binder()(Org)`,
    'features/all.ts': `${HEAD}
      import { Org } from 'guards'
      import { Readable } from 'node:stream'
      @Binder() export class Transaction { bind(use: Use<string>) { return use('tx') } }
      @Service({ lifetime: 'scoped' }) export class Rows { constructor(readonly tx: From<Transaction>) {} }
      @Binder() export class Loaded { bind(rows: Rows) { return [rows.tx] } }
      const lock = { holder: 'ann', password: 'secret' }
      @Binder() export class Leaky { bind(): Results.Json<{ holder: string }, 423> { return Results.json(lock, 423) } }
      export class Warned {
        @Get('/unbound/{bookingId}') unbound(tenant: From<Tenant>) {}
        @Get('/stream') stream(rows: Rows) { return Results.stream(Readable.from([])) }
        @Get('/plain') plain(tx: From<Transaction>) { return Readable.from([]) }
        @Get('/lines') lines(rows: Rows) { return Results.lines((async function* () { yield 1 })()) }
        @Get('/declared') @Produces(200, { contentType: 'text/event-stream' }) declared(rows: Rows): any {}
      }
      export class Quiet {
        @Get('/bound/{bookingId}') bound(booking: From<Found>) {}
        @Get('/packaged/{org}') packaged(value: From<Org>) {}
        @Get('/bytes') bytes(rows: Rows) { return Buffer.from(rows.tx) }
        @Get('/loaded') loaded(loaded: From<Loaded>) { return Readable.from(loaded) }
      }`,
  })
  const stopping = await project.mistakes(t, { dir: project.path('features'), warningsAsErrors: true })
  t.strictSame(stopping.map(({ code, message }) => `${code} ${message.split(':')[0]}`).sort(), [
    'ME028 Warned.unbound',
    'ME039 Leaky.bind',
    ...['declared', 'lines', 'plain', 'stream'].map((name) => `ME059 Warned.${name}`),
  ])
  t.match(
    stopping.at(1)!.message,
    /holds the value of Transaction, which ends before the stream's first byte/,
  )
})
