import { deepEqual, equal, match } from 'node:assert/strict'
import { it } from 'node:test'
import { onEveryVersion } from '../service.js'

const wrapped = (data) => ({ ok: true, data })
const draft = { lines: [{ sku: 'TEA' }] }

onEveryVersion('tsoa', (ask) => {
  const answerTo = async (...request) => {
    const { status, body } = await ask(...request)
    return [status, body]
  }

  void it('sends a string as JSON, in an envelope, at a path in any case', async () => {
    for (const path of ['/api/orders/version', '/API/Orders/Version/'])
      deepEqual(await answerTo(`GET ${path}`), [200, wrapped('1.0')])
  })

  void it('fills a body class with its defaults, and answers 201 with a header', async () => {
    const sent = { ...draft, deliverAt: '2030-01-02T10:00:00+01:00' }
    const { status, body, headers } = await ask('POST /api/orders', { as: 'writer', body: sent })
    const order = {
      id: 1,
      shop: 'main',
      buyer: 'writer',
      lines: [{ sku: 'TEA', quantity: 1 }],
      deliverAt: '2030-01-02T09:00:00.000Z',
    }
    deepEqual([status, body, headers.get('location')], [201, wrapped(order), '/api/orders/1'])
  })

  void it('refuses a body that breaks a rule or has an unknown member, at any depth', async () => {
    const wrong = [
      [{}, /lines/],
      [{ lines: [] }, /lines/],
      [{ lines: [{ sku: 'tea' }] }, /sku/],
      [{ lines: [{ sku: 'TEA', quantity: 1.5 }] }, /quantity/],
      [{ ...draft, deliverAt: 'soon' }, /deliverAt/],
      [{ ...draft, isPaid: true }, /isPaid/],
      [{ lines: [{ sku: 'TEA', price: 0 }] }, /price/],
    ]
    for (const [sent, field] of wrong) {
      const { status, body } = await ask('POST /api/orders', { as: 'writer', body: sent })
      deepEqual([status, body.message], [422, 'Invalid request'], JSON.stringify(sent))
      match(JSON.stringify(body.fields), field)
    }
  })

  void it("keeps the rules of a body's member and of a route value", async () => {
    const annotate = (id, note) => ask(`PUT /api/orders/${id}/note`, { as: 'writer', body: { note } })
    equal((await annotate(1, 'Ring twice')).body.data.note, 'Ring twice')
    for (const [id, note] of [
      [1, 'Ring three times'],
      [1, undefined],
      [1.5, 'Ring'],
    ])
      equal((await annotate(id, note)).status, 422)
  })

  void it('converts, defaults and checks a query class', async () => {
    const list = (query) => answerTo(`GET /api/orders${query}`, { as: 'reader' })
    deepEqual(await list(''), [200, wrapped({ limit: 10, ids: [1] })])
    deepEqual(await list('?limit=5&sku=JAM'), [200, wrapped({ limit: 5, ids: [] })])
    for (const query of ['?limit=51', '?limit=many']) equal((await list(query))[0], 422, query)
  })

  void it("takes the shop from its own parameter, and answers with an error's status", async () => {
    const request = { as: 'admin', headers: { 'x-shop': 'North' } }
    deepEqual(await answerTo('DELETE /api/orders/1?shop=main', request), [
      404,
      { message: 'There is no order 1.' },
    ])
    equal((await ask('POST /api/orders', { ...request, body: draft })).body.data.shop, 'north')
  })

  void it("lets in any one of the scopes or schemes, and a method's rule replaces its class's", async () => {
    const statusesOf = async (line, body) => {
      const callers = [
        {},
        { as: 'reader' },
        { as: 'writer' },
        { as: 'admin' },
        { headers: { 'x-api-key': 'robot' } },
      ]
      const statuses = []
      for (const caller of callers) statuses.push((await ask(line, { ...caller, body })).status)
      return statuses
    }
    deepEqual(await statusesOf('POST /api/orders', draft), [401, 403, 201, 201, 401])
    deepEqual(await statusesOf('DELETE /api/orders/1'), [401, 403, 403, 204, 401])
    // Of several rules that fail, tsoa answers with the failure that came last, so only the refusal is compared.
    deepEqual(
      (await statusesOf('GET /api/orders')).map((status) => [401, 403].includes(status) || status),
      [true, 200, true, true, 200],
    )
  })
})
