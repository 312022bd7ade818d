import { Context, Get, Produces, Results } from 'fastify-endpoints'
import t from 'tap'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { buildApp } from '../support/app.js'
import { answerOf, endpointWith, misfit } from './probe.js'

const User = z.object({ id: z.int() })

class StoredUser {
  passwordHash = 'secret'
  get id() {
    return 1
  }
  toJSON() {
    return { id: 1, passwordHash: this.passwordHash }
  }
}

t.test('an undeclared field is gone at every depth, from plain objects and instances', async (t) => {
  const places: [z.core.$ZodType, (user: unknown) => unknown][] = [
    [z.object({ a: z.object({ b: z.array(User.nullable()) }) }), (user) => ({ a: { b: [user, null] } })],
    [z.tuple([User], User), (user) => [user, user]],
    [z.record(z.string(), User), (user) => ({ user })],
    [z.looseObject({ user: User }), (user) => ({ user, more: 1 })],
    [z.object({}).catchall(User), (user) => ({ user })],
    [z.object({ user: User }).and(z.looseObject({})), (user) => ({ user })],
    [z.object({ user: User }).and(z.object({ none: z.null() })), (user) => ({ user, none: null })],
    [z.union([z.string(), z.unknown(), User]), (user) => user],
    [z.strictObject({ id: z.int() }).refine(() => true), (user) => user],
    [z.lazy(() => User.readonly().catch({ id: 0 }).default({ id: 0 })), (user) => user],
    [z.preprocess((value) => value, User), (user) => user],
    [User.overwrite((user) => ({ ...user, passwordHash: 'secret' })), (user) => user],
    [mini.array(mini.object({ id: mini.int() })), (user) => [user]],
  ]
  for (const [schema, around] of places) {
    const answer = await answerOf(t, schema)
    for (const user of [{ id: 1, passwordHash: 'secret' }, new StoredUser()])
      t.strictSame(await answer(around(user)), around({ id: 1 }))
  }
})

t.test('what toJSON hides stays hidden where a schema keeps unnamed fields', async (t) => {
  const stored = { id: 1, passwordHash: 'secret', toJSON: () => ({ id: 1, name: 'a' }) }
  for (const schema of [User.loose(), z.record(z.string(), z.unknown()), z.unknown()])
    t.strictSame(await (await answerOf(t, schema))(stored), { id: 1, name: 'a' })
})

t.test('a tagged union follows its tag, and an untagged one keeps the most fields', async (t) => {
  const tagged = await answerOf(
    t,
    z.discriminatedUnion('kind', [
      User.extend({ kind: z.literal('guest') }),
      User.extend({ kind: z.literal('admin'), key: z.string() }),
    ]),
  )
  t.strictSame(await tagged({ kind: 'guest', id: 1, key: 'k' }), { kind: 'guest', id: 1 })
  t.strictSame(await tagged({ kind: 'admin', id: 1, key: 'k' }), { kind: 'admin', id: 1, key: 'k' })
  for (const wrong of [{ kind: 'admin', id: 1 }, { kind: 'other', id: 1 }, null])
    t.strictSame(await tagged(wrong), misfit)
  const untagged = await answerOf(t, z.union([User, User.extend({ name: z.string() })]))
  t.strictSame(await untagged({ id: 1, name: 'a', key: 'k' }), { id: 1, name: 'a' })
})

t.test('dates and big integers go out as text, and any string arrives whole', async (t) => {
  const answer = await answerOf(
    t,
    z.object({ at: z.date(), big: z.bigint(), zero: z.number(), text: z.string() }),
  )
  const text = '"\\\n\u0000\u2028 é 😀 \ud800'
  t.strictSame(await answer({ at: new Date(0), big: 9007199254740993n, zero: -0, text }), {
    at: '1970-01-01T00:00:00.000Z',
    big: '9007199254740993',
    zero: 0,
    text,
  })
})

t.test('a value of another type is a 500, never a coerced one', async (t) => {
  const wrong: [z.ZodType, ...unknown[]][] = [
    [z.number(), NaN, Infinity, '1', 1n, null, undefined],
    [z.int(), 1.5, 2 ** 53],
    [z.coerce.number(), '1'],
    [z.int().catch(0), 'x'],
    [z.string(), 1, new Date(), { toJSON: () => 'a' }],
    [z.email(), 'x'],
    [z.boolean(), 0, 'true'],
    [z.date(), new Date(NaN), '2024-03-05', 0],
    [z.bigint(), 1, '1'],
    [z.enum(['a']), 'b', 'toString'],
    [z.string().optional(), null],
    [z.array(z.int()).max(1), new Set([1]), { length: 0 }, [1, 2], [undefined]],
    [z.tuple([z.int()]), [], [1, 2]],
    [z.record(z.string(), z.int()), new Map([['a', 1]]), [1], new Uint8Array(1)],
    [User.partial(), Promise.resolve({ id: 1 }), new Map(), []],
  ]
  for (const [schema, ...values] of wrong) {
    const answer = await answerOf(t, z.object({ field: schema }))
    for (const field of values) t.strictSame(await answer({ field }), misfit)
  }
})

t.test('the log gives the path and the cause of a misfit, but not the value', async (t) => {
  const answer = await answerOf(t, z.object({ users: z.array(z.object({ email: z.email(), id: z.int() })) }))
  const first = { email: 'a@example.com', id: 1 }
  await answer({ users: [first, { ...first, id: 'secret' }] })
  t.match(answer.lastError(), 'at users.1.id: expected number, received string')
  await answer({ users: [{ email: 'secret' }] })
  t.match(answer.lastError(), /at users\.0\.email: Invalid email/)
  t.notMatch(answer.lastError(), 'secret')
})

t.test('a default fills a field that is left out', async (t) => {
  const answer = await answerOf(
    t,
    z.object({ a: z.int().optional(), b: z.int().default(2), c: z.int().prefault(3) }),
  )
  t.strictSame(await answer({}), { b: 2, c: 3 })
})

t.test(
  'a recursive value is trimmed, and one that contains itself is a 500 unless the loop is trimmed away',
  async (t) => {
    const Tree = z.object({
      get children() {
        return z.array(Tree)
      },
    })
    const answer = await answerOf(t, Tree)
    const root = { children: [] as unknown[] }
    root.children.push({ children: [], parent: root })
    t.strictSame(await answer(root), { children: [{ children: [] }] })
    root.children.push(root)
    t.strictSame(await answer(root), misfit)
    t.match(answer.lastError(), 'contains itself')
    t.strictSame(await (await answerOf(t, z.unknown()))(root), misfit)
  },
)

t.test('a getter that throws is a 500 that leaves nothing in the next answer', async (t) => {
  const answer = await answerOf(t, z.object({ text: z.string(), id: z.int() }))
  const broken = {
    text: 'x'.repeat(100_000),
    get id() {
      throw new Error('gone')
    },
  }
  t.strictSame(await answer(broken), misfit)
  t.strictSame(await answer({ text: 'a', id: 1 }), { text: 'a', id: 1 })
})

t.test('a query that was not awaited, or entries that are not fields, do not fit', async (t) => {
  // oxlint-disable-next-line unicorn/no-thenable -- an ORM's query is one
  const query = { connection: 'secret', then() {} }
  const AnyRecord = z.record(z.string(), z.unknown())
  for (const schema of [User.partial(), z.looseObject({}), AnyRecord]) {
    const answer = await answerOf(t, z.object({ field: schema }))
    t.strictSame(await answer({ field: query }), misfit)
    t.match(answer.lastError(), 'not awaited')
  }
  const answer = await answerOf(t, z.object({ field: AnyRecord }))
  for (const field of [new Headers({ a: '1' }), new URLSearchParams('a=1')])
    t.strictSame(await answer({ field }), misfit)
})

t.test('a record in an intersection keeps its own keys, and leaves the rest to the other side', async (t) => {
  const answer = await answerOf(t, User.and(z.record(z.string().startsWith('x-'), z.string())))
  t.strictSame(await answer({ id: 1, 'x-a': 'a', passwordHash: 'secret' }), { id: 1, 'x-a': 'a' })
  t.strictSame(await answer({ id: 1, 'x-a': 1 }), misfit)
})

const Day = z.codec(z.iso.date(), z.date(), {
  decode: (text) => new Date(text),
  encode: (date) => date.toISOString().slice(0, 10),
})

t.test("a refinement beside a codec sees the handler's side, with its defaults", async (t) => {
  const answer = await answerOf(
    t,
    z
      .object({ day: Day, tags: z.array(z.string()).default([]) })
      .refine(({ day, tags }) => day.getTime() === 0 && tags.length === 0),
  )
  t.strictSame(await answer({ day: new Date(0) }), { day: '1970-01-01', tags: [] })
  t.strictSame(await answer({ day: new Date(1) }), misfit)
})

t.test("what a codec's map or set holds is trimmed and encoded like any other value", async (t) => {
  const Row = z.strictObject({ day: Day })
  const Wire = z.looseObject({ day: z.string() })
  const answer = await answerOf(
    t,
    z.object({
      map: z.codec(z.record(z.string(), Wire), z.map(z.string(), Row), {
        decode: (rows) => new Map(Object.entries(rows)),
        encode: (rows) => Object.fromEntries(rows),
      }),
      set: z.codec(z.array(Wire), z.set(Row).max(1), {
        decode: (rows) => new Set(rows),
        encode: (rows) => [...rows],
      }),
    }),
  )
  const row = { day: new Date(0), passwordHash: 'secret' }
  const [map, set] = [new Map([['a', row]]), new Set([row])]
  t.strictSame(await answer({ map, set }), {
    map: { a: { day: '1970-01-01' } },
    set: [{ day: '1970-01-01' }],
  })
  t.strictSame(await answer({ map, set: new Set([row, { ...row }]) }), misfit)
  t.strictSame(await answer({ map: new Map([['a', {}]]), set }), misfit)
  t.match(answer.lastError(), 'at map.a.day')
})

t.test('what does not fit a container, a wrapper or a codec is not sent, and the log says why', async (t) => {
  const ASYNC = 'it needs async code to be written'
  const broken = () => Promise.reject(new Error('Broken'))
  const Scores = z.codec(z.record(z.string(), z.int()), z.map(z.string(), z.int()), {
    decode: (record) => new Map(Object.entries(record)),
    encode: (map) => Object.fromEntries(map),
  })
  const Tags = z.codec(z.array(z.string()), z.set(z.string()), {
    decode: (list) => new Set(list),
    encode: (set) => [...set],
  })
  const Even = z.codec(z.string(), z.int(), {
    decode: Number,
    encode(n, { issues }) {
      if (n % 2 === 1) issues.push({ code: 'custom', input: n })
      return String(n)
    },
  })
  const Counts = z.object({}).catchall(z.int())
  const cases: [schema: z.ZodType, value: unknown, cause: string][] = [
    [Counts, { toJSON: () => 'text' }, 'at field: expected object'],
    [Counts, { a: 'one' }, 'at field.a: expected number'],
    [Tags, ['a'], 'at field: expected Set'],
    [Scores, { a: 1 }, 'at field: expected Map'],
    [Scores, new Map([[1, 1]]), 'one of its keys does not fit: expected string'],
    [Even, 1, 'a refinement or a codec refused it'],
    [z.codec(z.string(), z.int(), { decode: Number, encode: broken }), 1, ASYNC],
    [z.int().refine(broken).prefault(1), undefined, ASYNC],
    [z.int().optional().nonoptional(), undefined, 'at field: expected a value'],
    [z.success(z.string()), 'text', 'at field: expected boolean'],
    [z.coerce.number().min(1), '2', 'at field: expected number'],
    [z.coerce.number().min(1), 0, 'too_small'],
  ]
  for (const [field, value, cause] of cases) {
    const answer = await answerOf(t, z.object({ field }))
    t.strictSame(await answer({ field: value }), misfit)
    t.match(answer.lastError(), cause)
  }
})

t.test('wrappers that only pass a value on are written, and a key called __proto__ is a key', async (t) => {
  const answer = await answerOf(
    t,
    z.object({
      filled: z.int().default(1).optional(),
      needed: z.int().optional().nonoptional(),
      worked: z.success(z.string()),
      coerced: z.coerce.number().min(1),
      byName: z.record(z.string(), z.object({ id: z.int() })),
    }),
  )
  const given = { needed: 2, worked: false, coerced: 3 }
  const sent = await answer({ ...given, byName: { ['__proto__']: { id: 1, passwordHash: 'secret' } } })
  t.equal(JSON.stringify(sent), JSON.stringify({ filled: 1, ...given, byName: { ['__proto__']: { id: 1 } } }))
})

t.test('a string is sent as plain text through a pipe, unless a codec makes a number of it', async (t) => {
  const Digits = z.codec(z.int(), z.string(), { decode: String, encode: Number })
  const Loop: z.ZodType = z.union([z.string(), z.lazy(() => Loop)])
  for (const [schema, type] of [
    [z.int().transform(String).pipe(z.string()), 'text/plain'],
    [Loop, 'text/plain'],
    [Digits, 'application/json'],
  ] as const) {
    const endpoints = [endpointWith(Context(), () => '12', Produces(200, schema))]
    const { headers, body } = await (await buildApp(t, { endpoints })).inject({ method: 'POST', url: '/x' })
    t.strictSame([headers['content-type'], body], [`${type}; charset=utf-8`, '12'])
  }
})

t.test('under a refinement too, defaults are filled in and absent items end a tuple', async (t) => {
  const maybe = z.int().optional()
  const Row = z.object({
    filled: z.int().default(1).optional(),
    pair: z.tuple([z.int(), maybe]),
    open: z.tuple([z.int(), maybe], z.int()),
  })
  const answer = await answerOf(
    t,
    Row.refine(({ filled }) => filled === 1),
  )
  t.strictSame(await answer({ pair: [1, undefined], open: [1] }), { filled: 1, pair: [1], open: [1] })
})

t.test('an enforced return type trims the items of a stream, under the declared content type', async (t) => {
  const user = { id: 1, passwordHash: 'secret' }
  async function* changes() {
    yield { data: user }
  }
  class Feed {
    @Get('/default') plain() {
      return Results.events(changes())
    }
    @Get('/declared') @Produces(200, { contentType: 'application/x-ndjson' }) declared() {
      return Results.lines([user])
    }
  }
  const typed = (body: string) => ({
    parameters: [],
    hasReturnType: true,
    returns: [{ status: 200, body, schema: z.object({ id: z.int() }) }],
  })
  const handlers = { plain: typed('events'), declared: typed('lines') }
  const endpoints = [{ compiled: 1, type: Feed, name: 'Feed', enforceable: true, handlers } as never]
  const app = await buildApp(t, { endpoints, enforceReturnTypes: true, compiler: false })
  const [events, lines] = [await app.inject('/default'), await app.inject('/declared')]
  t.match(events.headers['content-type'], /^text\/event-stream/)
  t.match(events.body, /^data: \{"id":1\}$/m)
  t.match(lines.headers['content-type'], /^application\/x-ndjson/)
  t.equal(lines.body, '{"id":1}\n')
})
