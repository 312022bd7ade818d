import {
  Binder,
  From,
  FromHeader,
  FromQuery,
  FromRoute,
  Get,
  Produces,
  Results,
  Use,
} from 'fastify-endpoints'
import { Tool } from 'fastify-endpoints/mcp'
import t from 'tap'
import * as z from 'zod'
import { loadClient } from '../client/support/load-client.js'
import { connect, serveTools } from '../mcp/client.js'

@Binder()
class Snapshot {
  bind(@FromQuery('at', z.int().min(1)) at: number, @Use() use: Use<number>) {
    return use(at)
  }
}

@Binder()
@Produces(410, z.object({ since: z.int() }), { description: 'It was cancelled' })
class Booking {
  bind(
    @FromRoute('id', z.int().max(9)) id: number,
    @From(Snapshot) at: number,
    @FromHeader('x-tenant', z.string()) tenant: string,
  ) {
    return id === 2 ? Results.json({ since: at, secret: 'x' }, 410) : { id, at, tenant }
  }
}

@Get('/bookings/{id}', { name: 'read' })
@Tool({ headers: ['x-tenant'] })
class Read {
  handle(@From(Booking) booking: object, @FromQuery('at', z.int().max(5).optional()) _at?: number) {
    return booking
  }
}

const { app, url, mcp } = await serveTools(t, [Read], { openapi: {} })

t.test(
  "the document has each of a binder's values once, with the rules of both readers, and its answers",
  async (t) => {
    const { parameters, responses } = (app.swagger() as any).paths['/bookings/{id}'].get
    t.strictSame(
      parameters.map(({ name, required, schema }: any) => [
        name,
        required,
        schema.minimum > 0,
        schema.maximum,
      ]),
      [
        ['id', true, false, 9],
        ['at', true, true, 5],
        ['x-tenant', true, false, undefined],
      ],
    )
    t.strictSame(Object.keys(responses), ['200', '400', '410'])
    t.equal(responses[410].description, 'It was cancelled')
  },
)

t.test('the client sends them', async (t) => {
  const { createClient } = await loadClient(t, app.swagger())
  const api = createClient({ baseUrl: url })
  const read = (id: number) => api.read({ path: { id }, query: { at: 3 }, headers: { 'x-tenant': 'acme' } })
  t.strictSame(await read(1).orThrow(), { id: 1, at: 3, tenant: 'acme' })
  t.equal((await read(2)).status, 410)
})

t.test('a tool takes them as arguments', async (t) => {
  const { tools, call, refusedFields } = await connect(t, mcp)
  t.strictSame(tools[0]!.inputSchema.required, ['id', 'at', 'x-tenant'])
  t.strictSame(await call('read', { id: 1, at: 3, 'x-tenant': 'acme' }), { id: 1, at: 3, tenant: 'acme' })
  t.strictSame(await call('read', { id: 2, at: 3, 'x-tenant': 'acme' }), { error: { since: 3 } })
  t.strictSame(await refusedFields('read', { id: 10, at: 3, 'x-tenant': 'acme' }), ['route id'])
})

t.test('HEAD passes through a binder that wraps', async (t) => {
  const answer = await fetch(`${url}/bookings/1?at=3`, { method: 'HEAD', headers: { 'x-tenant': 'acme' } })
  t.strictSame([answer.status, answer.headers.get('content-length')], [200, '31'])
})
