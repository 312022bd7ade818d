import { createHash } from 'node:crypto'
import { QUESTIONS } from '../apps/shop.js'
import { BENCH, type Contender } from '../contenders.js'

/** One request. */
export interface Call {
  readonly path: string
  readonly method?: 'POST' | 'PUT'
  readonly headers?: Readonly<Record<string, string>>
  readonly body?: string
}

/** A request that is timed, and its neighbours that every contender must refuse. */
export interface Workload {
  readonly name: string
  readonly call: Call
  /** Whether the timed request is itself refused. Frameworks word that differently, so only its status is compared. */
  readonly isRefusal?: true
  readonly refused?: readonly Call[]
  /** Whether only the reference and our own apps serve it. */
  readonly isWithoutPeers?: true
}

/** Whether a contender serves a workload. */
export function serves({ home }: Contender, { isWithoutPeers }: Workload): boolean {
  return home === BENCH || !isWithoutPeers
}

/** A request with a JSON body. */
export function withJson(method: Call['method'], path: string, body: object): Call {
  return { path, method, headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) }
}

const order = { title: 'A box of pencils', quantity: 3, price: 4.5, gift: false }

const stock = Array.from({ length: 100 }, (_, id) => ({
  id,
  name: `Product number ${id}`,
  price: 5.25 + id,
  inStock: id % 3 > 0,
}))
const SEARCH = '/search?text=blue+pencil&page=2&size=20&maxPrice=9.5&inStock=true&sort=price'
const answers = QUESTIONS.map(
  (name, index) => `${name}=${index % 2 ? index : `answer+number+${index}`}`,
).join('&')
const BOUNDARY = '----FormBoundary7MA4YWxkTrZu0gW'
// Text that varies as a file's bytes do, and is the same in every run.
const photo = createHash('shake256', { outputLength: 192 * 1024 }).digest('base64')

function withForm(path: string, type: string, body: string): Call {
  return { path, method: 'POST', headers: { 'content-type': type }, body }
}

const survey = (body: string): Call => withForm('/survey', 'application/x-www-form-urlencoded', body)

const inStore = (call: Call, store = 'north'): Call => ({
  ...call,
  headers: { ...call.headers, 'x-store': store },
})

export const workloads: readonly Workload[] = [
  { name: 'constant', call: { path: '/hello' } },
  {
    name: 'route + query',
    call: { path: '/products/42?discounted=true' },
    refused: [{ path: '/products/x' }, { path: '/products/1.5' }, { path: '/products/42?discounted=maybe' }],
  },
  {
    name: 'POST 201',
    call: withJson('POST', '/orders', order),
    refused: [{ title: '' }, { quantity: 1.5 }, { quantity: 1001 }, { price: -1 }, { gift: undefined }].map(
      (fault) => withJson('POST', '/orders', { ...order, ...fault }),
    ),
  },
  {
    name: 'auth + scoped',
    call: { path: '/account', headers: { authorization: 'Bearer member' } },
    refused: [{ path: '/account' }, { path: '/account', headers: { authorization: 'Bearer guest' } }],
  },
  {
    name: 'two binders',
    call: inStore({ path: '/shelf/42' }),
    refused: [{ path: '/shelf/42' }, inStore({ path: '/shelf/42' }, 'south'), inStore({ path: '/shelf/50' })],
    isWithoutPeers: true,
  },
  {
    name: 'wrapping binder',
    call: inStore(withJson('POST', '/sales', order)),
    refused: [inStore(withJson('POST', '/sales', order), 'south')],
    isWithoutPeers: true,
  },
  {
    name: '6 query values',
    call: { path: SEARCH },
    refused: [{ path: SEARCH.replace('page=2', 'page=0') }, { path: SEARCH.replace('=price', '=age') }],
  },
  { name: '100 objects out', call: { path: '/products' } },
  { name: 'return type', call: { path: '/catalogue' } },
  {
    name: '100 objects in',
    call: withJson('PUT', '/stock', stock),
    refused: [withJson('PUT', '/stock', [...stock, { ...stock[0], id: 1.5 }])],
  },
  { name: '50 fields', call: survey(answers), refused: [survey(answers.replace('=49', '=x'))] },
  {
    name: '256 KiB upload',
    call: withForm(
      '/photos',
      `multipart/form-data; boundary=${BOUNDARY}`,
      `--${BOUNDARY}\r\nContent-Disposition: form-data; name="photo"; filename="a.png"\r\n` +
        `Content-Type: image/png\r\n\r\n${photo}\r\n--${BOUNDARY}--\r\n`,
    ),
  },
  { name: 'a 400', call: withJson('POST', '/orders', { ...order, quantity: 0 }), isRefusal: true },
  { name: 'a 401', call: { path: '/account' }, isRefusal: true },
  { name: '100 events', call: { path: '/events' } },
  { name: '100 lines', call: { path: '/lines' } },
]
