// Compiled and never run. The compiler fails if any of these is accepted.
import createClient from 'openapi-fetch'
import type { paths } from './api.js'

const client = createClient<paths>()
const params = { header: { 'Idempotency-Key': '' } }

// @ts-expect-error A hidden path
await client.GET('/internal')
// @ts-expect-error A verb that the path does not have
await client.PUT('/products')
// @ts-expect-error Text for a number
await client.GET('/products', { params: { query: { page: 'two' } } })
// @ts-expect-error A missing route value
await client.DELETE('/products/{id}')
// @ts-expect-error A missing header
await client.POST('/payments', { body: { kind: 'card', digits: '4242' } })
// @ts-expect-error The fields of another branch
await client.POST('/payments', { params, body: { kind: 'card', email: 'a@shop.example' } })

const { data } = await client.GET('/products/{id}', { params: { path: { id: 1 } } })
// @ts-expect-error A field that may be null
data?.soldAt.slice(0, 4)
