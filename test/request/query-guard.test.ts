import t from 'tap'
import { listen } from '../support/app.js'
import { exactly } from '../support/exactly.js'
import { Echo } from './body/echo.js'

const { url } = await listen(t, { endpoints: [Echo] })

async function get(query: string) {
  const response = await fetch(`${url}/query?${query}`)
  return { status: response.status, json: await response.json() }
}

t.test('UTF-8 escapes are decoded, and a bare % is itself', async (t) => {
  t.strictSame(await get('q=caf%C3%A9+%25'), { status: 200, json: { q: 'café %' } })
  t.strictSame(await get('q=100%+off&other=%C3%A9'), { status: 200, json: { q: '100% off' } })
})

t.test('escapes that would stay undecoded are refused by key', async (t) => {
  const refusal = (path: string, message: RegExp) => ({
    status: 400,
    json: { errors: exactly([{ in: 'query', path, message }]) },
  })
  t.match(await get('a=1&q=caf%E9'), refusal('q', /not valid UTF-8/))
  t.match(await get('first+name=%C3'), refusal('first name', /not valid UTF-8/))
  t.match(await get('n%E4me=1'), refusal('n%E4me', /not valid UTF-8/))
  t.match(await get('q=100%+caf%C3%A9'), refusal('q', /bare "%"/))
})

t.test('a query holds up to 1000 values', async (t) => {
  t.equal((await get('a&'.repeat(1000))).status, 200)
  t.match(await get('a&'.repeat(1001)), { status: 400, json: { detail: /1000 values/ } })
})

t.test('an escape in the path is no part of the query', async (t) => {
  const response = await fetch(`${url}/%71uery`)
  t.strictSame([response.status, await response.json()], [200, {}])
})
