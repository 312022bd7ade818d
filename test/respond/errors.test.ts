import {
  Authorize,
  ConflictError,
  ForbiddenError,
  FromQuery,
  Get,
  mapError,
  NotFoundError,
  Produces,
  Results,
  UnauthorizedError,
  ValidationError,
  type EndpointsOptions,
} from 'fastify-endpoints'
import t, { type Test } from 'tap'
import { z } from 'zod'
import { buildApp, type LogLine } from '../support/app.js'
import { headerAuth } from '../support/auth.js'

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

t.test('if formatProblem throws, that is logged and the problem is sent as it is', async (t) => {
  const logs: LogLine[] = []
  const app = await buildApp(
    t,
    { endpoints: [Shaped], auth: headerAuth, formatProblem: () => Promise.reject('broken') },
    { logs },
  )
  t.hasStrict((await app.inject('/private')).json(), { title: 'Unauthorized', status: 401 })
  t.match(
    logs.filter(({ level }) => level === 50),
    [{ msg: /formatProblem failed/ }],
  )
})
