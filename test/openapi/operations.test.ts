import {
  AllowAnonymous,
  Authorize,
  CurrentUser,
  EndpointGroup,
  FromBody,
  FromForm,
  FromHeader,
  FromQuery,
  FromRoute,
  Get,
  Post,
  Produces,
  Results,
  RouteOptions,
  Timeout,
} from 'fastify-endpoints'
import t from 'tap'
import * as z from 'zod'
import { headerAuth } from '../support/auth.js'
import { exactly } from '../support/exactly.js'
import { documentFor, ref } from './support/document.js'
import { shop } from './support/shop.js'

const { paths } = await documentFor(t, shop)
const named = (operation: any, name: string) => operation.parameters.find((each: any) => each.name === name)
const statusesOf = (operation: any) => Object.keys(operation.responses)

t.test('every path is listed once, but for hidden endpoints and CONNECT', async (t) => {
  t.strictSame(Object.keys(paths), [
    '/orders',
    '/payments',
    '/products',
    '/products/{id}',
    '/products/{id}/photo',
    '/products/{id}/reviews',
    '/receipts/{path}',
    '/reports/{year}',
    '/reports/{year}/{month}',
    '/warehouses/{site}/stock',
  ])
})

t.test('an operation has its name, words, tags and deprecation', async (t) => {
  t.has(paths['/products'].post, {
    operationId: 'addProduct',
    summary: 'Add product',
    description: 'Adds a product to the **catalogue**.\n\nRequires the role `staff`.',
    tags: exactly(['Products']),
  })
  t.equal(paths['/products/{id}'].delete.deprecated, true)
})

t.test('query, header and cookie values are parameters', async (t) => {
  const search = paths['/products'].get
  t.has(named(search, 'text'), { in: 'query', required: false, description: 'Words in the name.' })
  t.strictSame(named(search, 'ids').schema, { type: 'array', items: { type: 'integer' } })
  t.strictSame(named(search, 'page').schema, { type: 'integer', minimum: 1, maximum: 1000, default: 1 })
  t.has(named(search, 'price'), { style: 'deepObject', explode: true })
  t.strictSame(paths['/payments'].post.parameters, [
    { name: 'Idempotency-Key', in: 'header', required: true, schema: { type: 'string', format: 'uuid' } },
    { name: 'basket', in: 'cookie', required: false, schema: { type: 'integer' } },
  ])
})

t.test('a value in text is never null, and one that is bound twice is listed once', async (t) => {
  @Get('/a')
  class Twice {
    handle(
      @FromQuery('n', z.int().min(1).nullish()) _n: number | null | undefined,
      @FromHeader('X-Id', z.string().min(2)) _a: string,
      @FromHeader('x-id', z.string().max(4)) _b: string,
    ) {}
  }
  const { parameters } = (await documentFor(t, { endpoints: [Twice] })).paths['/a'].get
  t.strictSame(
    parameters.map(({ schema }: any) => schema),
    [
      { type: 'integer', minimum: 1 },
      { type: 'string', minLength: 2, maxLength: 4 },
    ],
  )
})

t.test('a route value has the rules of its constraints and of its schema', async (t) => {
  @Get('/a/{id:int:min(5)}/{code:regex([a-z]+)}/{big:long}/{free}')
  class Constrained {
    handle(@FromRoute('id', z.int().max(9)) _id: number) {}
  }
  const [item] = Object.values<any>((await documentFor(t, { endpoints: [Constrained] })).paths)
  t.strictSame(
    item.get.parameters.map(({ schema }: any) => schema),
    [
      { type: 'integer', minimum: 5, maximum: 9 },
      { type: 'string', pattern: '^(?:[a-z]+)$' },
      { type: 'string', format: 'int64', pattern: '^-?\\d+$' },
      { type: 'string' },
    ],
  )
})

t.test('an optional segment gives two paths, and a catch-all says what it takes', async (t) => {
  t.has(paths['/reports/{year}'].get, { operationId: 'getReportWithoutMonth', parameters: { length: 1 } })
  t.has(paths['/reports/{year}/{month}'].get, { operationId: 'getReport', parameters: { length: 2 } })
  t.match(named(paths['/receipts/{path}'].get, 'path').description, /may hold slashes/)
})

t.test('routes of one shape and verb are one operation with alternatives', async (t) => {
  const { get } = paths['/products/{id}']
  t.strictSame(named(get, 'id').schema.anyOf, [
    { type: 'integer', minimum: 1 },
    { type: 'string', pattern: '^(?:[A-Za-z]+)$' },
  ])
  t.match(get.description, /by its id.*\{id:int:min\(1\)\}.*by its slug.*\{slug:alpha\}/s)
})

t.test('alternatives keep their versions, their answers and their ways to sign in', async (t) => {
  class Versions {
    @Get('/a')
    @RouteOptions({ constraints: { version: '1.0.0' } })
    @Produces(200, z.int())
    one() {
      return 1
    }

    @Get('/a')
    @RouteOptions({ constraints: { version: '2.0.0' } })
    @Authorize()
    @Produces(200, z.boolean())
    two() {
      return true
    }
  }
  const { get } = (await documentFor(t, { endpoints: [Versions], auth: headerAuth })).paths['/a']
  t.strictSame(named(get, 'Accept-Version').schema.enum, ['1.0.0', '2.0.0'])
  t.strictSame(get.responses[200].content['application/json'].schema, {
    anyOf: [{ type: 'integer' }, { type: 'boolean' }],
  })
  t.strictSame(get.security, [{}, { bearer: [] }])
})

t.test('a body is required unless its schema is optional, whatever its fields are', async (t) => {
  const Patch = z.object({ name: z.string().optional() })
  class Bodies {
    @Post('/required')
    required(@FromBody(Patch) _body: object) {}

    @Post('/optional')
    optional(@FromBody(Patch.optional()) _body?: object) {}
  }
  const { paths } = await documentFor(t, { endpoints: [Bodies] })
  t.equal(paths['/required'].post.requestBody.required, true)
  t.equal(paths['/optional'].post.requestBody.required, false)
})

t.test('a form with a file is multipart, and a checkbox may be left out', async (t) => {
  const photo = paths['/products/{id}/photo'].put.requestBody.content
  t.strictSame(Object.keys(photo), ['multipart/form-data'])
  t.has(photo['multipart/form-data'].schema.properties.file, { type: 'string', format: 'binary' })
  const review = paths['/products/{id}/reviews'].post.requestBody.content
  t.strictSame(Object.keys(review), ['application/x-www-form-urlencoded', 'multipart/form-data'])
  t.strictSame(review['multipart/form-data'].schema.required, ['stars', 'text'])
})

t.test('a named form still shows its files, and its nested fields take brackets', async (t) => {
  const Album = z
    .object({ files: z.array(z.file()), size: z.object({ width: z.int() }) })
    .meta({ id: 'Album' })
  @Post('/albums')
  class AddAlbum {
    handle(@FromForm(Album) _album: object) {}
  }
  const { requestBody } = (await documentFor(t, { endpoints: [AddAlbum] })).paths['/albums'].post
  t.has(requestBody.content['multipart/form-data'], {
    schema: { properties: { files: { items: { format: 'binary' } } } },
    encoding: { size: { style: 'deepObject' } },
  })
})

t.test('each declared response has its content type, and an empty one has no content', async (t) => {
  @Get('/a')
  @Produces(200, z.string(), { description: 'A greeting.' })
  @Produces(202)
  @Produces(204)
  @Produces(409)
  @Produces(422, z.object({ code: z.int() }))
  class Answers {
    handle() {
      return 'hello'
    }
  }
  const { responses } = (await documentFor(t, { endpoints: [Answers] })).paths['/a'].get
  t.strictSame(responses[200], {
    description: 'A greeting.',
    content: { 'text/plain': { schema: { type: 'string' } } },
  })
  t.strictSame(responses[202], { description: 'Accepted' })
  t.strictSame(responses[204], { description: 'No Content' })
  t.strictSame(responses[409].content['application/problem+json'].schema, ref('Problem'))
  t.strictSame(Object.keys(responses[422].content), ['application/json'])
  t.strictSame(paths['/receipts/{path}'].get.responses[200].content, {
    'application/pdf': { schema: { type: 'string', format: 'binary' } },
  })
})

t.test('the return type fills in what is not declared', async (t) => {
  @Get('/a')
  @Produces(200, { description: 'Found.' })
  class Inferred {
    handle() {}
  }
  const returns = [
    { body: 'json', schema: z.int() },
    { status: 404, body: 'problem' },
    { status: 204, body: 'none' },
  ]
  const compiled = {
    compiled: 1,
    type: Inferred,
    name: 'Inferred',
    handlers: { handle: { parameters: [], returns } },
  }
  const { get } = (await documentFor(t, { endpoints: [compiled] })).paths['/a']
  t.strictSame(statusesOf(get), ['200', '204', '404'])
  t.strictSame(get.responses[200], {
    description: 'Found.',
    content: { 'application/json': { schema: { type: 'integer' } } },
  })
})

t.test("the framework's refusals are listed only where they can happen", async (t) => {
  @Get('/slow')
  @Timeout(50)
  class Slow {
    handle() {}
  }
  t.strictSame(statusesOf(paths['/orders'].head), ['204'])
  t.strictSame(statusesOf(paths['/products'].get), ['200', '400'])
  t.strictSame(statusesOf(paths['/products'].post), ['201', '400', '401', '403', '4XX'])
  t.strictSame(statusesOf(paths['/products/{id}'].delete), ['204', '400', '401', '404'])
  t.strictSame(statusesOf((await documentFor(t, { endpoints: [Slow] })).paths['/slow'].get), ['200', '503'])
})

t.test(
  "a declared 400 stands beside the framework's, and formatProblem leaves no promise of a problem",
  async (t) => {
    @Get('/a')
    @Produces(400, z.object({ code: z.int() }))
    class OwnError {
      handle(@FromQuery('n', z.int()) _n: number) {}
    }
    const { responses } = (await documentFor(t, { endpoints: [OwnError] })).paths['/a'].get
    t.strictSame(Object.keys(responses[400].content), ['application/json', 'application/problem+json'])

    const formatted = await documentFor(t, {
      ...shop,
      formatProblem: ({ title }) => Results.json({ title }, 422),
    })
    t.notMatch(JSON.stringify(formatted), /problem/i)
    t.ok(formatted.paths['/products'].get.responses.default)
  },
)

t.test('security follows the rules in force', async (t) => {
  @EndpointGroup({ authorize: { roles: ['staff'] } })
  class Staff {
    @Get('/a')
    @Authorize({ roles: ['admin'] })
    a() {}

    @Get('/b')
    @AllowAnonymous()
    b() {}

    @Get('/c')
    c() {}

    @Get('/either')
    @AllowAnonymous()
    either(@CurrentUser() _user?: object) {}
  }
  const securitySchemes = {
    key: { type: 'apiKey', in: 'header', name: 'x-user' },
    basic: { type: 'http', scheme: 'basic' },
  }
  const { paths, components } = await documentFor(t, {
    endpoints: [Staff],
    auth: { ...headerAuth, securitySchemes },
  })
  const signedIn = [{ key: [] }, { basic: [] }]
  t.strictSame(components.securitySchemes, securitySchemes)
  t.hasStrict(paths['/a'].get, {
    security: signedIn,
    description: 'Requires the role `staff`, and the role `admin`.',
  })
  t.strictSame([paths['/a'].get.security, paths['/c'].get.security], [signedIn, signedIn])
  t.hasStrict(paths['/c'].get, { security: signedIn, description: 'Requires the role `staff`.' })
  t.strictSame([paths['/b'].get.security, statusesOf(paths['/b'].get)], [[], ['200']])
  t.strictSame(paths['/either'].get.security, [{}, ...signedIn])
})

t.test("alternatives take any of their bodies, and leave the app's own security in force", async (t) => {
  const Note = z.object({ text: z.string() })
  class Notes {
    @Post('/both/{id:int}') byId(@FromBody(Note) _note: object) {}
    @Post('/both/{id:alpha}') byName(@FromForm(Note) _note: object) {}
    @Post('/one/{id:int}') withBody(@FromBody(Note) _note: object) {}
    @Post('/one/{id:alpha}') without() {}
  }
  const { paths } = await documentFor(t, { endpoints: [Notes], openapi: { security: [{ proxy: [] }] } })
  const { requestBody, security } = paths['/both/{id}'].post
  t.equal(security, undefined)
  t.equal(requestBody.required, true)
  t.hasOwnProps(requestBody.content, ['application/json', 'application/x-www-form-urlencoded'])
  t.equal(paths['/one/{id}'].post.requestBody.required, false)
})

t.test("a constraint that the bound type's schema cannot state is put in words", async (t) => {
  class Years {
    @Get('/{year:int:length(4)}') read(@FromRoute('year', z.number()) _year: number) {}
  }
  const { paths } = await documentFor(t, { endpoints: [Years] })
  const { schema, description } = named(paths['/{year}'].get, 'year')
  t.strictSame([schema.type, schema.maxLength, description], ['integer', undefined, 'Must meet `length(4)`.'])
})

t.test("a status with two of the framework's reasons gives both, and one alone gives its own", async (t) => {
  class Reports {
    @Post('/guarded') @Authorize({ roles: ['admin'] }) guarded() {}
    @Get('/admin') @Authorize({ roles: ['admin'] }) admin() {}
    @Get('/staff') @Authorize({ roles: ['staff'] }) staff() {}
  }
  const { paths } = await documentFor(t, { endpoints: [Reports], auth: headerAuth })
  const refusal = (role: string) => `The user is not allowed: this requires the role \`${role}\`.`
  t.strictSame(
    [paths['/guarded'].post, paths['/admin'].get, paths['/staff'].get].map(
      ({ responses }) => responses[403].description,
    ),
    [`${refusal('admin')}\n\nThe request was posted from another site.`, refusal('admin'), refusal('staff')],
  )
})
