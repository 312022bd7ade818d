// Only in the long run, since it starts many processes.
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { request } from 'node:http'
import t from 'tap'
import { httpRequest, rawClient } from '../../support/sockets.js'
import { JSON_TYPE, multipart, MULTIPART, URLENCODED } from './echo.js'

async function serve(megabytes: number) {
  // The build that `npm run coverage` makes is several times larger.
  const heap = megabytes + ('__coverage__' in globalThis ? 16 : 0)
  const server = fork(new URL('small-heap-server.ts', import.meta.url), {
    execArgv: [`--max-old-space-size=${heap}`, '--import=@oxc-node/core/register'],
    // Without tap's own loaders, which would take their share of the heap.
    env: {},
  })
  t.teardown(() => server.kill())
  return String((await once(server, 'message'))[0])
}
// 1 MiB of `{}` takes 20 MiB once it is parsed, and as much again for each copy, whatever its type.
const [url, roomierUrl] = await Promise.all([serve(48), serve(128)])

/** Sends `start`, and then `more` without end: only a server that does not wait for the whole body answers. */
function send(path: string, type: string, start: string, more?: string) {
  return new Promise<number | undefined>((resolve, reject) => {
    const sending = request(url + path, { method: 'POST', headers: { 'content-type': type }, agent: false })
    sending.on('error', reject).on('response', ({ statusCode }) => {
      resolve(statusCode)
      sending.destroy()
    })
    if (more === undefined) return void sending.end(start)
    const block = more.repeat(Math.ceil(60_000 / more.length))
    // The pause lets the answer be read before a write meets the closed connection.
    const next = () => sending.destroyed || sending.write(block, () => setTimeout(next, 2))
    sending.write(start)
    next()
  })
}

const part = (headers: string) => `--XBOUNDARY\r\nContent-Disposition: form-data; ${headers}\r\n\r\n`

t.test('a body without end is refused at its limit', async (t) => {
  const bodies: Record<string, Parameters<typeof send>> = {
    JSON: ['/json', JSON_TYPE, '[', '1,'],
    'a urlencoded form': ['/form', URLENCODED, 'a=', '%41'],
    'a text part': ['/form', MULTIPART, part('name="a"'), 'x'],
    'a file': ['/form', MULTIPART, part('name="a"; filename="a"'), 'x'],
    files: ['/form', MULTIPART, '', `${part('name="a"; filename="a"')}x\r\n`],
    parts: ['/form', MULTIPART, '', `${part('name="a"')}\r\n`],
    "a part's headers": ['/form', MULTIPART, '--XBOUNDARY\r\n', 'a: b\r\n'],
    'a preamble': ['/form', MULTIPART, '', 'x'],
    'an epilogue': ['/form', MULTIPART, multipart(['name="a"', '1']).toString(), 'x'],
  }
  for (const [name, body] of Object.entries(bodies)) t.equal(await send(...body), 413, name)
  t.equal(await send('/form', MULTIPART, '', '--XBOUNDARY\r\n'), 400, 'boundaries')
  t.equal(await send('/json', 'text/plain', '', 'x'), 415, 'a type that is not read')
})

t.test('a body of allowed size is refused for its depth or its keys', async (t) => {
  t.equal(await send('/json', JSON_TYPE, '['.repeat(500_000) + ']'.repeat(500_000)), 400)
  t.equal(await send('/json', JSON_TYPE, '{"a":'.repeat(200_000)), 400)
  t.equal(await send('/form', URLENCODED, 'a&'.repeat(500_000)), 413)
  t.equal(await send('/nested', URLENCODED, `a${'[a]'.repeat(300_000)}=1`), 400)
})

t.test('a recursive schema takes 128 levels in and out, and a bigint 1000 digits', async (t) => {
  const tree = (levels: number, leaf: string) => '['.repeat(levels) + leaf + ']'.repeat(levels)
  t.equal(await send('/tree', JSON_TYPE, tree(128, `"${'9'.repeat(1000)}"`)), 200)
  t.equal(await send('/tree', JSON_TYPE, tree(128, 'null')), 400)
  t.equal(await send('/tree', JSON_TYPE, tree(129, '1')), 400)
  t.equal(await send('/tree', JSON_TYPE, tree(1, `"${'9'.repeat(1001)}"`)), 400)
  t.equal(await send('/tree', JSON_TYPE, tree(1, `"${'9'.repeat(1_000_000)}"`)), 400)
})

t.test('of a million failures, 100 are reported', async (t) => {
  const body = `[${'{},'.repeat(340_000)}{}]`
  const response = await fetch(`${url}/rows`, {
    method: 'POST',
    body,
    headers: { 'content-type': JSON_TYPE },
  })
  t.equal(response.status, 400)
  t.equal(((await response.json()) as { errors: unknown[] }).errors.length, 100)
})

t.test('a long URL is refused for its values or its size', async (t) => {
  t.equal((await fetch(`${url}/query?${'a&'.repeat(7000)}`)).status, 400)
  t.equal((await fetch(`${url}/values/${'a'.repeat(100)}`)).status, 204)
  t.equal((await fetch(`${url}/values/${'a'.repeat(101)}`)).status, 414)
  t.equal((await fetch(`${url}/query?q=${'a'.repeat(20_000)}`)).status, 431)
})

t.test('a body within the limits is served, even one byte to a chunk', async (t) => {
  const headers = { 'content-type': JSON_TYPE, 'transfer-encoding': 'chunked', connection: 'close' }
  const chunks = `${'1\r\n \r\n'.repeat(600_000)}1\r\n7\r\n0\r\n\r\n`
  const client = await rawClient(
    Number(new URL(url).port),
    httpRequest('POST /json', undefined, headers) + chunks,
  )
  await client.closed
  t.match(client.received, /\{"body":7\}$/)
  const largest = multipart(['name="a"; filename="a"', 'x'.repeat(10 * 1024 * 1024)]).toString()
  t.equal(await send('/form', MULTIPART, largest), 200)
})

t.test('1 MiB for a union or a template literal is read and sent back', async (t) => {
  const empties = `[${'{},'.repeat(345_000)}{}]`
  const chains = `[${Array(4000)
    .fill('['.repeat(127) + ']'.repeat(127))
    .join()}]`
  const nested = (list: string) => `${'{"next":'.repeat(120)}{"list":${list}}${',"a":1}'.repeat(120)}`
  const signs = '@'.repeat(1_000_000)
  const bodies: [name: string, body: string, status: number][] = [
    ['json', empties, 200],
    ['json', chains, 200],
    ['refinedJson', empties, 200],
    ['nested', nested(empties), 200],
    ['nested', nested(empties.replace(/\{\}\]$/, '5]')), 400],
    ['address', `["${signs}.!"]`, 200],
    ['address', `["${signs}!"]`, 400],
    ['releasedAddress', `["${signs}.!"]`, 200],
    ['releasedAddress', `["${signs}!"]`, 400],
  ]
  for (const [name, body, status] of bodies) {
    const headers = { 'content-type': JSON_TYPE }
    const response = await fetch(`${roomierUrl}/unions/${name}`, { method: 'POST', body, headers })
    t.strictSame([response.status, (await response.text()) === body], [status, status === 200], name)
  }
})
