import { Readable } from 'node:stream'
import { FromBody, Post, RouteOptions } from 'fastify-endpoints'
import t from 'tap'
import { z } from 'zod'
import { buildApp } from '../../support/app.js'
import { Echo, JSON_TYPE, latin1, post, URLENCODED } from './echo.js'

const endpoints = [Echo]
const body = { name: 'Zoë’s café', price: '5 €' }
const text = JSON.stringify(body, null, 2).replaceAll('\n', '\r\n')
const utf16 = (source: string) => Buffer.from(source, 'utf16le')
const windows1252 = latin1(text.replace('’', '\x92').replace('€', '\x80'))

t.test('JSON gives the same value however a tool encodes and labels it', async (t) => {
  const app = await buildApp(t, { endpoints })
  const forms: Record<string, [string, string | Buffer]> = {
    'clean UTF-8': [JSON_TYPE, text],
    'capitals in the type': ['Application/JSON; Charset="UTF-8"', text],
    'a +json type': ['application/Merge-Patch+JSON;charset=utf8;', text],
    'a byte-order mark': [JSON_TYPE, `\uFEFF${text}`],
    'UTF-16 with a mark': [JSON_TYPE, utf16(`\uFEFF${text}`)],
    'UTF-16 with no mark': [JSON_TYPE, utf16(text)],
    'big-endian UTF-16 with a mark': [JSON_TYPE, utf16(`\uFEFF${text}`).swap16()],
    'big-endian UTF-16 declared only as UTF-16': [`${JSON_TYPE}; charset=utf-16`, utf16(text).swap16()],
    'a mark that outranks the label': [`${JSON_TYPE}; charset=utf-8`, utf16(`\uFEFF${text}`)],
    'Windows-1252': [`${JSON_TYPE}; charset=windows-1252`, windows1252],
    'Latin-1, as Windows means it': [`${JSON_TYPE}; charset=ISO-8859-1`, windows1252],
    'UTF-8 labelled as ASCII': [`${JSON_TYPE}; charset=us-ascii`, text],
  }
  for (const [name, [type, payload]] of Object.entries(forms)) {
    t.strictSame(await post(app, '/json', type, payload), { status: 200, json: { body } }, name)
  }
  const japanese = await post(app, '/json', `${JSON_TYPE}; charset=shift_jis`, latin1('"\x95\x5c"'))
  t.equal(japanese.json.body, '表', 'a letter whose second byte is a backslash')
  t.equal(
    (await post(app, '/json', JSON_TYPE, '"\uFFFD"')).json.body,
    '\uFFFD',
    'a real replacement character',
  )
})

t.test('a body that cannot be read is refused with its cause', async (t) => {
  const app = await buildApp(t, { endpoints })
  const cases: [string | undefined, string | Buffer, number, RegExp][] = [
    [JSON_TYPE, windows1252, 400, /not valid UTF-8/],
    [JSON_TYPE, utf16(text).subarray(0, -1), 400, /not valid UTF-16LE/],
    [JSON_TYPE, latin1('[\0\0\0]\0\0\0'), 415, /utf-32le/],
    [`${JSON_TYPE}; charset=klingon`, text, 415, /"klingon"/],
    ['text/plain', text, 415, /text\/plain.*application\/json/],
    [URLENCODED, text, 415, /Send it as application\/json/],
    ['text/plain; note="a+json;"', text, 415, /Send it as application\/json/],
    [undefined, text, 415, /no Content-Type.*application\/json/],
    [JSON_TYPE, '{\n  "a": 1,\n}', 400, /line 3, column 1/],
    [JSON_TYPE, '{"colour": red}', 400, /'r'.*"colour": red/],
    [JSON_TYPE, '{"a": [', 400, /end of JSON/],
  ]
  for (const [type, payload, status, detail] of cases) {
    t.match(await post(app, '/json', type, payload), { status, json: { detail } }, String(detail))
  }
})

t.test('nesting is accepted up to 128 levels, and brackets in text do not count', async (t) => {
  const app = await buildApp(t, { endpoints })
  const nested = (depth: number) => '['.repeat(depth) + ']'.repeat(depth)
  t.equal((await post(app, '/json', JSON_TYPE, nested(128))).status, 200)
  t.match(await post(app, '/json', JSON_TYPE, nested(129)), { status: 400, json: { detail: /128 levels/ } })
  const wide = Array.from({ length: 300 }, () => ({ text: `"${'['.repeat(200)}\\` }))
  t.strictSame((await post(app, '/json', JSON_TYPE, JSON.stringify(wide))).json.body, wide)
  const closersInText = `["${']'.repeat(200)}\\\\",${nested(128)}]`
  t.equal((await post(app, '/json', JSON_TYPE, closersInText)).status, 400)
})

t.test('prototype keys are treated as the app configured', async (t) => {
  const payloads = [
    '{"__proto__":{"a":1}}',
    '[{"\\u005f_proto__":{"a":1}}]',
    '{"constructor":{"prototype":{}}}',
  ]
  const strict = await buildApp(t, { endpoints })
  for (const payload of payloads) {
    t.match(await post(strict, '/json', JSON_TYPE, payload), {
      status: 400,
      json: { detail: /forbidden key/ },
    })
  }
  t.strictSame((await post(strict, '/json', JSON_TYPE, '{"constructor":"a"}')).json.body, {
    constructor: 'a',
  })

  const server = { onProtoPoisoning: 'remove', onConstructorPoisoning: 'remove' } as const
  const lenient = await buildApp(t, { endpoints }, { server })
  const answers = await Promise.all(payloads.map((payload) => post(lenient, '/json', JSON_TYPE, payload)))
  t.equal(JSON.stringify(answers.map(({ json }) => json.body)), '[{},[{}],{}]')
})

t.test("a route's bodyLimit outranks the app's, and the refusal names it", async (t) => {
  @Post('/large')
  @RouteOptions({ bodyLimit: 100 })
  class Large {
    handle(@FromBody(z.string()) sent: string) {
      return { length: sent.length }
    }
  }
  const app = await buildApp(t, { endpoints: [Echo, Large] }, { server: { bodyLimit: 10 } })
  const sized = (bytes: number) => `"${'x'.repeat(bytes - 2)}"`
  t.equal((await post(app, '/json', JSON_TYPE, sized(10))).status, 200)
  t.match(await post(app, '/json', JSON_TYPE, sized(11)), { status: 413, json: { detail: /of 10 bytes/ } })
  t.equal((await post(app, '/large', JSON_TYPE, sized(100))).status, 200)
  t.match(await post(app, '/large', JSON_TYPE, sized(101)), { status: 413, json: { detail: /of 100 bytes/ } })
})

t.test("hand-written routes keep Fastify's own parsers", async (t) => {
  const app = await buildApp(
    t,
    { endpoints },
    { after: (app) => app.post('/own', async ({ body }) => ({ body })) },
  )
  t.strictSame((await post(app, '/own', 'text/plain', 'hello')).json, { body: 'hello' })
  t.equal((await post(app, '/own', JSON_TYPE, '')).status, 400)
})

t.test('a malformed Content-Type is named as the cause', async (t) => {
  const app = await buildApp(t, { endpoints: [Echo] })
  t.match(await post(app, '/json', 'json', '{}'), {
    status: 415,
    json: { detail: /Content-Type.*malformed/ },
  })
})

t.test(
  'a long list is read whole by a schema that runs user code, or gives its first failures',
  async (t) => {
    class Sum {
      @Post('/')
      sum(@FromBody(z.array(z.int().refine((n) => n > 0))) numbers: number[]) {
        return numbers.reduce((sum, n) => sum + n)
      }
    }
    const app = await buildApp(t, { endpoints: [Sum] })
    const send = async (n: number) =>
      (await post(app, '/', JSON_TYPE, JSON.stringify(Array(20_000).fill(n)))).json
    t.equal(await send(2), 40_000)
    t.equal((await send(0)).errors.length, 100)
  },
)

t.test('a byte-order mark alone is no body', async (t) => {
  const app = await buildApp(t, { endpoints: [Echo] })
  t.strictSame(await post(app, '/json', JSON_TYPE, '\uFEFF'), { status: 200, json: {} })
})

t.test('a body that comes in hundreds of small pieces is read whole and in order', async (t) => {
  const app = await buildApp(t, { endpoints })
  const numbers = Array.from({ length: 200 }, (_, index) => index)
  const pieces = Array.from(Buffer.from(JSON.stringify(numbers)), (byte) => Buffer.of(byte))
  t.strictSame(await post(app, '/json', `${JSON_TYPE}; charset=utf-8`, Readable.from(pieces)), {
    status: 200,
    json: { body: numbers },
  })
})
