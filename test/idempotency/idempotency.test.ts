import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import {
  Authorize,
  Binder,
  Context,
  From,
  FromBody,
  FromCookie,
  FromForm,
  FromHeader,
  FromQuery,
  FromRoute,
  Post,
  Produces,
  RawBody,
  Results,
  RouteOptions,
  Service,
  Timeout,
  Use,
  type EndpointFilter,
  type EndpointsOptions,
  type FilterContext,
  type FilterNext,
  type HttpContext,
} from 'fastify-endpoints'
import {
  idempotency,
  IdempotencyStore,
  Idempotent,
  type IdempotencyOptions,
  type KeyClaim,
  type StoredAnswer,
} from 'fastify-endpoints/idempotency'
import { Tool } from 'fastify-endpoints/mcp'
import t, { type Test } from 'tap'
import { z } from 'zod'
import { connect, serveTools } from '../mcp/client.js'
import { mistakesOf, type LogLine, type Setup } from '../support/app.js'
import { repository } from '../support/folders.js'
import { gate, until } from '../support/sockets.js'

const Payment = z.object({ amount: z.int(), note: z.string().optional() })

/** What the handlers of the test in progress did, and how they answer. */
let calls: string[]
let answer: (context: HttpContext) => unknown
const paid = () => Results.created('/payments/1', { id: calls.length, secret: 's' })
const work = (context: HttpContext) => (calls.push('handler'), answer(context))

@Binder()
class Tenant {
  bind(@FromHeader('x-tenant', z.string().optional()) name: string | undefined) {
    calls.push('binder')
    return name
  }
}

@Idempotent({ required: false })
class Api {
  @Post('/pay/{account}')
  @Authorize()
  @Idempotent()
  @Produces(201, z.object({ id: z.int() }))
  @Tool({ name: 'pay' })
  pay(
    @From(Tenant) _tenant: string | undefined,
    @FromQuery('rush', z.boolean().optional()) _rush: boolean | undefined,
    @FromBody(Payment) _payment: z.infer<typeof Payment>,
    @Context() context: HttpContext,
  ) {
    return work(context) as never
  }
  @Post('/open') open(@Context() context: HttpContext) {
    return work(context)
  }
  @Post('/open') @RouteOptions({ constraints: { version: '2.0.0' } }) openAgain(
    @Context() context: HttpContext,
  ) {
    return work(context)
  }
  @Post('/timed') @Timeout(20) timed(@Context() context: HttpContext) {
    return work(context)
  }
}

interface Arrangement extends Partial<IdempotencyOptions> {
  endpoints?: object[]
  options?: EndpointsOptions
  setup?: Setup
}

async function serve(t: Test, { endpoints = [Api], options, setup, ...given }: Arrangement = {}) {
  calls = []
  answer = paid
  const served = await serveTools(
    t,
    endpoints,
    {
      compiler: false,
      auth: { authenticate: ({ headers }) => headers['x-user'] && ({ id: headers['x-user'] } as never) },
      services: idempotency({ owner: (_user, { headers }) => headers['x-user'] as string, ...given }),
      ...options,
    },
    setup,
  )
  const post = (url = '/pay/1', headers: object = {}, body: unknown = { amount: 5 }) => {
    const all = Object.entries({ 'x-user': 'ann', 'idempotency-key': 'k', ...headers })
    const present = Object.fromEntries(all.filter(([, value]) => value !== undefined))
    return served.app.inject({ method: 'POST', url, headers: present, body: body as object })
  }
  const statusOf = async (...args: Parameters<typeof post>) => (await post(...args)).statusCode
  return { ...served, post, statusOf }
}

const handled = () => calls.filter((call) => call === 'handler').length

await t.test('a repeat gets the first answer, and runs no filter, binder or handler', async (t) => {
  let requests = 0
  const filter: EndpointFilter = (_context, next) => (calls.push('filter'), next())
  const { post } = await serve(t, {
    options: { filters: [filter] },
    setup: {
      before: (app) =>
        app.addHook('onRequest', async (_request, reply) => void reply.header('x-nth', ++requests)),
    },
  })
  answer = ({ reply }) => (reply.header('x-own', 'yes'), paid().header('set-cookie', 'session=1'))
  const [first, repeat] = [await post(), await post('/pay/1', { 'idempotency-key': '"k"' })]
  t.strictSame(calls, ['filter', 'binder', 'handler'])
  t.strictSame([first.statusCode, first.body], [201, '{"id":3}'])
  t.strictSame([repeat.statusCode, repeat.body], [201, '{"id":3}'])
  const { 'set-cookie': cookie, ...others } = first.headers
  t.equal(cookie, 'session=1')
  t.strictSame({ ...repeat.headers, date: 0 }, { ...others, date: 0, 'x-nth': '2' })
  t.has(others, { location: '/payments/1', 'x-own': 'yes' })
})

await t.test('a key belongs to one owner and one endpoint', async (t) => {
  const { statusOf } = await serve(t)
  await statusOf()
  await statusOf('/pay/1', { 'x-user': 'bob' })
  await statusOf('/open')
  await statusOf('/open', { 'accept-version': '2.0.0' })
  t.equal(handled(), 4)
  t.equal(await statusOf('/pay/1', { 'x-user': undefined }), 401, 'authorization comes first')
  t.equal(await statusOf('/open', { 'x-user': undefined }), 401, 'no owner')
  t.equal(await statusOf('/open', { 'x-user': '' }), 401)
  for (const key of [undefined, '', 'k'.repeat(256)])
    t.equal(await statusOf('/pay/1', { 'idempotency-key': key }), 400)
  t.equal(handled(), 4)
  const keyless = { 'x-user': undefined, 'idempotency-key': undefined }
  t.strictSame([await statusOf('/open', keyless), await statusOf('/open', keyless), handled()], [201, 201, 6])
})

await t.test('the owner is given the user, and must be text or a number', async (t) => {
  let owner: (user: any) => unknown = (user) => user.id === 'ann' && 0
  const { statusOf } = await serve(t, { owner: async (user) => owner(user) as string })
  t.equal(await statusOf(), 201)
  owner = (user) => user
  t.equal(await statusOf(), 500)
})

await t.test('another request under the same key is a 422, and another spelling is not', async (t) => {
  const { statusOf } = await serve(t)
  await statusOf('/pay/1', {}, { amount: 5, note: 'a' })
  const statuses = [
    await statusOf('/pay/2', {}, { amount: 5, note: 'a' }),
    await statusOf('/pay/1?rush=true', {}, { amount: 5, note: 'a' }),
    await statusOf('/pay/1', { 'x-tenant': 'other' }, { amount: 5, note: 'a' }),
    await statusOf('/pay/1', {}, { amount: 6, note: 'a' }),
    await statusOf('/pay/1?unread=1', { 'x-unread': '1' }, { note: 'a', unread: 1, amount: 5 }),
  ]
  t.strictSame([statuses, handled()], [[422, 422, 422, 422, 201], 1])
})

await t.test('every kind of value counts, and a default that changes does not', async (t) => {
  class Money {
    readonly #amount: string
    constructor(amount: string) {
      this.#amount = amount
    }
    add = () => this.#amount
  }
  const Body = z.object({
    at: z.date().optional(),
    big: z.bigint().optional(),
    any: z.unknown().optional(),
    tags: z
      .array(z.string())
      .transform((tags) => new Set(tags))
      .optional(),
    money: z
      .string()
      .transform((amount) => new Money(amount))
      .optional(),
  })
  let now = 0
  @Idempotent()
  class Kinds {
    @Post('/json') json(@FromBody(Body) _body: unknown) {}
    @Post('/raw') raw(@RawBody() _bytes: Buffer) {}
    @Post('/form') form(@FromForm(z.object({ file: z.file() })) _form: unknown) {}
    @Post('/now/{id}') now(
      @FromRoute('id', z.int()) _id: number,
      @FromQuery('now', z.int().default(() => ++now)) _now: number,
      @FromCookie('c', z.string().optional()) _cookie: string | undefined,
    ) {}
    @Post('/headers') headers(@FromHeader(z.object({ 'x-a': z.string() })) _headers: unknown) {}
  }
  const { statusOf } = await serve(t, { endpoints: [Kinds] })
  const multipart = { 'content-type': 'multipart/form-data; boundary=B' }
  const file = (name: string, text: string) =>
    `--B\r\nContent-Disposition: form-data; name="file"; filename="${name}"\r\n\r\n${text}\r\n--B--`
  type Call = [headers: object, body?: unknown]
  const pairs: [url: string, first: Call, other: Call][] = [
    ['/json', [{}, { at: '2030-01-01T00:00:00Z' }], [{}, { at: '2030-01-02T00:00:00Z' }]],
    ['/json', [{}, { big: '1' }], [{}, { big: '2' }]],
    ['/json', [{}, { any: 1 }], [{}, { any: '1' }]],
    ['/json', [{}, { any: null }], [{}, {}]],
    ['/json', [{}, { tags: ['a'] }], [{}, { tags: ['b'] }]],
    ['/json', [{}, { money: '1' }], [{}, { money: '2' }]],
    ['/raw', [{}, Buffer.from('a')], [{}, Buffer.from('b')]],
    ['/form', [multipart, file('a', 'one')], [multipart, file('a', 'two')]],
    ['/form', [multipart, file('a', 'one')], [multipart, file('b', 'one')]],
    ['/now/1', [{ cookie: 'c=1' }], [{ cookie: 'c=2' }]],
    ['/headers', [{ 'x-a': '1' }], [{ 'x-a': '2' }]],
  ]
  for (const [index, [url, first, other]] of pairs.entries()) {
    const statuses = []
    for (const [headers, body] of [first, first, other])
      statuses.push(await statusOf(url, { ...headers, 'idempotency-key': `k${index}` }, body))
    t.strictSame(statuses, [204, 204, 422], `${url} ${JSON.stringify(other)}`)
  }
})

await t.test(
  'a repeat is a 409 while the first runs, which after a timeout is until its handler ends',
  async (t) => {
    const { post, statusOf } = await serve(t)
    let hold = gate()
    answer = () => hold.opened.then(paid)
    const first = statusOf()
    await until(handled)
    t.has(await post(), { statusCode: 409, headers: { 'retry-after': '1' } })
    t.equal(await statusOf('/pay/2'), 422)
    hold.open()
    t.strictSame([await first, await statusOf(), handled()], [201, 201, 1])

    hold = gate()
    t.equal(await statusOf('/timed'), 503)
    await until(() => handled() === 2)
    t.equal(await statusOf('/timed'), 409)
    hold.open()
    while ((await statusOf('/timed')) === 409) await delay(5)
    t.ok(handled() > 2, 'the key was freed')
  },
)

await t.test('a failure frees its key', async (t) => {
  const { statusOf } = await serve(t)
  const failures = [
    () => Results.forbidden(),
    () => Promise.reject(new Error('Failed.')),
    () => Results.created('/', { id: 'misfit' }),
    () => new Response(new ReadableStream({ pull: (controller) => controller.error(new Error('Failed.')) })),
  ]
  const statuses = []
  for (answer of [...failures, paid, paid]) statuses.push(await statusOf())
  t.strictSame([statuses, handled()], [[403, 500, 500, 500, 201, 201], 5])
})

await t.test('an answer whose client has left is kept, a streamed one too', async (t) => {
  const { url, post } = await serve(t)
  async function* slowly() {
    for (const text of ['one ', 'two']) yield await delay(10, text)
  }
  for (const [key, result] of Object.entries({ text: () => 'one two', stream: slowly })) {
    const [leaving, left] = [new AbortController(), gate()]
    answer = async ({ reply }) => {
      reply.raw.once('close', left.open)
      leaving.abort()
      await left.opened
      return result()
    }
    const headers = { 'x-user': 'ann', 'idempotency-key': key }
    await t.rejects(fetch(`${url}/open`, { method: 'POST', headers, signal: leaving.signal }))
    answer = paid
    let repeat
    while ((repeat = await post('/open', headers)).statusCode === 409) await delay(5)
    t.equal(repeat.body, 'one two', key)
  }
})

await t.test('an answer that cannot be kept is sent, and its work is not done again', async (t) => {
  const logs: LogLine[] = []
  const { post } = await serve(t, { setup: { logs } })
  async function* events() {
    yield { data: 'a' }
  }
  const large = 'x'.repeat(16 * 1024 * 1024 + 1)
  const answers: [typeof answer, string][] = [
    [({ reply }) => reply.send('own'), 'own'],
    [() => Results.events(events()), ':\n\ndata: a\n\n'],
    [() => large, large],
  ]
  for (const [index, [given, body]] of answers.entries()) {
    answer = given
    const headers = { 'idempotency-key': `k${index}` }
    t.ok((await post('/open', headers)).body === body)
    await until(() => logs.filter(({ msg }) => msg?.includes('cannot be kept')).length > index)
    t.match((await post('/open', headers)).json(), { status: 409, detail: 'was carried out' })
  }
  t.equal(handled(), 3)
})

await t.test('the default store forgets old answers', async (t) => {
  const { statusOf } = await serve(t, { maxAnswers: 2, ttl: 60_000 })
  const send = async (...keys: string[]) => {
    for (const key of keys) await statusOf('/open', { 'idempotency-key': key })
    return handled()
  }
  t.equal(await send('a', 'b', 'c', 'b', 'c'), 3)
  t.equal(await send('a'), 4, 'the oldest made room')
  const later = Date.now() + 60_000
  t.capture(Date, 'now', () => later)
  t.equal(await send('a', 'a'), 5, 'it expired')
})

await t.test(
  "a store in the request's transaction saves before the commit, and is released after it",
  async (t) => {
    const rows = new Map<string, StoredAnswer>()
    let failing: string | undefined
    const step = (name: string) => {
      calls.push(name)
      if (name === failing) throw new Error(`The ${name} failed.`)
    }
    @Binder()
    class Transaction {
      async bind(@Use() use: Use<typeof rows>) {
        const written = new Map<string, StoredAnswer>()
        await use(written)
        step('commit')
        for (const [key, row] of written) rows.set(key, row)
      }
    }
    @Service({ lifetime: 'scoped' })
    class Keys extends IdempotencyStore {
      constructor(@From(Transaction) private readonly written: typeof rows) {
        super()
      }
      claim(key: string): KeyClaim {
        if (failing === 'running') return { state: 'running' }
        return rows.has(key) ? { state: 'answered', answer: rows.get(key)! } : { state: 'claimed' }
      }
      save(key: string, stored: StoredAnswer) {
        step('save')
        this.written.set(key, stored)
      }
      release(_key: string, hasSucceeded: boolean) {
        step(`release ${hasSucceeded}`)
      }
    }
    const logs: LogLine[] = []
    const { statusOf } = await serve(t, { store: Keys, setup: { logs } })
    const attempt = async (failure?: string) => {
      failing = failure
      return [await statusOf('/open'), ...calls.splice(0)]
    }
    t.strictSame(await attempt('running'), [409])
    t.strictSame(await attempt('save'), [500, 'handler', 'save', 'release false'])
    t.strictSame(await attempt('commit'), [500, 'handler', 'save', 'commit', 'release false'])
    t.strictSame(await attempt('release true'), [201, 'handler', 'save', 'commit', 'release true'])
    t.ok(logs.some(({ msg }) => msg?.includes('could not be released')))
    t.strictSame(await attempt(), [201, 'commit'])
  },
)

await t.test('the default store offers no answer whose commit is running or has failed', async (t) => {
  let commit = gate<Error | void>()
  @Binder()
  class Transaction {
    async bind(@Use() use: Use) {
      await use()
      calls.push('commit')
      return commit.opened
    }
  }
  @Post('/x')
  @Idempotent()
  class Committing {
    handle(@From(Transaction) _nothing: void, @Context() context: HttpContext) {
      return work(context)
    }
  }
  const { statusOf } = await serve(t, { endpoints: [Committing] })
  const first = statusOf('/x')
  await until(() => calls.includes('commit'))
  t.equal(await statusOf('/x'), 409)
  commit.open(new Error('The commit failed.'))
  t.equal(await first, 500)
  ;(commit = gate()).open()
  t.strictSame([await statusOf('/x'), await statusOf('/x'), handled()], [201, 201, 2])
})

await t.test('a failed commit frees the key if a filter began it, or a redirect answers it', async (t) => {
  let commit: () => unknown
  @Binder()
  class Transaction {
    bind(@Use() use: Use) {
      return use().then(commit)
    }
  }
  class Audit {
    static readonly outermost = true
    constructor(@From(Transaction) _nothing: void) {}
    invoke(_context: FilterContext, next: FilterNext) {
      return next()
    }
  }
  for (const [failure, status] of [
    [new Error('The commit failed.'), 500],
    [Results.redirect('/again'), 302],
  ]) {
    const { statusOf } = await serve(t, { options: { filters: [Audit] } })
    commit = () => failure
    t.equal(await statusOf('/open'), status)
    commit = () => {}
    t.strictSame([await statusOf('/open'), await statusOf('/open'), handled()], [201, 201, 2])
  }
})

await t.test(
  'the document has the key and its answers, and a tool takes the key as an argument',
  async (t) => {
    const { app, mcp } = await serve(t, { options: { openapi: {} } })
    const { paths } = (await app.inject('/docs/json')).json()
    const keysOf = (path: string) =>
      paths[path].post.parameters.filter(({ name }: any) => name === 'idempotency-key')
    t.match(keysOf('/pay/{account}'), { length: 1, 0: { in: 'header', required: true } })
    t.match(keysOf('/timed'), { length: 1, 0: { required: false } })
    t.hasProps(paths['/timed'].post.responses, ['400', '401', '409', '422'])

    const { call } = await connect(t, mcp, {
      headers: { 'x-user': 'ann', 'idempotency-key': 'of the session' },
    })
    const pay = (key?: string) => call('pay', { account: '1', body: { amount: 5 }, 'idempotency-key': key })
    t.strictSame([await pay('a'), await pay('a'), await pay('b')], [{ id: 2 }, { id: 2 }, { id: 4 }])
    t.has(await pay(), { error: { status: 400 } })
  },
)

await t.test('mistakes are named', async (t) => {
  const owner = () => 'a'
  const wrong: [unknown, RegExp][] = [
    [undefined, /needs an "owner"/],
    [{ owner, tll: 1 }, /no option "tll"/],
    [{ owner, store: undefined }, /subclass of IdempotencyStore/],
    [{ owner, ttl: '1d' }, /"ttl"/],
    [{ owner, maxAnswers: 0 }, /"maxAnswers"/],
  ]
  for (const [options, message] of wrong) t.throws(() => idempotency(options as never), message)
  for (const options of [false, { optional: true }, { required: 0 }])
    t.throws(() => Idempotent(options as never), /required: false/)
  @Post('/x')
  @Idempotent()
  class Alone {
    handle() {}
  }
  const mistakes = await mistakesOf(t, { endpoints: [Alone] })
  t.match(mistakes.map(({ message }) => message).join(), 'Add ...idempotency({ owner }) to')
  t.notMatch(mistakes.map(({ message }) => message).join(), '@Service')
})

await t.test('it is written with the public API alone', async (t) => {
  const folder = join(repository, 'lib/idempotency')
  const code = readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'))
  const imported = new Set(
    code.flatMap((text) => Array.from(text.matchAll(/(?:from |import\()'([^']+)'/g), ([, path]) => path!)),
  )
  t.strictSame([...imported].filter((path) => !path.startsWith('./')).sort(), [
    '../index.js',
    'fastify',
    'node:crypto',
    'zod',
  ])
  t.notMatch(
    code.join(),
    /Symbol\.for|getOwnPropertySymbols|Reflect\.| as (?:any|never|unknown)/,
    'and no back door',
  )
})
