import { Readable } from 'node:stream'
import { setTimeout as delay } from 'node:timers/promises'
import {
  Context,
  Get,
  mapError,
  NotFoundError,
  Produces,
  renderAnswer,
  Results,
  Signal,
  Timeout,
  UseFilters,
  type EndpointFilter,
  type EndpointsOptions,
  type HttpContext,
} from 'fastify-endpoints'
import t, { type Test } from 'tap'
import { z } from 'zod'
import { buildApp, listen, type LogLine, type Setup } from '../support/app.js'
import { gate, until } from '../support/sockets.js'

type Answer = (context: HttpContext, signal: AbortSignal) => unknown

function endpointOf(answer: Answer, ...filters: EndpointFilter[]) {
  @Get('/x')
  @UseFilters(...filters)
  @Produces(200, z.object({ id: z.int() }))
  @Produces(201, z.object({ id: z.int() }))
  class Subject {
    handle(@Context() context: HttpContext, @Signal() signal: AbortSignal) {
      return answer(context, signal)
    }
  }
  return Subject
}

function serve(
  t: Test,
  answer: Answer,
  filters: EndpointFilter[],
  options: EndpointsOptions = {},
  setup?: Setup,
) {
  return buildApp(t, { endpoints: [endpointOf(answer, ...filters)], ...options }, setup)
}

const rendered: EndpointFilter = (context, next) => renderAnswer(context, next())
const copied: EndpointFilter = async (context, next) => {
  const response = await renderAnswer(context, next())
  return new Response(response.body && (await response.arrayBuffer()), response)
}

class Moved extends Error {}
const errors = [mapError(Moved, async () => Results.redirect('/there'))]
const throwing = (thrown: unknown) => () => Promise.reject(thrown)

const answers: Record<string, Answer> = {
  'a value': () => ({ id: 1, secret: 's' }),
  'a result': () => Results.created('/x/1', { id: 1, secret: 's' }).header('set-cookie', ['a=1', 'b=2']),
  'a misfit': () => Results.created('/x/1', { id: 'one' }),
  'no body': () => Results.noContent(),
  'a missing body': () => Results.ok(),
  text: () => Results.text('héllo'),
  'a plain string': ({ reply }) => (reply.code(400), 'plain'),
  'a JSON type': ({ reply }) => (reply.type('application/hal+json'), { id: 1 }),
  bytes: () => Results.file(Buffer.from('bytes'), { name: 'a.bin' }),
  'a stream': () => Readable.from(['a', 'b']),
  'a stream of text': () => Readable.from(['é'], { objectMode: false }).setEncoding('utf8'),
  'a stream that fails at once': () =>
    new Readable({
      read() {
        this.destroy(new Error('secret'))
      },
    }),
  lines: () => Results.lines([{ id: 1, secret: 's' }]),
  'a Response': () => Response.json({ any: 1 }, { status: 202 }),
  'a Response in a result': () => Results.json(Response.json({ any: 1 })),
  'a problem': () => Results.conflict('Taken.'),
  'a 401': () => Results.unauthorized(),
  'an error': throwing(new NotFoundError('Gone.')),
  'a returned error': () => new NotFoundError('Gone.'),
  'a crash': throwing(new Error('secret')),
  'a thrown string': throwing('secret'),
  'a mapped error': throwing(new Moved()),
  "the handler's own head": ({ reply }) => {
    reply.code(201).header('x-own', 'yes').header('set-cookie', 'own=1')
    return { id: 1 }
  },
}

t.test('a rendered answer, a copy of it and one rendered twice are what would have been sent', async (t) => {
  let answer: Answer
  const before: Setup['before'] = (app) =>
    app.addHook('onRequest', async (_request, reply) => void reply.header('set-cookie', ['hook=1']))
  const apps = []
  for (const filters of [[], [rendered], [copied], [rendered, rendered], [rendered, copied]])
    apps.push(await serve(t, (...args) => answer(...args), filters, { errors }, { before }))
  for (const name in answers) {
    answer = answers[name]!
    const sent = []
    for (const app of apps) {
      const { statusCode, headers, body } = await app.inject('/x')
      const framing = { date: 0, 'content-length': 0, 'transfer-encoding': 0 }
      sent.push({ statusCode, body, ...headers, ...framing, 'set-cookie': [headers['set-cookie']].flat() })
    }
    t.strictSame(sent.slice(1), Array(4).fill(sent[0]), name)
  }
})

t.test("a stored copy has the trimmed body and the handler's headers, and none of a hook", async (t) => {
  let copy: Response | undefined
  let calls = 0
  let requests = 0
  const cache: EndpointFilter = async (context, next) =>
    (copy ??= await renderAnswer(context, next())).clone()
  const app = await serve(
    t,
    ({ reply }) => (reply.header('x-own', 'yes'), { id: ++calls, secret: 's' }),
    [cache],
    {},
    {
      before: (app) =>
        app.addHook('onRequest', async (_request, reply) => {
          reply.header('x-request', ++requests).header('set-cookie', `session=${requests}`)
        }),
    },
  )
  await app.inject('/x')
  const { body, headers } = await app.inject('/x')
  t.equal(body, '{"id":1}')
  t.has(headers, { 'x-own': 'yes', 'x-request': '2', 'set-cookie': 'session=2' })
  t.strictSame([...copy!.headers.keys()], ['content-type', 'x-own'])
})

t.test('a filter may read the Response and change its headers, or answer otherwise', async (t) => {
  let use: (response: Response, context: HttpContext) => unknown
  const app = await serve(
    t,
    ({ reply }) => (reply.header('x-own', 'yes'), Results.created('/x/1', { id: 1 })),
    [async (context, next) => use(await renderAnswer(context, next()), context)],
  )
  use = async (response, { reply }) => {
    response.headers.set('x-length', String((await response.text()).length))
    response.headers.delete('x-own')
    reply.header('x-later', 'kept')
    return response
  }
  const changed = await app.inject('/x')
  t.has(changed.headers, { 'x-length': '8', 'content-length': '8', 'x-later': 'kept', 'x-own': undefined })
  use = () => ({ id: 2, secret: 's' })
  const other = await app.inject('/x')
  t.strictSame([other.statusCode, other.body, other.headers.location], [200, '{"id":2}', undefined])
})

t.test("the app's hooks run once, and an error is logged once", async (t) => {
  const seen: string[] = []
  const logs: LogLine[] = []
  let answer: Answer = () => ({ key: 1 })
  const before: Setup['before'] = (app) => {
    app.addHook('onRoute', (route) => {
      route.preSerialization = async (_request, _reply, body) => {
        await delay(1)
        seen.push('preSerialization')
        return { id: (body as { key: { valueOf(): number } }).key.valueOf() }
      }
    })
    app.addHook('onError', async (_request, _reply, error) => void seen.push(error.name))
    app.addHook('onSend', async () => void seen.push('onSend'))
  }
  const statuses: number[] = []
  const noted: EndpointFilter = async (context, next) => {
    const response = await renderAnswer(context, next())
    statuses.push(response.status)
    return response
  }
  const app = await serve(t, (...args) => answer(...args), [noted], {}, { before, logs })
  t.equal((await app.inject('/x')).body, '{"id":1}')
  t.strictSame(seen.splice(0), ['preSerialization', 'onSend'])
  answer = throwing(new RangeError())
  t.equal((await app.inject('/x')).headers['content-type'], 'application/problem+json; charset=utf-8')
  t.strictSame(seen.splice(0), ['RangeError', 'onSend'])
  t.equal(logs.filter(({ level }) => level === 50).length, 1)
  answer = () => ({})
  t.equal((await app.inject('/x')).statusCode, 500, 'a hook that fails')
  t.strictSame(seen, ['preSerialization', 'TypeError', 'onSend'])
  t.strictSame(statuses, [200, 500, 500])
})

t.test("a reply's own serializer runs once, and what cannot be sent is a 500", async (t) => {
  let answer: Answer = ({ reply }) => (reply.serializer((body) => JSON.stringify([body])), { id: 1 })
  const app = await serve(t, (...args) => answer(...args), [rendered])
  t.equal((await app.inject('/x')).body, '[{"id":1}]')
  answer = ({ reply }) => (reply.type('text/csv'), { id: 1 })
  t.has((await app.inject('/x')).json(), { status: 500 }, 'an object as CSV')
  answer = ({ reply }) => (reply.header('x-bad', 'a\nb'), { id: 1 })
  t.has((await app.inject('/x')).json(), { status: 500 }, 'a header that Node refuses')
})

t.test('answers that are rendered at once take turns, and one that is not awaited gives way', async (t) => {
  const before: Setup['before'] = (app) => app.addHook('preSerialization', (_q, _r, body) => delay(2, body))
  const both: EndpointFilter = async (context) => {
    const results = [Results.created('/x/1', { id: 1 }), { id: 2 }]
    const responses = await Promise.all(results.map((result) => renderAnswer(context, result)))
    return Results.text(String(await Promise.all(responses.map(async (it) => it.status + (await it.text())))))
  }
  t.equal(
    (await (await serve(t, () => 0, [both], {}, { before })).inject('/x')).body,
    '201{"id":1},200{"id":2}',
  )

  for (const late of [{ id: 1 }, new Moved()]) {
    const slowly = [mapError(Moved, () => new Promise<never>(() => {}))]
    const impatient: EndpointFilter = async (context) => {
      void renderAnswer(context, late).catch(() => {})
      await new Promise((resolve) => process.nextTick(resolve))
      return Results.ok({ id: 2 })
    }
    const app = await serve(t, () => 0, [impatient], { errors: slowly }, { before })
    t.equal((await app.inject('/x')).body, '{"id":2}')
  }
})

t.test('an answer that has gone out gives its status, and no body that could be mistaken', async (t) => {
  const seen: Promise<Response>[] = []
  const logs: LogLine[] = []
  const noted: EndpointFilter = (context, next) =>
    seen[seen.push(renderAnswer(context, next())) - 1]!.then(() => 0)
  let answer: Answer = ({ reply }) => reply.code(201).send({ id: 1 })
  @Timeout(300)
  class Timed extends endpointOf((...args) => answer(...args), noted) {}
  Get('/timed')(Timed)
  const app = await buildApp(t, { endpoints: [Timed] }, { logs })
  t.equal((await app.inject('/timed')).body, '{"id":1}')
  t.equal((await seen[0]!).status, 201)
  await t.rejects((await seen[0]!).text(), /sent through reply/)

  answer = ({ reply }) => (reply.code(204).send(), Promise.reject(new Error('Too late.')))
  await app.inject('/timed')
  await t.rejects(seen[1]!, /Too late/)

  answer = (_context, signal) => delay(5000, 0, { signal })
  t.equal((await app.inject('/timed')).statusCode, 503)
  t.has(await (await seen[2]!).json(), { status: 503 })
  t.equal(logs.filter(({ level }) => level === 50).length, 1)
})

t.test(
  'a rendered stream is read on demand, and closed when the client leaves or the app closes',
  async (t) => {
    let closed = 0
    const quiet = gate()
    async function* events() {
      try {
        yield { data: { id: 1 } }
        await quiet.opened
      } finally {
        closed++
      }
    }
    const unread = new Readable({ read: () => t.fail('it was read') })
    const cancelled = new Readable()
    let answer: Answer = () => unread
    const dropped: EndpointFilter = async (context, next) => {
      const response = await renderAnswer(context, next())
      if (context.request.url === '/x?cancel')
        await response.body!.cancel().then(() => t.ok(cancelled.destroyed))
      return context.request.url === '/x' ? response : Results.noContent()
    }
    const { app, url } = await listen(t, { endpoints: [endpointOf((...args) => answer(...args), dropped)] })
    await fetch(`${url}/x?drop`)
    await until(() => unread.destroyed)
    answer = () => cancelled
    t.equal((await fetch(`${url}/x?cancel`)).status, 204)

    answer = () => Results.events(events())
    const leaving = new AbortController()
    await fetch(`${url}/x`, { signal: leaving.signal })
    const staying = await fetch(`${url}/x`)
    leaving.abort()
    await app.close()
    t.match(await staying.text(), 'data: {"id":1}')
    quiet.open()
    await until(() => closed === 2)
  },
)

t.test('a wrong call is told what it needs', async (t) => {
  await t.rejects(renderAnswer({ args: [] } as never, 1), /context that a running filter was given/)
  const logs: LogLine[] = []
  const app = await serve(t, () => 0, [(context, next) => renderAnswer(context, next)], {}, { logs })
  t.equal((await app.inject('/x')).statusCode, 500)
  t.match(logs.find(({ level }) => level === 50)?.err?.message, 'takes next(), not next itself')
})
