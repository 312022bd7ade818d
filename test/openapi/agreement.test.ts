import assert from 'node:assert/strict'
import fc from 'fast-check'
import type { InjectOptions, LightMyRequestResponse } from 'fastify'
import t from 'tap'
import * as z from 'zod'
import { buildApp } from '../support/app.js'
import { as } from '../support/auth.js'
import { casesToTry } from '../support/long-runs.js'
import { echo, formsIn } from './support/document.js'
import { shop } from './support/shop.js'
import { Contract } from './support/values.js'

const seed = 20_310
const runs = Number(process.env.PROPERTY_RUNS ?? casesToTry({ few: 20, all: 60 }))

const leaves = fc.constantFrom<z.ZodType>(
  z.string(),
  z.string().min(2).max(5),
  z.string().regex(/^[a-c]{2}\d$/),
  z.email(),
  z.uuid(),
  z.url(),
  z.ipv4(),
  z.iso.date(),
  z.iso.datetime(),
  z.iso.datetime({ offset: true }),
  z.int(),
  z.int().min(1).max(3),
  z.uint32(),
  z.number().gt(0).lt(1),
  z.number().nonnegative().multipleOf(0.5),
  z.boolean(),
  z.null(),
  z.date(),
  z.bigint(),
  z.bigint().positive(),
  z.literal('a'),
  z.literal([1, 'b', null]),
  z.literal(7n),
  z.enum(['x', 'y']),
  z.unknown(),
  z.int().default(3),
  z.string().nullable().default(null),
  z.date().default(new Date(0)),
  z.int().catch(0),
  z.codec(z.iso.date(), z.date(), {
    decode: (text) => new Date(text),
    encode: (date) => date.toISOString().slice(0, 10),
  }),
)

// The document leaves the bounds of safe integers unsaid.
const anyJson = fc.jsonValue({ maxDepth: 2 }).filter((value) => !/\d{16}|e\+/.test(JSON.stringify(value)))

let ids = 0
const { schema: schemas } = fc.letrec<{ schema: z.ZodType }>((tie) => {
  const one = tie('schema')
  const two = fc.tuple(one, one)
  return {
    schema: fc.oneof(
      { maxDepth: 3 },
      { arbitrary: leaves, weight: 3 },
      one.map((a) => a.optional()),
      one.map((a) => a.nullable()),
      one.map((a) => z.array(a).max(3)),
      one.map((a) => z.record(z.string(), a)),
      one.map((a) => z.record(z.enum(['p', 'q']), a)),
      one.map((a) => z.partialRecord(z.enum(['p', 'q']), a)),
      one.map((a) => a.meta({ id: `Named${ids++}` })),
      one.map((a) => {
        const node: z.ZodType = z.object({ a, next: z.lazy(() => z.array(node).max(1)) })
        return node
      }),
      two.map(([a, b]) => z.object({ a, b })),
      two.map(([a, b]) => z.strictObject({ a, b })),
      two.map(([a, b]) => z.tuple([a, b])),
      two.map(([a, b]) => z.union([a, b])),
      two.map(([a, b]) => z.object({ a }).and(z.object({ b }))),
      two.map(([a, b]) =>
        z.discriminatedUnion('is', [
          z.object({ is: z.literal('a'), a }),
          z.object({ is: z.literal('b'), b }),
        ]),
      ),
    ),
  }
})

function assertDocumented(contract: Contract, { responses }: any, response: LightMyRequestResponse) {
  const { statusCode, body, headers } = response
  const documented = responses[statusCode] ?? responses[`${String(statusCode)[0]}XX`]
  assert.ok(documented, `${statusCode} is not documented: ${body}`)
  if (!documented.content) return assert.equal(body, '')
  const type = String(headers['content-type']).split(';')[0]!
  const media = documented.content[type]
  assert.ok(media, `${type} is not documented for ${statusCode}`)
  assert.ok(
    contract.allows(media.schema, type.endsWith('json') ? response.json() : body),
    `${body} does not fit`,
  )
}

t.test('for any schema, a body that the document allows is accepted, and every answer fits it', async (t) => {
  // Behind a function, or a failure would print all of zod's insides.
  const property = fc.asyncProperty(
    schemas.map((schema) => () => schema),
    fc.array(anyJson, { maxLength: 3 }),
    async (schema, strays) => {
      const app = await buildApp(t, { endpoints: [echo(z.object({ value: schema() }))], openapi: {} })
      const document: any = app.swagger()
      const contract = new Contract(document)
      const { input } = formsIn(document)
      const allowed = fc.sample(contract.valuesOf(input), { seed, numRuns: 8 })
      for (const body of [...allowed, {}, ...strays.map((value) => ({ value }))]) {
        const response = await app.inject({ method: 'POST', url: '/echo', body })
        const sent = `${JSON.stringify(body)} to ${JSON.stringify([input, document.components])}`
        if (contract.allows(input, body)) assert.equal(response.statusCode, 200, `${sent}: ${response.body}`)
        assertDocumented(contract, document.paths['/echo'].post, response)
      }
    },
  )
  await t.resolves(
    fc.assert(property, { seed, numRuns: runs, endOnFailure: true, includeErrorInReport: true }),
  )
})

/** Requests as OpenAPI says to write them. */
function requestsTo(contract: Contract, path: string, { parameters = [], requestBody }: any) {
  const values = parameters.map(({ schema, required, in: place }: any) => {
    const value = contract.valuesOf(schema).filter((text) => place !== 'path' || !/^\.{0,2}$/.test(text))
    return required ? value : fc.option(value, { nil: undefined })
  })
  const bodies = Object.entries<any>(requestBody?.content ?? {}).map(([type, { schema }]) =>
    contract.valuesOf(schema).map((value) => bodyOf(type, schema, value)),
  )
  return fc
    .tuple(fc.tuple(...values), bodies.length > 0 ? fc.oneof(...bodies) : fc.constant<InjectOptions>({}))
    .map(([given, body]) => {
      const query = new URLSearchParams()
      const headers = { ...body.headers }
      let url = path
      for (const [at, { name, in: place, style }] of parameters.entries()) {
        const value: any = given[at]
        if (value === undefined) continue
        if (place === 'path') url = url.replace(`{${name}}`, encodeURIComponent(value))
        else if (place === 'header') headers[name] = String(value)
        else if (place === 'cookie') headers.cookie = `${name}=${encodeURIComponent(value)}`
        else if (style !== 'deepObject') for (const item of [value].flat()) query.append(name, item)
        else for (const [key, item] of Object.entries<string>(value)) query.append(`${name}[${key}]`, item)
      }
      return { ...body, headers, url: `${url}?${query.toString()}` }
    })
}

function bodyOf(type: string, schema: any, value: any): InjectOptions {
  if (type === 'application/json') return { body: value }
  if (type !== 'multipart/form-data')
    return { headers: { 'content-type': type }, body: String(new URLSearchParams(value)) }
  const form = new FormData()
  for (const [name, field] of Object.entries<string>(value)) {
    form.append(name, schema.properties[name].format === 'binary' ? new File([field], 'photo.png') : field)
  }
  return { body: form }
}

t.test('each operation accepts the requests that the document allows, and answers as it says', async (t) => {
  const app = await buildApp(t, shop)
  const document: any = app.swagger()
  const contract = new Contract(document)
  const callers = fc.constantFrom({}, as('guest'), as('clerk', 'staff'))
  for (const [path, item] of Object.entries<object>(document.paths)) {
    for (const [method, operation] of Object.entries<any>(item)) {
      const property = fc.asyncProperty(
        requestsTo(contract, path, operation),
        callers,
        async (request, user) => {
          const response = await app.inject({
            ...request,
            method: method as 'get',
            headers: { ...request.headers, ...user },
          })
          assertDocumented(contract, operation, response)
          const { statusCode, body } = response
          assert.equal(statusCode === 401, operation.security.length > 0 && !('x-user' in user))
          // Only getProduct has a 404 of its own.
          assert.ok(
            statusCode < 400 ||
              [401, 403, operation.operationId === 'getProduct' && 404].includes(statusCode),
            body,
          )
        },
      )
      await t.resolves(
        fc.assert(property, { seed, numRuns: runs / 2, includeErrorInReport: true }),
        `${method} ${path}`,
      )
    }
  }
})

t.test('refusals of requests that the document does not allow are documented too', async (t) => {
  const app = await buildApp(t, shop, { server: { bodyLimit: 100 } })
  const document: any = app.swagger()
  const contract = new Contract(document)
  const refusals: [number, string, InjectOptions][] = [
    [400, '/products', { method: 'get', url: '/products?page=0' }],
    [404, '/reports/{year}', { method: 'get', url: '/reports/1999' }],
    [
      403,
      '/products/{id}/reviews',
      { method: 'post', url: '/products/1/reviews', headers: { 'sec-fetch-site': 'cross-site' } },
    ],
    [413, '/payments', { method: 'post', url: '/payments', body: { text: 'x'.repeat(200) } }],
    [
      415,
      '/payments',
      { method: 'post', url: '/payments', headers: { 'content-type': 'text/csv' }, body: 'a' },
    ],
  ]
  for (const [status, path, request] of refusals) {
    const response = await app.inject(request)
    t.equal(response.statusCode, status)
    assertDocumented(contract, document.paths[path][request.method!], response)
  }
})
