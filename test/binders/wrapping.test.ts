import { AsyncLocalStorage } from 'node:async_hooks'
import { PassThrough } from 'node:stream'
import { setTimeout as delay } from 'node:timers/promises'
import {
  Binder,
  ConflictError,
  Context,
  From,
  FromRoute,
  Get,
  mapError,
  Produces,
  resolveService,
  renderAnswer,
  Results,
  RouteOptions,
  Signal,
  Timeout,
  Use,
  UseFilters,
  type EndpointFilter,
  type EndpointsOptions,
  type FilterContext,
  type FilterNext,
  type HttpContext,
} from 'fastify-endpoints'
import t, { type Test } from 'tap'
import * as z from 'zod'
import { listen, type LogLine, type Setup } from '../support/app.js'
import { gate, httpRequest, rawClient, until } from '../support/sockets.js'

type Bind = (use: Use<string>) => unknown

interface Scenario {
  inner?: Bind
  handle?: (context: HttpContext, signal: AbortSignal) => unknown
  filters?: EndpointFilter[]
  timeout?: number
  route?: Parameters<typeof RouteOptions>[0]
  options?: EndpointsOptions
  before?: Setup['before']
}

class Moved extends Error {}
class DoneAlready extends Error {}

/** An endpoint inside two binders that note how each `use` ends, and a hook that notes when the answer goes out. */
async function wrapped(
  t: Test,
  {
    inner,
    handle = () => ({ id: 1 }),
    filters = [],
    timeout = 60_000,
    route = {},
    options,
    before,
  }: Scenario,
) {
  const events: string[] = []
  const logs: LogLine[] = []
  const noting = (name: string, use: Use<string>) => async (value: string) => {
    try {
      await use(value)
      events.push(`${name} commits`)
    } catch (error) {
      events.push(`${name} rolls back`)
      throw error
    }
  }
  @Binder()
  class Outer {
    bind(@Use() use: Use<string>) {
      return noting('outer', use)('o')
    }
  }
  @Binder()
  class Inner {
    bind(@From(Outer) _outer: string, @Use() use: Use<string>) {
      return inner ? inner(use) : noting('inner', use)('i')
    }
  }
  @Get('/')
  @Produces(200, z.object({ id: z.number() }))
  @Produces(201, z.object({ id: z.number() }))
  @UseFilters(...filters)
  @Timeout(timeout)
  @RouteOptions(route)
  class Work {
    handle(@From(Inner) _inner: string, @Context() context: HttpContext, @Signal() signal: AbortSignal): any {
      events.push('handler')
      return handle(context, signal)
    }
  }
  const { app, url, port } = await listen(
    t,
    {
      endpoints: [Work],
      errors: [
        mapError(Moved, () => Results.redirect('/form')),
        mapError(DoneAlready, () => Results.noContent()),
      ],
      ...options,
    },
    { logs, before: (app) => (before?.(app), app.addHook('onSend', async () => void events.push('sent'))) },
  )
  const errors = () => logs.filter(({ level }) => level >= 40).map(({ err, msg }) => err?.message ?? msg)
  return { app, port, events, errors, Inner, call: () => fetch(url, { redirect: 'manual' }) }
}

const COMMITTED = ['handler', 'inner commits', 'outer commits', 'sent']
const ROLLED_BACK = ['handler', 'inner rolls back', 'outer rolls back', 'sent']

const throwing = (error: unknown) => () => {
  throw error
}

t.test('use settles by the answer, the last binder first, and the answer waits', async (t) => {
  const cases: [name: string, Scenario, status: number, events: string[]][] = [
    ['a value', { handle: () => ({ id: 1, secret: 'x' }) }, 200, COMMITTED],
    ['a redirect', { handle: () => Results.redirect('/next') }, 302, COMMITTED],
    ['an error result', { handle: () => Results.conflict() }, 409, ROLLED_BACK],
    ['a returned error', { handle: () => new ConflictError() }, 409, ROLLED_BACK],
    ['a thrown error', { handle: throwing(new Error('down')) }, 500, ROLLED_BACK],
    ['a thrown text', { handle: throwing('down') }, 500, ROLLED_BACK],
    ['a thrown error that is mapped to a redirect', { handle: throwing(new Moved()) }, 302, ROLLED_BACK],
    ['a returned one', { handle: () => new Moved() }, 302, ROLLED_BACK],
    ['an answer that does not fit', { handle: () => ({ id: 'one' }) }, 500, ROLLED_BACK],
    ['a status on the reply', { handle: ({ reply }) => void reply.code(422) }, 422, ROLLED_BACK],
    ['a Response', { handle: () => new Response('no', { status: 502 }) }, 502, ROLLED_BACK],
    [
      'a filter that refuses afterwards',
      { filters: [(_, next) => next().then(() => Results.forbidden())] },
      403,
      ROLLED_BACK,
    ],
    ['a filter that answers alone', { filters: [() => Results.noContent()] }, 204, ['sent']],
    ['a filter that throws first', { filters: [throwing(new ConflictError())] }, 409, ['sent']],
  ]
  for (const [name, scenario, status, expected] of cases) {
    const { call, events } = await wrapped(t, scenario)
    const answer = await call()
    t.strictSame([answer.status, events], [status, expected], name)
    if (status === 200) t.strictSame(await answer.json(), { id: 1 })
  }
})

t.test(
  "a binder's own failure replaces the answer, with its headers, and the earlier binders roll back",
  async (t) => {
    const handle = () => Results.created('/things/1', { id: 1 }).header('set-cookie', 'a=b')
    const failing = await wrapped(t, {
      handle,
      inner: (use) => use('i').then(throwing(new Error('commit failed'))),
    })
    const answer = await failing.call()
    t.strictSame(
      [answer.status, answer.headers.get('location'), answer.headers.get('set-cookie')],
      [500, null, null],
    )
    t.strictSame(failing.events, ['handler', 'outer rolls back', 'sent'])
    t.strictSame(failing.errors(), ['commit failed'])

    const refusing = await wrapped(t, { handle, inner: (use) => use('i').then(() => Results.conflict()) })
    t.equal((await refusing.call()).status, 409)
    t.strictSame(refusing.events, ['handler', 'outer rolls back', 'sent'])
  },
)

t.test('the first answer stands unless bind has an error of its own', async (t) => {
  const handle = throwing(new ConflictError('taken'))
  const cases: [name: string, Bind, status: number, logged: string[]][] = [
    ['swallowed', (use) => use('i').catch(() => {}), 409, []],
    ['returned', (use) => use('i').catch((error) => error), 409, []],
    ['translated', (use) => use('i').catch(() => Results.forbidden()), 403, []],
    ['a failed rollback', (use) => use('i').catch(throwing(new Error('lost'))), 500, ['taken', 'lost']],
  ]
  for (const [name, inner, status, logged] of cases) {
    const { call, events, errors } = await wrapped(t, { handle, inner })
    t.strictSame(
      [(await call()).status, events, errors()],
      [status, ['handler', 'outer rolls back', 'sent'], logged],
      name,
    )
  }
})

t.test('a misuse of use is a logged 500, and never a hang', async (t) => {
  const cases: [name: string, Bind, message: RegExp][] = [
    ['never called', () => 'a value', /^Inner.bind ended without calling use/],
    ['not awaited', (use) => void use('i'), /^Inner.bind ended before use had settled/],
    ['twice in a row', (use) => use('i').then(() => use('i')), /^Inner.bind called use twice/],
    ['twice at once', (use) => Promise.all([use('i'), use('i')]), /^Inner.bind called use twice/],
    [
      'twice, and swallowed',
      (use) => use('i').then(() => use('i').catch(() => {})),
      /^Inner.bind called use twice/,
    ],
    [
      'failed while open',
      (use) => Promise.race([use('i'), delay(1).then(throwing(new Error('lost')))]),
      /^lost$/,
    ],
  ]
  for (const [name, inner, message] of cases) {
    const { call, events, errors } = await wrapped(t, { inner, handle: () => delay(20, { id: 1 }) })
    t.equal((await call()).status, 500, name)
    t.strictSame(events.slice(-2), ['outer rolls back', 'sent'])
    t.equal(errors().length, 1)
    t.match(errors()[0], message)
  }
})

t.test('a call of use after the answer is logged', async (t) => {
  let kept!: Use<string>
  const { call, errors } = await wrapped(t, { inner: (use) => (kept = use)('i') })
  t.equal((await call()).status, 200)
  await t.rejects(kept('again'), /called use twice/)
  t.match(errors(), [/called use twice/])
})

t.test('a binder may answer before it calls use', async (t) => {
  const { call, events } = await wrapped(t, { inner: () => Results.notFound() })
  t.equal((await call()).status, 404)
  t.strictSame(events, ['outer rolls back', 'sent'])
})

t.test('after a timeout the 503 goes out at once, and use rejects when the handler has ended', async (t) => {
  const handler = gate<object>()
  const { call, events } = await wrapped(t, { timeout: 20, handle: () => handler.opened })
  t.equal((await call()).status, 503)
  t.strictSame(events, ['handler', 'sent'])
  handler.open({ id: 1 })
  await until(() => events.length === 4)
  t.strictSame(events.slice(2), ['inner rolls back', 'outer rolls back'])
})

t.test('the clock stops when the answer is ready', async (t) => {
  const inner: Bind = (use) => Promise.allSettled([use('i')]).then(() => delay(150))
  t.equal((await (await wrapped(t, { timeout: 100, inner })).call()).status, 200)
  t.equal(
    (await (await wrapped(t, { timeout: 100, inner, handle: throwing(new ConflictError()) })).call()).status,
    409,
  )
})

t.test("Fastify's handlerTimeout rolls back before the commit, and gives no 503 during it", async (t) => {
  const route = { handlerTimeout: 500 }
  let signal!: AbortSignal
  const handle = ({ request }: HttpContext) => ((signal = request.signal), Results.created('/1', { id: 1 }))
  const committing = await wrapped(t, {
    route,
    handle,
    inner: (use) => use('i').then(() => until(() => signal.aborted)),
  })
  const answer = await committing.call()
  t.strictSame([answer.status, answer.headers.get('location'), await answer.json()], [201, '/1', { id: 1 }])
  t.strictSame([committing.events, committing.errors()], [['handler', 'outer commits', 'sent'], []])

  const timedOut = gate()
  const late = await wrapped(t, {
    route,
    handle: () => timedOut.opened.then(() => ({ id: 1 })),
    before: (app) => app.addHook('onError', () => (timedOut.open(), delay(20))),
  })
  t.equal((await late.call()).status, 503)
  await until(() => late.events.length === 4)
  t.strictSame(late.events.slice(2), ROLLED_BACK.slice(1, 3))
})

t.test('a failure rolls back at any status, also where a filter sends a copy of it', async (t) => {
  const copying: EndpointFilter = async (context, next) => (await renderAnswer(context, next())).clone()
  const options = { formatProblem: () => Results.ok({ ok: false }) }
  for (const filters of [[], [copying]]) {
    const formatted = await wrapped(t, { filters, options, handle: () => Results.conflict() })
    t.strictSame(
      [(await formatted.call()).status, formatted.events, formatted.errors()],
      [200, ROLLED_BACK, []],
    )
    const mapped = await wrapped(t, { filters, handle: throwing(new DoneAlready('warned of')) })
    t.strictSame(
      [(await mapped.call()).status, mapped.events, mapped.errors()],
      [204, ROLLED_BACK, ['warned of']],
    )
  }
})

t.test("JSON that fails in a hook rolls back, and the route's own error handler can send JSON", async (t) => {
  const { call, events } = await wrapped(t, {
    route: { errorHandler: (_error, _request, reply) => void reply.code(502).send({ failed: true }) },
    before: (app) =>
      app.addHook('preSerialization', async (_request, _reply, body: object) =>
        'id' in body ? Promise.reject(new Error('refused')) : body,
      ),
  })
  const answer = await call()
  t.strictSame([answer.status, await answer.json()], [502, { failed: true }])
  await until(() => events.length === 4)
  t.strictSame(events.toSorted(), ROLLED_BACK.toSorted())
})

t.test('a timeout breaks off a stream that a filter is reading', async (t) => {
  const reading: EndpointFilter = async (context, next) => (await renderAnswer(context, next())).text()
  const { call, events } = await wrapped(t, {
    timeout: 200,
    filters: [reading],
    handle: () => new PassThrough(),
  })
  t.equal((await call()).status, 503)
  await until(() => events.length === 4)
  t.strictSame(events.toSorted(), ROLLED_BACK.toSorted())
})

t.test(
  'use waits for the status of an error that is sent through the reply, but not for a stream',
  async (t) => {
    const failing = await wrapped(t, {
      handle: ({ reply }) => void reply.send(new ConflictError()),
      before: (app) => app.addHook('onError', () => delay(20)),
    })
    t.equal((await failing.call()).status, 409)
    await until(() => failing.events.length === 4)
    t.strictSame(failing.events.toSorted(), ROLLED_BACK.toSorted())

    const stream = new PassThrough()
    const streaming = await wrapped(t, { handle: ({ reply }) => void reply.send(stream) })
    const answer = streaming.call()
    await until(() => streaming.events.includes('outer commits'))
    stream.end('late')
    t.equal(await (await answer).text(), 'late')
  },
)

t.test('a client that leaves only aborts the signal', async (t) => {
  for (const heeds of [false, true]) {
    const handle = async (_: HttpContext, signal: AbortSignal) => {
      await until(() => signal.aborted)
      if (heeds) signal.throwIfAborted()
      return { id: 1 }
    }
    const { port, events } = await wrapped(t, { handle })
    const { socket } = await rawClient(port, httpRequest('GET /'))
    await until(() => events.length > 0)
    socket.destroy()
    await until(() => events.length >= 3)
    t.strictSame(events.slice(0, 3), (heeds ? ROLLED_BACK : COMMITTED).slice(0, 3))
  }
})

t.test('use settles before the first byte of a stream', async (t) => {
  const { call, events } = await wrapped(t, {
    async *handle() {
      events.push('first chunk')
      yield 'text'
    },
  })
  t.equal(await (await call()).text(), 'text')
  t.strictSame(events, [...COMMITTED, 'first chunk'])
})

t.test('use waits for a handler that its filter did not wait for', async (t) => {
  const handle = () => delay(20).then(() => void events.push('handler ends'))
  const { call, events } = await wrapped(t, {
    handle,
    filters: [(_, next) => (void next(), Results.accepted())],
  })
  t.equal((await call()).status, 202)
  t.strictSame(events, ['handler', 'handler ends', ...COMMITTED.slice(1)])
})

t.test('nothing starts, and no value is given, once the binders have ended', async (t) => {
  let late!: { next: FilterNext; context: FilterContext }
  const keeping: EndpointFilter = (context, next) => (late = { context, next }).next()
  const { call, events, Inner } = await wrapped(t, { filters: [keeping] })
  await call()
  await t.rejects(late.next(), /Inner wraps work that has ended/)
  await t.rejects(resolveService(late.context.request, From(Inner)), /Inner wraps work that has ended/)
  t.strictSame(events, COMMITTED)
})

t.test('a filter cannot start the handler after its own answer', async (t) => {
  @Binder()
  class Wrapping {
    bind(@Use() use: Use) {
      return use()
    }
  }
  @Binder()
  class Plain {
    bind() {}
  }
  let late!: FilterNext
  @Get('/')
  @UseFilters((_context, next) => ((late = next), 'early'))
  class Read {
    handle(@From(Plain) _value: void, @From(Wrapping) _wrapping: void) {
      t.fail('the handler ran')
    }
  }
  const { app } = await listen(t, { endpoints: [Read] })
  t.equal((await app.inject('/')).body, 'early')
  await t.rejects(late(), /no binder or handler can start any more/)
})

t.test('an answer that the handler sends itself goes out first, and use follows its status', async (t) => {
  for (const [status, expected] of [
    [200, COMMITTED],
    [409, ROLLED_BACK],
  ] as const) {
    const { call, events } = await wrapped(t, { handle: ({ reply }) => reply.code(status).send({ id: 1 }) })
    t.equal((await call()).status, status)
    await until(() => events.length === 4)
    t.strictSame(events, ['handler', 'sent', ...expected.slice(1, 3)])
  }
})

t.test(
  'closing waits two seconds for a handler whose client has left, and longer for a commit',
  async (t) => {
    const slow = gate()
    t.teardown(slow.open)
    const closedDuring = async (scenario: Scenario) => {
      const { app, port, events } = await wrapped(t, scenario)
      const { socket } = await rawClient(port, httpRequest('GET /'))
      await until(() => events.length > 0)
      socket.destroy()
      await app.close()
      return events.filter((event) => event !== 'sent')
    }
    const [handling, committing] = await Promise.all([
      closedDuring({ handle: () => slow.opened }),
      closedDuring({ inner: (use) => use('i').then(() => delay(2500)) }),
    ])
    t.strictSame(handling, ROLLED_BACK.slice(0, 3))
    t.strictSame(committing, ['handler', 'outer commits'])
  },
)

t.test('later binders, filters and the handler run in the async context of use', async (t) => {
  const [transaction, trace, span] = [1, 2, 3].map(() => new AsyncLocalStorage<string>())
  const stores = () => [transaction, trace, span].map((storage) => storage!.getStore() ?? '-').join('')
  @Binder()
  class Transaction {
    async bind(@Use() use: Use) {
      await delay(1)
      return transaction!.run('a', use)
    }
  }
  @Binder()
  class Span {
    bind(@Use() use: Use<string>) {
      return span!.run('c', use, stores())
    }
  }
  class Trace {
    constructor(@From(Transaction) _transaction: void) {}
    invoke(_context: FilterContext, next: FilterNext) {
      return trace!.run('b', next)
    }
  }
  @Get('/{id}')
  @UseFilters(Trace)
  class Read {
    handle(@FromRoute('id', z.string()) _id: string, @From(Span) seenByBinder: string) {
      return [seenByBinder, stores()]
    }
  }
  const { app } = await listen(t, { endpoints: [Read] })
  t.strictSame((await app.inject('/1')).json(), ['ab-', 'abc'])
})

t.test("a hook's wrapper around reply.send sees each answer once", async (t) => {
  @Binder()
  class Wrapping {
    bind(@Use() use: Use<number>) {
      return use(1)
    }
  }
  class Answers {
    @Get('/plain') plain() {
      return { id: 1 }
    }
    @Get('/filtered') @UseFilters((_context, next) => next()) filtered() {
      return { id: 1 }
    }
    @Get('/wrapped') wrapped(@From(Wrapping) id: number) {
      return { id }
    }
  }
  const seen: string[] = []
  const before: Setup['before'] = (app) =>
    app.addHook('onRequest', async (request, reply) => {
      const send = reply.send.bind(reply)
      reply.send = (payload) => (seen.push(request.url), send(payload))
    })
  const { app } = await listen(t, { endpoints: [Answers] }, { before })
  const paths = ['/plain', '/filtered', '/wrapped']
  for (const path of paths) t.equal((await app.inject(path)).body, '{"id":1}')
  t.strictSame(seen, paths)
})
