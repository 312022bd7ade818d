import { setImmediate as tick } from 'node:timers/promises'
import { Context, Get, pageOf, Produces, Results, type HttpContext } from 'fastify-endpoints'
import t, { type Test } from 'tap'
import { z } from 'zod'
import { buildApp, mistakesOf, type LogLine } from '../support/app.js'
import { exactly } from '../support/exactly.js'

const User = z.object({ id: z.int() })
const stored = { id: 1, passwordHash: 'secret' }

/** Asks an endpoint that has these decorators and returns what `handler` does. */
async function answerOf(
  t: Test,
  handler: (context: HttpContext) => unknown,
  ...decorators: ClassDecorator[]
) {
  @Get('/x')
  class Endpoint {
    handle(@Context() context: HttpContext) {
      return handler(context)
    }
  }
  for (const decorate of decorators) decorate(Endpoint)
  const logs: LogLine[] = []
  // A slow hook keeps `reply.sent` false after `send`, which is when a second answer would slip out.
  const before = (app) => void app.addHook('onSend', () => tick())
  const { statusCode, headers, body } = await (
    await buildApp(t, { endpoints: [Endpoint] }, { logs, before })
  ).inject('/x')
  const logged = logs
    .filter(({ level }) => level >= 40)
    .map(({ err, msg }) => err?.message ?? msg)
    .join()
  return { statusCode, type: headers['content-type'], headers, body, logged }
}

t.test('a string is text, undefined is empty, bytes pass through, and the rest is JSON', async (t) => {
  const json = 'application/json; charset=utf-8'
  t.hasStrict(await answerOf(t, () => '{"a":1}'), { type: 'text/plain; charset=utf-8', body: '{"a":1}' })
  t.hasStrict(await answerOf(t, () => undefined), { statusCode: 204, type: undefined, body: '' })
  t.hasStrict(await answerOf(t, () => new Uint8Array([104, 105]).subarray(1)), {
    type: 'application/octet-stream',
    body: 'i',
  })
  t.hasStrict(await answerOf(t, () => new Blob(['a'], { type: 'image/png' })), {
    type: 'image/png',
    body: 'a',
  })
  t.hasStrict(await answerOf(t, () => new Response('web', { status: 418 })), { statusCode: 418, body: 'web' })
  t.hasStrict(await answerOf(t, () => null), { statusCode: 200, type: json, body: 'null' })
  t.hasStrict(await answerOf(t, () => false), { type: json, body: 'false' })
  t.hasStrict(await answerOf(t, () => ({ big: 9007199254740993n })), { body: '{"big":"9007199254740993"}' })
  t.hasStrict(await answerOf(t, () => Results.json('a', 207)), { statusCode: 207, type: json, body: '"a"' })
  t.hasStrict(await answerOf(t, () => Results.text('a,b', 'text/csv')), { type: 'text/csv; charset=utf-8' })
})

t.test('a plain value takes the lowest declared 2xx, and undefined the lowest with no schema', async (t) => {
  const declared = [Produces(404), Produces(202), Produces(201, User)]
  t.hasStrict(await answerOf(t, () => stored, ...declared), { statusCode: 201, body: '{"id":1}' })
  t.hasStrict(await answerOf(t, () => undefined, ...declared), { statusCode: 202, type: undefined, body: '' })
  t.hasStrict(await answerOf(t, () => undefined, Produces(200, User)), { statusCode: 204 })
  t.hasStrict(await answerOf(t, () => stored, Produces(201)), {
    statusCode: 201,
    body: JSON.stringify(stored),
  })
})

t.test('every way of sending JSON is trimmed', async (t) => {
  const ways = [
    () => Results.ok(stored),
    () => Results.json(stored),
    ({ reply }) => reply.send(stored),
    async ({ reply }) => void reply.send(stored),
  ]
  for (const way of ways)
    t.hasStrict(await answerOf(t, way, Produces(200, User)), { body: '{"id":1}', logged: '' })
  t.equal((await answerOf(t, () => Results.json(stored, 409), Produces(409, User))).body, '{"id":1}')
  const page = () => Results.paged({ items: [stored], page: 1, pageSize: 5, totalCount: 1 })
  t.match((await answerOf(t, page, Produces(200, pageOf(User)))).body, '{"items":[{"id":1}],"page":1,')
})

t.test('a body that does not fit is a logged 500 that reveals nothing', async (t) => {
  const misfits: [() => unknown, RegExp][] = [
    [() => ({ id: '1' }), /Endpoint.handle returned a body that does not fit its @Produces\(200\).*id/],
    [() => 'text', /does not fit/],
    [() => Results.ok(), /returned no body/],
    [() => Results.created('/users/1', stored), /2xx status that has no JSON @Produces/],
    [() => Results.accepted('/jobs/1', stored), /@Produces\(202\), which declares none/],
  ]
  for (const [handler, logged] of misfits) {
    const answer = await answerOf(t, handler, Produces(200, User), Produces(202))
    t.match(answer, { statusCode: 500, type: /problem\+json/, logged })
    t.strictSame(JSON.parse(answer.body), {
      type: 'about:blank',
      title: 'Internal Server Error',
      status: 500,
    })
    t.equal(answer.headers.location, undefined)
  }
})

t.test('an undeclared 2xx is refused, whichever success is declared', async (t) => {
  for (const [declared, sent] of [
    [201, 200],
    [202, 201],
    [206, 203],
  ] as const) {
    const answer = await answerOf(t, () => Results.json(stored, sent), Produces(declared, User))
    t.match(answer, { statusCode: 500, logged: /2xx status that has no JSON @Produces/ }, `${sent}`)
    t.notMatch(answer.body, 'secret')
  }
})

t.test("the framework's own problems pass by @Produces", async (t) => {
  t.match(await answerOf(t, () => Results.notFound('Gone.'), Produces(404, User)), {
    statusCode: 404,
    body: '"detail":"Gone."',
  })
})

t.test('a declared content type is the one sent', async (t) => {
  const csv = Produces(200, z.string(), { contentType: 'text/csv' })
  t.hasStrict(await answerOf(t, () => 'a,b', csv, Produces(200, User)), {
    type: 'text/csv; charset=utf-8',
    body: 'a,b',
  })
  t.hasStrict(await answerOf(t, () => stored, csv, Produces(200, User)), { body: '{"id":1}' })
  t.match(await answerOf(t, () => stored, Produces(200, User, { contentType: 'application/hal+json' })), {
    type: /^application\/hal\+json/,
    body: '{"id":1}',
  })
  t.hasStrict(await answerOf(t, () => 'on', Produces(200, z.enum(['on']))), {
    type: 'text/plain; charset=utf-8',
    body: 'on',
  })
  t.hasStrict(await answerOf(t, () => 'off', Produces(200, z.enum(['on']))), { statusCode: 500 })
  t.hasStrict(await answerOf(t, () => 'on', Produces(200, z.string().nullable())), { body: '"on"' })
})

t.test('a handler may answer through the reply, and is not answered for a second time', async (t) => {
  t.hasStrict(await answerOf(t, ({ reply }) => (reply.code(201), { a: 1 })), {
    statusCode: 201,
    body: '{"a":1}',
  })
  t.hasStrict(await answerOf(t, ({ reply }) => (setImmediate(() => void reply.send('later')), reply)), {
    body: 'later',
    logged: '',
  })
  t.hasStrict(await answerOf(t, ({ reply }) => (reply.send('first'), 'second')), {
    body: 'first',
    logged: '',
  })
  t.hasStrict(await answerOf(t, ({ reply }) => void reply.hijack().raw.end('raw')), {
    body: 'raw',
    logged: '',
  })
  const failsAfter = ({ reply }) => (reply.send('first'), Promise.reject(new Error('after')))
  t.hasStrict(await answerOf(t, failsAfter), { statusCode: 200, body: 'first', logged: 'after' })
})

t.test("users' text stays text in Location and other headers", async (t) => {
  const text = 'é 日\r\nset-cookie: a=1\\%\ud800'
  const { statusCode, headers } = await answerOf(t, () =>
    Results.redirect(`/a%20b/${text}`).header('x-name', text),
  )
  t.equal(statusCode, 302)
  t.equal(headers.location, '/a%20b/%C3%A9%20%E6%97%A5%0D%0Aset-cookie:%20a=1%5C%25%EF%BF%BD')
  t.equal(headers['x-name'], '%C3%A9 %E6%97%A5%0D%0Aset-cookie: a=1\\%%EF%BF%BD')
  t.equal(headers['set-cookie'], undefined)
})

t.test('a @Produces that cannot be meant stops start-up', async (t) => {
  const wrong: [unknown[], string][] = [
    [[200, undefined], 'ME019'],
    [[200, undefined, { description: 'A user' }], 'ME019'],
    [[204, User], 'ME020'],
    [[42], 'ME020'],
    [[200, { type: 'object' }], 'ME020'],
  ]
  for (const [args, code] of wrong) {
    @Get('/x')
    @((Produces as (...args: unknown[]) => ClassDecorator)(...args))
    class Endpoint {
      handle() {}
    }
    t.match(await mistakesOf(t, { endpoints: [Endpoint] }), exactly([{ code, message: /^Endpoint.handle/ }]))
  }
})
