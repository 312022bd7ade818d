import { Authorize, FromQuery, Get, Operation, Produces, Tags } from 'fastify-endpoints'
import t from 'tap'
import { z } from 'zod'
import { mistakesOf } from '../support/app.js'
import { headerAuth } from '../support/auth.js'
import { exactly } from '../support/exactly.js'
import { documentFor, ref } from './support/document.js'

const Paid = z.object({ id: z.int() }).meta({ id: 'Paid' })
const callbacksWith = (schema: object) => ({
  paid: {
    '{$request.query.url}': { post: { requestBody: { content: { 'application/json': { schema } } } } },
  },
})

@Tags('Shop')
@Operation({ 'x-owner': { team: 'shop', tier: 1 }, externalDocs: { url: 'https://example.com' } })
class Orders {
  @Get('/orders')
  @Authorize({ roles: ['admin'] })
  @Produces(200, z.string())
  @Operation({
    operationId: 'orders',
    description: 'All of them.',
    tags: ['Beta'],
    'x-owner': { tier: 2 },
    callbacks: callbacksWith(Paid),
    parameters: [
      { in: 'query', name: 'page', example: 3 },
      { in: 'header', name: 'page', schema: z.string() },
    ],
    responses: { 200: { links: { next: { operationId: 'orders' } } }, 429: { description: 'Too many.' } },
  })
  list(@FromQuery('page', z.int()) _page: number) {
    return ''
  }

  @Get('/guarded') @Authorize() @Operation({ security: [{ proxy: [] }] }) guarded() {}
  @Get('/items/{id:int}') @Operation({ 'x-a': 1 }) byId() {}
  @Get('/items/{id:alpha}') @Operation({ 'x-b': 2 }) byName() {}
}

t.test('@Operation merges its fields into what is documented, the method over its class', async (t) => {
  const { paths, components } = await documentFor(t, { endpoints: [Orders], auth: headerAuth })
  const { responses, ...fields } = paths['/orders'].get
  t.strictSame(fields, {
    operationId: 'orders',
    summary: 'Orders',
    description: 'All of them.\n\nRequires the role `admin`.',
    tags: ['Shop', 'Beta'],
    security: [{ bearer: [] }],
    parameters: [
      { in: 'query', name: 'page', required: true, schema: { type: 'integer' }, example: 3 },
      { in: 'header', name: 'page', schema: { type: 'string' } },
    ],
    'x-owner': { team: 'shop', tier: 2 },
    externalDocs: { url: 'https://example.com' },
    callbacks: callbacksWith(ref('Paid')),
  })
  t.ok(components.schemas.Paid)
  t.strictSame(Object.keys(responses), ['200', '400', '401', '403', '429'])
  t.strictSame(Object.keys(responses[200]), ['description', 'content', 'links'])
  t.strictSame(paths['/guarded'].get.security, [{ proxy: [] }])
  t.hasStrict(paths['/items/{id}'].get, { 'x-a': 1, 'x-b': 2 })
})

t.test('a field that an operation cannot have stops start-up', async (t) => {
  class Wrong {
    @Get('/a') @Operation({ externalDoc: {} } as never) misspelt() {}
    @Get('/b') @Operation({ tags: 'a' } as never) mistyped() {}
    @Get('/c') @Operation(undefined as never) circular() {}
    @Get('/d') @Operation({ operationId: 'same' }) first() {}
    @Get('/e', { name: 'same' }) second() {}
  }
  t.match(
    await mistakesOf(t, { endpoints: [Wrong] }),
    exactly([
      { code: 'ME020', message: /misspelt: .* unknown field "externalDoc"/ },
      { code: 'ME020', message: /mistyped: "tags" in @Operation .* a list of strings/ },
      { code: 'ME019', message: /circular: the argument of @Operation/ },
      { code: 'ME005' },
    ]),
  )
})

t.test('in OpenAPI 3.0, schemas are converted and extensions stay as they are', async (t) => {
  const extension = { schema: { type: ['string', 'null'] } }
  const headers = { 'x-next': { schema: z.string().nullable() } }
  class Old {
    @Get('/old') @Operation({ 'x-own': extension, responses: { 200: { headers } } }) read() {}
  }
  const { get } = (await documentFor(t, { endpoints: [Old], openapi: { openapi: '3.0.3' } })).paths['/old']
  t.strictSame(get['x-own'], extension)
  t.strictSame(get.responses[200].headers['x-next'].schema, { type: 'string', nullable: true })
})

t.test('a named schema replaces the documented one whole', async (t) => {
  class Payments {
    @Get('/paid')
    @Produces(200, z.object({ total: z.int() }))
    @Operation({ responses: { 200: { content: { 'application/json': { schema: Paid } } } } })
    read() {
      return { total: 1 }
    }
  }
  const { paths } = await documentFor(t, { endpoints: [Payments] })
  t.strictSame(paths['/paid'].get.responses[200].content['application/json'].schema, ref('Paid'))
})
