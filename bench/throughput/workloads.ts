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
  readonly refused?: readonly Call[]
}

/** A request with a JSON body. */
export function withJson(method: Call['method'], path: string, body: object): Call {
  return { path, method, headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) }
}

const order = { title: 'A box of pencils', quantity: 3, price: 4.5, gift: false }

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
  { name: '100 objects', call: { path: '/products' } },
]
