import { Get, NotFoundError, Results, RouteOptions } from 'fastify-endpoints'
import { err, ok } from 'neverthrow'
import t from 'tap'
import { buildApp } from '../support/app.js'
import { gate } from '../support/sockets.js'

t.test('a result is plain data that a unit test can assert on', async (t) => {
  t.hasStrict(Results.ok({ id: 1 }), { status: 200, body: { id: 1 } })
  t.hasStrict(Results.created('/a/1', 'x'), { status: 201, body: 'x', headers: { location: '/a/1' } })
  t.hasStrict(Results.accepted('/jobs/1'), { status: 202, body: undefined, headers: { location: '/jobs/1' } })
  t.hasStrict(Results.redirect(new URL('https://example.com/a'), 308), {
    status: 308,
    headers: { location: 'https://example.com/a' },
  })
  t.hasStrict(Results.notModified(), { status: 304, body: undefined })
  t.strictSame(Results.conflict('Taken.').body, {
    type: 'about:blank',
    title: 'Conflict',
    status: 409,
    detail: 'Taken.',
  })
  t.strictSame(Results.problem({ status: 422, title: undefined, left: 0 }).body, {
    type: 'about:blank',
    title: 'Unprocessable Entity',
    status: 422,
    left: 0,
  })
  t.strictSame(Results.validationProblem({ email: ['a', 'b'] }).body.errors, [
    { in: 'body', path: 'email', message: 'a' },
    { in: 'body', path: 'email', message: 'b' },
  ])
})

t.test('header() gives a copy, so a shared result never carries one request into the next', async (t) => {
  const shared = Results.noContent()
  const changed = shared
    .header('X-A', 1)
    .header('x-a', 2)
    .header('Set-Cookie', 'a=1')
    .header('set-cookie', 'b=2')
  t.strictSame(changed.headers, { 'x-a': '2', 'set-cookie': ['a=1', 'b=2'] })
  t.strictSame(shared.headers, {})
  t.throws(() => shared.header('x a', '1'), /not a valid header name/)
})

t.test('paged works out the rest, and refuses counts that are not whole numbers', async (t) => {
  const page = (page: number, totalCount: number) =>
    Results.paged({ items: [], page, pageSize: 10, totalCount }).body
  t.hasStrict(page(1, 0), { totalPages: 0, hasPreviousPage: false, hasNextPage: false })
  t.hasStrict(page(2, 21), { totalPages: 3, hasPreviousPage: true, hasNextPage: true })
  t.hasStrict(page(2, 20), { totalPages: 2, hasNextPage: false })
  t.throws(() => page(0, 1), /page to be a whole number from 1/)
  t.throws(() => page(1, '3' as never), /totalCount.*not string 3/)
})

t.test('from takes plain and neverthrow results, and runs onSuccess only on success', async (t) => {
  t.hasStrict(Results.from({ ok: true, value: 0 }), { status: 200, body: 0 })
  t.equal(Results.from({ ok: true }).status, 204)
  t.hasStrict(
    Results.from(ok(7), (id) => Results.created(`/a/${id}`)),
    { status: 201, headers: { location: '/a/7' } },
  )
  t.equal(Results.from(err(new NotFoundError()), () => t.fail('ran')).status, 404)
  t.equal(Results.from({ ok: false, error: 'anything' }).status, 500)
  t.throws(() => Results.from(Promise.resolve(ok(1)) as never), /await missing/)
})

t.test('a promise or another result is refused as a body', async (t) => {
  const makers = [
    Results.ok,
    Results.json,
    (body: unknown) => Results.created('/a/1', body),
    (body: unknown) => Results.accepted('/a/1', body),
    (value: unknown) => Results.from({ ok: true, value }),
  ]
  for (const make of makers) {
    t.throws(() => make(Promise.resolve({ id: 1 })), /await missing/)
    t.throws(() => make(Promise.reject(new Error('Unheard.'))), /await missing/)
    t.throws(() => make(Results.notFound()), /another result/)
  }
})

t.test('a missing location, or a body in its place, never becomes a header', async (t) => {
  for (const location of [undefined, null, { id: 1 }] as never[]) {
    t.throws(() => Results.created(location), /location must be text or a URL/)
    t.throws(() => Results.redirect(location), /location must be text or a URL/)
  }
  t.strictSame(Results.accepted(null as never, { id: 1 }).headers, {})
})

t.test('a field with no message is no failure, and one with no source is in the body', async (t) => {
  const errors = [{ in: 'body', path: 'name', message: 'Taken.' }]
  t.strictSame(Results.validationProblem({ email: undefined, name: 'Taken.' }).body.errors, errors)
  t.strictSame(
    Results.validationProblem([{ in: undefined, path: 'name', message: 'Taken.' }]).body.errors,
    errors,
  )
})

t.test("Fastify's own 503 stays one, and reveals nothing", async (t) => {
  const late = gate()
  class Slow {
    @Get('/slow') @RouteOptions({ handlerTimeout: 1 }) slow() {
      return late.opened
    }
    @Get('/upstream') upstream() {
      throw Object.assign(new Error('Another server is down.'), { statusCode: 503 })
    }
  }
  const app = await buildApp(t, { endpoints: [Slow] })
  t.strictSame((await app.inject('/slow')).json(), {
    type: 'about:blank',
    title: 'Service Unavailable',
    status: 503,
  })
  late.open()
  t.equal((await app.inject('/upstream')).statusCode, 500)
})

t.test('a validation problem with no failures still has a detail', async (t) => {
  t.hasStrict(Results.validationProblem({}).body, { status: 400, detail: 'The request is not valid.' })
})
