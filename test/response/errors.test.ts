import { tracingChannel } from 'node:diagnostics_channel'
import type { FastifyReply } from 'fastify'
import {
  Authorize,
  ConflictError,
  Context,
  EndpointModule,
  ForbiddenError,
  FromQuery,
  Get,
  mapError,
  NotFoundError,
  Produces,
  Results,
  RouteOptions,
  UnauthorizedError,
  ValidationError,
  type EndpointsOptions,
  type HttpContext,
} from 'fastify-endpoints'
import t, { type Test } from 'tap'
import { z } from 'zod'
import { buildApp, listen, type LogLine } from '../support/app.js'
import { headerAuth } from '../support/auth.js'
import { exactly } from '../support/exactly.js'
import { serveWithScope } from '../support/scoped-endpoint.js'
import { gate } from '../support/sockets.js'

const SERVER_ERROR = { type: 'about:blank', title: 'Internal Server Error', status: 500 }

/** The answers to one failure when it is thrown, rejected and passed to `Results.from`. */
async function answersTo(t: Test, failure: unknown, options: EndpointsOptions = {}) {
  @Produces(422, z.object({ code: z.string() }))
  class Failing {
    @Get('/thrown') thrown() {
      throw failure
    }
    @Get('/rejected') rejected() {
      return Promise.reject(failure)
    }
    @Get('/from') from() {
      return Results.from({ ok: false, error: failure })
    }
    @Get('/returned') returned() {
      return failure
    }
  }
  const logs: LogLine[] = []
  const app = await buildApp(t, { endpoints: [Failing], ...options }, { logs })
  const [first, ...others] = await Promise.all(
    ['/thrown', '/rejected', '/from'].map((url) => app.inject(url)),
  )
  for (const other of others) t.strictSame([other.statusCode, other.body], [first!.statusCode, first!.body])
  return {
    answer: first!,
    errors: logs.filter(({ level }) => level === 50),
    returned: await app.inject('/returned'),
  }
}

t.test('the built-in errors have their statuses, thrown or returned', async (t) => {
  const statuses = [
    [ValidationError, 400],
    [UnauthorizedError, 401],
    [ForbiddenError, 403],
    [NotFoundError, 404],
    [ConflictError, 409],
  ] as const
  for (const [type, status] of statuses) {
    const { answer, returned, errors } = await answersTo(t, new type('Because.'))
    t.match(answer, { statusCode: status, headers: { 'content-type': /^application\/problem\+json/ } })
    t.hasStrict(answer.json(), { type: 'about:blank', status, detail: 'Because.' })
    t.equal(returned.body, answer.body)
    t.equal(answer.headers['www-authenticate'], status === 401 ? 'Bearer' : undefined)
    t.strictSame(errors, [])
  }
})

t.test(
  "an error's own 4xx status counts, and anything else is a logged 500 that reveals nothing",
  async (t) => {
    const headers = { 'Retry-After': '3', 'set-cookie': 'of another server' }
    const { answer } = await answersTo(
      t,
      Object.assign(new Error('Slow down.'), { statusCode: 429, headers }),
    )
    t.hasStrict(answer.json(), { status: 429, detail: 'Slow down.' })
    t.strictSame([answer.headers['retry-after'], answer.headers['set-cookie']], ['3', undefined])
    const secrets = [
      new Error('secret'),
      Object.assign(new Error('secret'), { statusCode: 502 }),
      z.int().safeParse('secret').error,
      'secret',
      { secret: 1 },
      undefined,
      null,
      Symbol('secret'),
    ]
    for (const secret of secrets) {
      const { answer, errors } = await answersTo(t, secret)
      t.strictSame(answer.json(), SERVER_ERROR)
      t.equal(errors.length, 3)
    }
  },
)

t.test('mapError comes first, takes classes that are not errors, and its body is trimmed', async (t) => {
  class OutOfStock {
    sku = 'a1'
  }
  class Gone extends NotFoundError {}
  const errors = [
    mapError(OutOfStock, async ({ sku }) => Results.json({ code: sku, internal: true }, 422)),
    mapError(Gone, (_error, request) => Results.problem({ status: 410, method: request.method })),
  ]
  const { answer, returned } = await answersTo(t, new OutOfStock(), { errors })
  t.hasStrict(answer, { statusCode: 422, body: '{"code":"a1"}' })
  t.equal(returned.body, answer.body)
  t.hasStrict((await answersTo(t, new Gone(), { errors })).answer.json(), { status: 410, method: 'GET' })
})

t.test('a mapper that throws, returns no result or a misfit is a logged 500', async (t) => {
  const mappers = [
    () => Promise.reject(new NotFoundError()),
    () => undefined as never,
    () => Results.json({}, 422),
    () => Results.json({}, 1000),
  ]
  for (const mapper of mappers) {
    const { answer, errors } = await answersTo(t, new RangeError('secret'), {
      errors: [mapError(RangeError, mapper)],
    })
    t.strictSame(answer.json(), SERVER_ERROR)
    t.equal(errors.length, 3)
  }
})

class Shaped {
  @Get('/invalid') invalid(@FromQuery('n', z.int()) _n: number) {}
  @Get('/private') @Authorize() guarded() {}
  @Get('/missing') @Produces(200, z.object({ id: z.int() })) missing() {
    return Results.notFound().header('x-hint', 'later')
  }
}

t.test(
  "formatProblem gives every problem the API's own shape and status, and keeps its headers",
  async (t) => {
    const app = await buildApp(t, {
      endpoints: [Shaped],
      auth: headerAuth,
      formatProblem: ({ status, errors }) =>
        Results.json(
          { error: status, fields: errors?.map(({ path }) => path) },
          { 400: 422, 404: 200 }[status] ?? status,
        ),
    })
    t.hasStrict(await app.inject('/invalid'), { statusCode: 422, body: '{"error":400,"fields":["n"]}' })
    t.match(await app.inject('/private'), {
      body: '{"error":401}',
      headers: { 'www-authenticate': 'Bearer', 'content-type': /^application\/json/ },
    })
    t.match(await app.inject('/missing'), {
      statusCode: 200,
      body: '{"error":404}',
      headers: { 'x-hint': 'later' },
    })
    t.match(await app.inject({ method: 'PUT', url: '/missing' }), {
      body: '{"error":405}',
      headers: { allow: 'GET, HEAD' },
    })
  },
)

t.test('if formatProblem throws or rejects, that is logged and the problem is sent as it is', async (t) => {
  const throwing = () => {
    throw new Error('Broken')
  }
  for (const formatProblem of [throwing, () => Promise.reject('broken')]) {
    const logs: LogLine[] = []
    const app = await buildApp(t, { endpoints: [Shaped], auth: headerAuth, formatProblem }, { logs })
    t.hasStrict((await app.inject('/private')).json(), { title: 'Unauthorized', status: 401 })
    t.match(
      logs.filter(({ level }) => level === 50),
      exactly([{ msg: /formatProblem failed/ }]),
    )
  }
})

t.test('a 4xx that was set on the reply stands for an error with no status of its own', async (t) => {
  class Refusing {
    @Get('/hook')
    @RouteOptions({ preHandler: (_request, reply, done) => (reply.code(401), done(new Error('secret'))) })
    hook() {}
    @Get('/sent') sent(@Context() { reply }: HttpContext) {
      return reply.code(410).send(new Error('secret'))
    }
    @Get('/own') own(@Context() { reply }: HttpContext) {
      reply.code(410)
      throw new ConflictError()
    }
    @Get('/misfit') @Produces(422, z.object({ code: z.string() })) misfit(): any {
      return Results.json({ code: 1 }, 422)
    }
    @Get('/bodyless') @Produces(422, z.object({ code: z.string() })) bodyless(): any {
      return Results.json(undefined, 422)
    }
  }
  const app = await buildApp(t, { endpoints: [Refusing] })
  t.strictSame((await app.inject('/hook')).json(), {
    type: 'about:blank',
    title: 'Unauthorized',
    status: 401,
  })
  t.strictSame((await app.inject('/sent')).json(), { type: 'about:blank', title: 'Gone', status: 410 })
  t.equal((await app.inject('/own')).statusCode, 409)
  for (const url of ['/misfit', '/bodyless']) t.strictSame((await app.inject(url)).json(), SERVER_ERROR, url)
})

t.test('a failure is not labelled or cached as the answer that it replaces', async (t) => {
  const meant = { 'content-encoding': 'gzip', etag: '"a"', 'cache-control': 'max-age=999' }
  class Failing {
    @Get('/broken') broken(@Context() { reply }: HttpContext) {
      reply.headers(meant)
      throw new Error('broken')
    }
    @Get('/absent') absent(@Context() { reply }: HttpContext) {
      reply.headers(meant)
      throw new NotFoundError()
    }
  }
  const app = await buildApp(t, { endpoints: [Failing] })
  const sent = async (url: string) => {
    const { headers } = await app.inject(url)
    return Object.keys(meant).map((name) => headers[name])
  }
  t.strictSame(await sent('/broken'), [undefined, undefined, 'no-store'])
  t.strictSame(await sent('/absent'), [undefined, undefined, 'max-age=999'], 'a 404 may be cached on purpose')
})

t.test('a hook that fails on the way out of a 4xx result is a 500', async (t) => {
  let isBroken = false
  class Refusing {
    @Get('/json') json() {
      return Results.json({ taken: true }, 409)
    }
    @Get('/problem') problem() {
      return Results.notFound()
    }
  }
  const before = (app) => {
    app.addHook('onSend', async () => {
      if (!isBroken) return
      isBroken = false
      throw new Error('broken')
    })
  }
  const app = await buildApp(t, { endpoints: [Refusing] }, { before })
  for (const url of ['/json', '/problem']) {
    isBroken = true
    t.strictSame((await app.inject(url)).json(), SERVER_ERROR, url)
  }
})

t.test("another server's status is not passed on while Fastify is traced", async (t) => {
  const channel = tracingChannel('fastify.request.handler').start
  const listener = () => {}
  channel.subscribe(listener)
  t.teardown(() => channel.unsubscribe(listener))
  @EndpointModule()
  class Upstream {
    map(app) {
      app.get('/upstream', () => Promise.reject(Object.assign(new Error('Bad key'), { status: 401 })))
    }
  }
  const app = await buildApp(t, { endpoints: [Upstream] })
  t.strictSame((await app.inject('/upstream')).json(), SERVER_ERROR)
})

t.test('a conflict keeps the version that the handler gave it', async (t) => {
  class Stale extends Error {}
  class Versioned {
    @Get('/conflict') conflict() {
      return Results.from({ ok: false, error: new ConflictError() }).header('etag', '"7"')
    }
    @Get('/mapped') mapped(@Context() { reply }: HttpContext) {
      reply.header('etag', '"7"')
      throw new Stale()
    }
  }
  const errors = [mapError(Stale, () => Results.problem({ status: 412 }))]
  const app = await buildApp(t, { endpoints: [Versioned], errors })
  for (const url of ['/conflict', '/mapped']) t.equal((await app.inject(url)).headers.etag, '"7"', url)
})

t.test("a formatted 503 keeps its result's own caching", async (t) => {
  @Get('/busy')
  class Busy {
    handle() {
      return Results.problem({ status: 503 }).header('cache-control', 'max-age=5')
    }
  }
  const app = await buildApp(t, {
    endpoints: [Busy],
    formatProblem: ({ status }) => Results.json({}, status),
  })
  t.equal((await app.inject('/busy')).headers['cache-control'], 'max-age=5')
})

t.test('what mapError gives is sent even if it is text, and is a 500 if Node refuses it', async (t) => {
  const answers = {
    '/?down': Results.problem({ status: 503 }),
    '/?text': Results.ok('As it is.'),
    '/?header': Results.conflict(),
  }
  const fail = ({ request, reply }: HttpContext) => {
    if (request.url === '/?header') reply.header('x-reason', 'a\nb')
    throw new RangeError('Failed.')
  }
  const { url, errors } = await serveWithScope(t, fail, {
    options: { errors: [mapError(RangeError, (_error, request) => answers[request.url])] },
  })
  t.equal((await fetch(`${url}/?down`)).status, 503)
  t.equal(await (await fetch(`${url}/?text`)).text(), 'As it is.')
  t.strictSame(await (await fetch(`${url}/?header`)).json(), SERVER_ERROR)
  t.match(
    errors(),
    exactly([{ err: { message: 'Failed.' } }, { msg: 'The answer to a failure could not be sent' }]),
  )
})

t.test('a body that cannot be written is a 500, not the 4xx that was set for it', async (t) => {
  const unwritable = {
    toJSON() {
      throw new Error('No JSON.')
    },
  }
  const { app, errors } = await serveWithScope(t, ({ reply }) => reply.code(404).send(unwritable))
  t.strictSame((await app.inject('/')).json(), SERVER_ERROR)
  t.match(errors(), exactly([{ err: { message: /No JSON/ } }]))
})

t.test('a failure breaks the connection if a hook has begun an answer, however late', async (t) => {
  let begin!: () => unknown
  const preHandler = async ({ url }, { raw }: FastifyReply) => {
    begin = () => raw.writeHead(200).write('half')
    if (url === '/?late') throw new RangeError('Failed.')
    begin()
    throw new Error('Failed.')
  }
  const { url, errors } = await serveWithScope(t, () => 'unreached', {
    before: (app) => void app.addHook('preHandler', preHandler),
    options: { errors: [mapError(RangeError, () => (begin(), Results.conflict()))] },
  })
  for (const path of ['/', '/?late']) await t.rejects(fetch(url + path).then((response) => response.text()))
  const abandoned = { msg: 'The request failed after its answer had begun' }
  t.match(errors(), exactly([abandoned, abandoned]))
})

t.test(
  'an error that is with its onError hooks is answered, whatever the handler does meanwhile',
  async (t) => {
    const endings = {
      throws: () => Promise.reject(new Error('Second.')),
      returns: () => Results.created('/late', { late: true }),
    }
    for (const [name, end] of Object.entries(endings)) {
      for (const sender of ['hook', 'handler']) {
        const reporting = gate()
        const first = new ConflictError('First.')
        class Late {
          @Get('/hook') hook() {
            return reporting.opened.then(end)
          }
          @Get('/handler') handler(@Context() { reply }: HttpContext) {
            reply.send(first)
            return reporting.opened.then(end)
          }
        }
        const before = (app) =>
          void app
            .addHook('preHandler', async ({ url }, reply) => {
              if (url === '/hook') setImmediate(() => reply.send(first))
            })
            .addHook('onError', () => (reporting.open(), new Promise((resolve) => setImmediate(resolve))))
        const logs: LogLine[] = []
        const { url } = await listen(t, { endpoints: [Late] }, { before, logs })
        const response = await fetch(`${url}/${sender}`)
        t.match(await response.json(), { status: 409, detail: 'First.' }, `${sender}, ${name}`)
        t.strictSame([response.status, response.headers.get('location')], [409, null])
        if (name === 'throws')
          t.match(
            logs.filter(({ level }) => level === 50),
            exactly([{ err: { message: 'Second.' } }]),
          )
      }
    }
  },
)
