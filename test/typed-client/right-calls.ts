import assert from 'node:assert/strict'
import createClient from 'openapi-fetch'
import type { paths } from './api.js'

const client = createClient<paths>({ baseUrl: process.argv[2] })

const found = await client.GET('/products', {
  params: { query: { ids: [1, 2], page: 2, price: { from: 5 } } },
})
assert.equal(found.data?.page, 2)
assert.equal(found.data.items[0]?.price.currency, 'EUR')

const refused = await client.GET('/products', { params: { query: { page: 0 } } })
assert.equal(refused.error?.errors?.[0]?.path, 'page')

const product = {
  name: 'Desk',
  price: { amount: 90, currency: 'USD' as const },
  discount: null,
  addedAt: '2030-01-15T09:30:00.000Z',
  soldAt: null,
}
assert.equal((await client.POST('/products', { body: product })).error?.status, 401)
const added = await client.POST('/products', { body: product, headers: { 'x-user': '{"roles":["staff"]}' } })
const stock: number | undefined = added.data?.stock
assert.equal(stock, 0)

const paid = await client.POST('/payments', {
  params: { header: { 'Idempotency-Key': crypto.randomUUID() } },
  body: { kind: 'card', digits: '4242' },
})
assert.equal(paid.data?.kind === 'card' && paid.data.digits, '4242')
