import type { Call } from './client.js'

const json = { 'content-type': 'application/json' }
const urlencoded = { 'content-type': 'application/x-www-form-urlencoded' }
const multipart = { 'content-type': 'multipart/form-data; boundary=B' }

function upload(size: number): Call {
  const start = '--B\r\nContent-Disposition: form-data; name='
  const body = `${start}"width"\r\n\r\n640\r\n${start}"file"; filename="a"\r\n\r\n${'x'.repeat(size)}\r\n--B--`
  return { path: '/uploads', headers: multipart, body }
}
const [small, tooLarge] = [upload(20_000), upload(70_000)]
const item = (id: number): string => `{"id":${id},"name":"n${id}"}`
const create = (body: string | Buffer, status: number): Call => ({
  path: '/items',
  headers: json,
  body,
  status,
})
const hook = (id: number, type: string, body: string): Call => ({
  path: '/hooks',
  headers: { 'content-type': type },
  body,
  status: 200,
  answer: `[${id},${body.length}]`,
})
const file = (size: number): Call => ({
  path: '/files',
  headers: { 'transfer-encoding': 'chunked' },
  body: Buffer.alloc(size),
})
const [fileInMemory, fileOnDisk, fileTooLarge] = [file(20_000), file(1_100_000), file(1_200_001)]
const book = (id: number, ending: string, status: number, headers: Call['headers'] = {}): Call => ({
  path: `/bookings?ending=${ending}`,
  method: 'POST',
  headers: { 'x-tenant': `t${id}`, ...headers },
  status,
  ...(status === 200 && { answer: `{"id":1,"name":"t${id}"}` }),
})
const cutShort = (call: Call): Call => ({
  ...call,
  headers: { ...call.headers, 'content-length': call.body!.length + 100 },
  leaves: 'once sent',
})

/** Each kind of call, with its share of the deck. Values differ from call to call, so that a cache would show as growth. */
const kinds: [share: number, make: (id: number) => Call][] = [
  [36, (id) => ({ path: `/items/${id}?name=n${id}`, status: 200, answer: item(id) })],
  [40, (id) => ({ ...create(item(id), 201), answer: item(id) })],
  [
    40,
    (id) => ({
      path: '/me',
      headers: { 'x-user': `u${id}`, 'x-role': 'member' },
      status: 200,
      answer: `["u${id}","u${id}"]`,
    }),
  ],
  [
    8,
    (id) => ({
      path: '/uploads',
      headers: urlencoded,
      body: `width=${id}`,
      status: 200,
      answer: `[${id},0]`,
    }),
  ],
  [6, () => ({ ...small, status: 200, answer: '[640,20000]' })],
  [
    4,
    (id) => ({
      path: '/notes',
      headers: { 'content-type': 'text/plain' },
      body: `é${id}`,
      status: 200,
      answer: `é${id}`,
    }),
  ],
  [2, (id) => hook(id, 'application/json', item(id))],
  [2, (id) => hook(id, 'application/x-www-form-urlencoded', `id=${id}&name=n`)],
  [2, (id) => hook(id, 'text/csv', `${id},n`)],
  [2, () => ({ ...fileInMemory, status: 200, answer: '20000' })],
  [1, () => ({ ...fileOnDisk, status: 200, answer: '1100000' })],
  [4, () => ({ path: '/events?count=3', status: 200, answer: `:\n\n${'data: tick\n\n'.repeat(3)}` })],
  [2, () => ({ path: '/lines?count=3', status: 200, answer: `${item(1)}\n`.repeat(3) })],
  [
    2,
    (id) => ({
      path: '/video',
      headers: { range: `bytes=${id % 9999}0-${id % 9999}2` },
      status: 206,
      answer: '012',
    }),
  ],
  [1, () => ({ path: '/video', headers: { 'if-none-match': '"v1"' }, status: 304, answer: '' })],
  [2, () => ({ path: '/download?count=4', status: 200, answer: 'x'.repeat(16_384) })],
  [10, (id) => book(id, 'success', 200)],
  [6, (id) => book(id, 'success', 200, { 'idempotency-key': `k${id}` })],
  [2, () => ({ path: '/jobs', method: 'POST', status: 204 })],

  [6, (id) => create(`{"id":"${id}","name":""}`, 400)],
  [4, (id) => create(item(id).slice(1), 400)],
  [2, () => create('['.repeat(1000), 400)],
  [2, () => create(Buffer.from('"é"', 'latin1'), 400)],
  [2, (id) => ({ ...create(item(id), 415), headers: urlencoded })],
  [1, () => create(' '.repeat(20_000), 413)],
  [1, () => ({ ...fileTooLarge, status: 413 })],
  [1, () => ({ ...tooLarge, status: 413 })],
  [4, (id) => ({ path: `/items/1?k${id}=1`, status: 400 })],
  [4, (id) => ({ path: `/items/x${id}`, status: 404 })],
  [2, (id) => ({ path: `/items/${id}`, method: 'PUT', status: 405 })],
  [4, () => ({ path: '/me', status: 401 })],
  [4, (id) => ({ path: '/me', headers: { 'x-user': `u${id}` }, status: 403 })],
  [1, () => ({ path: '/video', headers: { range: 'bytes=1000000-' }, status: 416 })],
  [
    2,
    (id) => ({ path: '/reports', headers: { 'x-key': `reader${id}` }, status: 200, answer: `reader${id}` }),
  ],
  [2, (id) => ({ path: '/reports', headers: { 'x-key': 'a', 'x-user': `u${id}` }, status: 403 })],
  [1, () => ({ ...small, headers: { ...multipart, 'sec-fetch-site': 'cross-site' }, status: 403 })],
  [1, () => ({ path: '/busy', status: 503 })],
  [3, () => ({ path: '/fail', status: 500 })],
  [1, () => ({ path: '/late', status: 503 })],
  [1, (id) => book(id, 'success', 404, { 'x-tenant': 'nobody' })],
  [1, (id) => book(id, 'refusal', 409, { 'idempotency-key': `k${id}` })],
  [1, (id) => book(id, 'error', 500)],
  [1, (id) => book(id, 'misfit', 500)],
  [1, (id) => book(id, 'commit', 500, { 'idempotency-key': `k${id}` })],
  [1, () => ({ path: '/bookings/late', status: 503 })],

  [3, () => ({ path: '/wait', leaves: 'once sent' })],
  [1, () => ({ path: '/bookings/wait', leaves: 'once sent' })],
  [1, (id) => cutShort({ path: '/items', headers: json, body: item(id) })],
  [1, () => cutShort(small)],
  [1, () => cutShort({ ...fileOnDisk, headers: {} })],
  [2, () => ({ path: '/events?count=1000000000', status: 200, leaves: 'once answered' })],
  [2, () => ({ path: '/download?count=1000000000', status: 200, leaves: 'once answered' })],
  [1, () => ({ path: '/lines?count=1000000000', status: 200, leaves: 'once answered' })],
  [1, () => ({ path: '/video', status: 200, leaves: 'once answered' })],
  [1, () => ({ path: '/api/system/logs/stream', status: 200, leaves: 'once answered' })],
]

const deck = kinds.flatMap(([share, make]) => Array.from({ length: share }, () => make))

/** The call with this number. A prime stride spreads each kind among the others. */
export function callOf(id: number): Call {
  return deck[(id * 7919) % deck.length]!(id)
}
