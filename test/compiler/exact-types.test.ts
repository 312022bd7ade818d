// A type is kept exactly, or start-up says where it is not.
import type { FastifyInstance } from 'fastify'
import { Get } from 'fastify-endpoints'
import { withToJson } from 'fastify-endpoints/generated'
import t, { type Test } from 'tap'
import { z } from 'zod'
import { namingCrash } from '../../lib/compiler/classes/name-crash.js'
import { buildApp, type LogLine } from '../support/app.js'
import { Project } from './project.js'

/** For each type: bodies, and the answer to each. That is what the handler gets, or the path that a 400 names. */
const REQUESTS: Record<string, [body: unknown, answer?: unknown][]> = {
  "m.Source & { kind: 'pg' }": [
    [{ kind: 'pg', host: 'a' }],
    [{ kind: 'pg', host: 5 }, '400 host'],
    [{ kind: 'sqlite', file: 'a' }, '400 kind host'],
  ],
  "{ none?: { kind: 'a' } & { kind: 'b' } }": [[{}], [{ none: {} }, '400 none']],
  "m.Checked & { kind: 'pg' | 'memory'; file?: string }": [
    [{ kind: 'pg', host: 'ab' }],
    [{ kind: 'memory', file: 'a' }],
    [{ kind: 'pg', host: 'a' }, '400 host'],
    [{ kind: 'sqlite', file: 'a' }, /^400/],
  ],
  'z.infer<typeof m.Postgres> & { kind: string }': [
    [{ kind: 'pg', host: 'ab' }],
    [{ kind: 'pg', host: 'ab', port: 0.5 }, '400 port'],
  ],
  '{ team: string; [n: number]: number }': [
    [
      { team: 'a', 1: 2, '007': 'x', other: 3 },
      { 1: 2, team: 'a' },
    ],
    [
      { team: 'a', ...Object.fromEntries([...Array(300).keys()].map((key) => [`k${key}`, 1])) },
      { team: 'a' },
    ],
    [{ team: 'a', 1: 'x' }, '400 1'],
    [[], /^400/],
  ],
  '{ [key: string]: string | number; [n: number]: number }': [[{ 1: 2, a: 'b' }], [{ 1: 'b' }, '400 1']],
  '{ [key: `x-${string}`]: Date; [key: `y-${string}`]: m.Email }': [
    [
      { 'x-a': '2020-01-02', 'y-a': 'a@b.co', z: 1 },
      { 'x-a': '2020-01-02T00:00:00.000Z', 'y-a': 'a@b.co' },
    ],
    [{ 'y-a': 'a' }, '400 y-a'],
  ],
  "Record<'main' | `x-${string}`, m.Email>": [[{ main: 'a@b.co', 'x-a': 'a@b.co' }], [{}, '400 main']],
  "Partial<Record<'main' | `x-${string}`, m.Email>>": [[{}], [{ main: 'a' }, '400 main']],
  'Required<{ main?: m.Email; [n: number]: 1 }>': [[{}, '400 main']],
  '{ h?: number | m.Formula } & { h?: number | string | m.Formula }': [
    [{ h: 1 }],
    [{ h: { formula: 'a' } }],
    [{ h: 'a' }, '400 h'],
  ],
  '[...string[], number]': [[[1]], [['a', 'b', 1]], [[1, 'a'], '400 0 1'], [[], /^400/], [{}, /^400/]],
  '[m.Email, ...m.Named[], Date, m.Formula]': [
    [
      ['a@b.co', { id: 1, name: 'a', formula: 'x' }, '2020-01-02', { formula: 'b', id: 1 }],
      ['a@b.co', { id: 1, name: 'a' }, '2020-01-02T00:00:00.000Z', { formula: 'b' }],
    ],
    [['a@b.co', { id: 1, name: 'a' }, { id: 1 }, '2020-01-02', { formula: 'b' }], '400 2.name'],
  ],
  'number[] & { length: 1 | 3 }': [[[1]], [[1, 2, 3]], [[1, 2], /^400/]],
  "string[] & { 1?: 'b' }": [[[]], [['a', 'b', 'c']], [['a', 'c'], '400 1']],
  '[string, ...number[], boolean] & object': [[['a', 1, true]], [['a', true, 1], '400 1 2']],
  '{ a: Record<string, 1>; [n: number]: 1 }': [[{ a: { b: 1 } }], [{ a: { b: 2 } }, '400 a.b']],
  '[string, unknown?]': [[['a']]],
  '{ label: string | (() => string) }': [[{ label: 'a' }], [{ label: {} }, '400 label']],
}

const ROW = "{ id: 1, name: 'a', hash: 'h' }"
const MODEL = `new Model({ ...${ROW}, hidden: 'x' })`
const [named, row] = [
  { id: 1, name: 'a' },
  { id: 1, name: 'a', hash: 'h' },
]
const giving = (json: string) => `({ toJSON: () => (${json}) })`

/** A return type, the value that is returned for it, what is sent, and the warning of it if there is one. */
const RESPONSES: [type: string, value: string, answer: unknown, warning?: RegExp][] = [
  ["Omit<m.User, 'hash'>", MODEL, named],
  ["Omit<m.Untyped, 'hash'>[]", `[${MODEL}]`, [named]],
  ['m.PublicUser', MODEL, named],
  ["Readonly<m.Without<m.User, 'hash'>>", MODEL, named],
  ["Partial<Omit<m.User, 'hash'>>[]", `[${MODEL}, ${ROW}]`, [named, named]],
  ["Omit<m.User, 'hash'>", ROW, 500],
  [
    'm.User',
    `new Model({ ...${ROW}, more: 1, posts: [{ title: 't', draft: 1 }] })`,
    { ...row, posts: [{ title: 't' }] },
  ],
  ['m.Untyped', MODEL, row, /toJSON in Untyped does not say/],
  [
    "Omit<m.Person, 'hash' | 'friend'> & { friend: Omit<m.Person, 'hash' | 'friend'> }",
    `new Model({ ...${ROW}, friend: ${ROW} })`,
    { ...named, friend: named },
  ],
  [
    "Omit<m.Article, 'hash'>",
    giving("{ title: 't', author: new ObjectId('ab'), hash: 'h', save() {} }"),
    { title: 't', author: 'ab' },
  ],
  ["Omit<m.Untyped, 'hash'>", giving(`{ ...${ROW}, _key: new ObjectId('ab') }`), { ...named, _key: 'ab' }],
  ['m.Article', giving(`{ author: ${ROW} }`), 500],
  ['{ author: ObjectId }', "{ author: new ObjectId('ab') }", { author: 'ab' }],
  ['{ author: ObjectId }', `{ author: ${MODEL} }`, 500],
  [
    '(m.Cat | m.Dog)[]',
    `[${giving("{ kind: 'cat', lives: 9, bark: 'x' }")}, ${giving("{ kind: 'dog', lives: 1, bark: 'x' }")}]`,
    [
      { kind: 'cat', lives: 9 },
      { kind: 'dog', bark: 'x' },
    ],
  ],
  ['m.Pojo', MODEL, row, /toJSON in Pojo does not say/],
  ['m.ByText<m.Formula>', "{ a: 'b' }", { a: 'b' }],
  ['m.Itself', MODEL, { id: 1 }],
  [
    'm.Lists',
    giving(
      `{ pair: [${ROW}, 1], last: [${ROW}, { formula: 'f', hash: 'h' }], byId: { 1: ${ROW}, a: 1 }, any: ${ROW} }`,
    ),
    { pair: [named, 1], last: [named, { formula: 'f' }], byId: { 1: named }, any: row },
  ],
  ['m.Person', `((self: any) => (self.friend = self, ${giving('self')}))({})`, 500],

  ['{ name: string; [key: `x-${string}`]: string }', `{ ...${ROW}, 'x-a': 'b' }`, { name: 'a', 'x-a': 'b' }],
  ['Record<`x-${string}`, m.Named>', `{ 'x-a': ${ROW}, hash: 'h' }`, { 'x-a': named }],
  ['{ [n: number]: string; id: number }', `{ ...${ROW}, 2: 'b' }`, { 2: 'b', id: 1 }],
  ['m.MysqlUser[]', `[${ROW}]`, [named]],
  ['m.Named & RowDataPacket', ROW, named],
  ['Partial<m.PgUser>', ROW, { id: 1 }],
  ["Omit<m.PgUser, 'id'>", ROW, row, /Omit removes nothing/],
  ["Omit<z.infer<typeof m.Loose>, 'hash'>", ROW, row, /Omit removes nothing/],
  [
    '{ rows: m.Inherits[] }',
    `{ rows: [${ROW}] }`,
    { rows: [row] },
    / at rows: the type inherits an index signature/,
  ],
  ['m.Named & m.Bag', ROW, row, /inherits an index signature/],
  ['m.Restates', ROW, row],
  ['m.OnlyNames', "{ a: 'b' }", { a: 'b' }],
  ['m.Named & Record<string, unknown>', ROW, row],
  ['Record<string, any>', ROW, row],
  ["Omit<ReturnType<typeof m.load>, 'hash'>", ROW, row, /is made from any/],
  ['Promise<ReturnType<typeof m.load>>', ROW, row, /ReturnType<typeof m.load> is any/],
  ['Results.Ok<ReturnType<typeof m.load>>', `Results.ok(${ROW})`, row, /is any/],
  ['Record<string, ReturnType<typeof m.load>[]>', `{ a: [${ROW}] }`, { a: [row] }, /is any/],
  [
    '{ a: ReturnType<typeof m.load>[]; b: any }',
    `{ a: [${ROW}], b: 1 }`,
    { a: [row], b: 1 },
    / at a: .* is any/,
  ],
  ['ReturnType<typeof m.present>', `{ row: ${ROW} }`, { row }, / at row: no type is written/],
  ['z.infer<typeof m.Anything>', ROW, row],
  ['Promise<any | m.Named>', ROW, row],
  ['{ a: { id: number } | Uint8Array }', `{ a: ${ROW} }`, { a: { id: row.id } }],
  [
    '{ a: unknown; b: object; c: Uint8Array }',
    `{ a: ${ROW}, b: ${ROW}, c: Uint8Array.of(1) }`,
    { a: row, b: row, c: { 0: 1 } },
  ],
  [
    '{ a: {}; b: { c: m.Empty } }',
    `{ a: ${ROW}, b: { c: 1 } }`,
    { a: row, b: { c: 1 } },
    / at b\.c: the type has no members/,
  ],
  ['{ inner: m.Growing<1> }', '{ inner: {} }', { inner: {} }, / at inner: its type expands without end/],
  ['{ a: Uppercase<string> }', "{ a: 'A' }", { a: 'A' }, /Uppercase<string> cannot be checked/],
  ['{ a: Intl.Collator }', '{ a: {} }', { a: {} }, / at a: Collator has no schema/],
  [
    'z.infer<typeof m.Custom>',
    '{ at: new Date(0), inner: { error: new Error() } }',
    { at: '1970-01-01T00:00:00.000Z', inner: { error: {} } },
    / at inner\.error: z\.custom/,
  ],

  [
    '{ error: Error }',
    `{ error: new Error('m', { cause: ${ROW} }) }`,
    { error: { name: 'Error', message: 'm' } },
  ],
  ['m.Failure[]', "[Object.assign(new Error('m'), { code: 2 })]", [{ code: 2, name: 'Error', message: 'm' }]],
  ["Pick<Error, 'stack'>", "{ stack: 's' }", { stack: 's' }, /an Error's stack or cause/],

  ['Promise<void>', ROW, 204],
  ['void', "'token'", 204],
  ['void | Results.NotFound', `Results.created('/a', ${ROW})`, 201],
  ['void | Results.NotFound', 'Results.notFound()', 404],
  ['Results.NoContent', 'Results.noContent()', 204],
  ['Buffer', ROW, 500],
  ['Response', ROW, 500],
  ['Promise<unknown> | void', ROW, row],

  ['Set<string>', "new Set('a')", {}, /cannot be sent: JSON cannot hold the contents of Set<string>/],
  ['{ a: m.Named | Map<1, 1> }', `{ a: ${ROW} }`, { a: named }, /cannot be sent at a: .* Map<1, 1>/],
  ['{ a: Generator<m.Named>; b: 1 }', '{ a: [1].values(), b: 1 }', { a: {}, b: 1 }, / at a: .* Generator</],
  ['{ a: Promise<1> }', '{ a: Promise.resolve(1) }', { a: {} }, / at a: .* Promise<1>/],
  ['m.Registry', "Object.assign(new Map(), { label: 'a' })", { label: 'a', size: 0 }, /contents of Registry/],
  ['Iterable<m.Named>', `[${ROW}]`, [named], /contents of Iterable<Named>/],
  [
    '{ a: m.Named | (() => void); b: symbol }[]',
    `[{ a: ${ROW} }, { a() {}, b: Symbol() }]`,
    [{ a: named }, {}],
  ],
  [
    'AsyncGenerator<m.Named>',
    `(async function* () { yield ${ROW} })()`,
    500,
    /stream of text or bytes.*Results\.lines/,
  ],
  ['AsyncGenerator<string | Uint8Array>', "(async function* () { yield '1' })()", 1],

  ['Results.Json<undefined, 205>', 'Results.json(undefined, 205)', 205],
  ['Results.Json<m.Named, 205>', `Results.json(${ROW}, 205)`, 205],
  ['Results.Json<m.Named | undefined>', 'Results.json(undefined)', 200],
  [
    'm.Tree<{ id: number }>',
    `{ item: ${ROW}, children: [{ item: ${ROW}, children: [] }] }`,
    { item: { id: 1 }, children: [{ item: { id: 1 }, children: [] }] },
  ],
  [
    'm.Branch<{ id: number }>',
    `{ item: ${ROW}, children: [{ item: ${ROW}, children: [] }] }`,
    { item: { id: 1 }, children: [{ item: { id: 1 }, children: [] }] },
  ],
  ["m.Source & { kind: 'pg' }", "{ kind: 'pg', host: 5 }", 500],
  ['[...m.Named[], m.Formula]', `[${ROW}, { ...${ROW}, formula: 'f' }]`, [named, { formula: 'f' }]],
  ['[...string[], number]', "['a', 1, 'b']", 500],
  ['[...string[], number]', '{}', 500],
]

const project = new Project(t).copy('exact')
project.write({
  'features/exact.ts': `
    import type { FastifyReply } from 'fastify'
    import { FromBody, Get, Post, Produces, Results } from 'fastify-endpoints'
    import { Model, ObjectId, type RowDataPacket } from '../rows/rows.js'
    import { z } from 'zod'
    import type * as m from '../model.js'
    const loose = (value: unknown): any => value
    export class Exact {
      ${Object.keys(REQUESTS)
        .map((type, at) => `@Post('/${at}') take${at}(@FromBody() body: ${type}): unknown { return body }`)
        .join('\n')}
      ${RESPONSES.map(([type, value], at) => `@Get('/${at}') give${at}(): ${type} { return loose(${value}) }`).join('\n')}
    }
    abstract class Reading<Item> { handle(): Promise<Item> { return loose({ email: 'a@b.co', hash: 'h' }) } }
    @Get('/inherited') export class Inherited extends Reading<m.Contact> {}
    export class Others {
      @Get('/inferred') inferred() { return { tags: new Set('a'), open: {} as {} } }
      @Get('/unknown') unknown(): unknown { return new Map([[1, 2]]) }
      @Get('/open') open<Value>(): Value { return loose(1) }
      @Get('/declared') @Produces(200, z.object({ id: z.int() })) declared(): void { return loose(${ROW}) }
      @Get('/sent') sent(reply: FastifyReply): void { reply.send(${ROW}) }
      @Get('/status') async status(reply: FastifyReply, code: number, id = 1): Promise<m.Named> {
        reply.code(code)
        return loose({ ...${ROW}, id: id || 'none' })
      }
      @Get('/described') @Produces(409, z.object({ hash: z.string() })) described(reply: FastifyReply): m.Named {
        reply.code(409)
        return loose(${ROW})
      }
      @Get('/anything') anything(reply: FastifyReply): unknown { reply.code(409); return ${ROW} }
      @Get('/required') required(): { empty: {}; object: object; unknown: unknown } { return loose({}) }
    }`,
})

async function answerTo(app: FastifyInstance, url: string) {
  const { statusCode, body } = await app.inject(url)
  return statusCode === 200 && body ? JSON.parse(body) : statusCode
}

async function isExact(t: Test, app: FastifyInstance) {
  for (const [at, [type, cases]] of Object.entries(REQUESTS).entries()) {
    for (const [body, expected = body] of cases) {
      const response = await app.inject({ method: 'POST', url: `/${at}`, payload: body as object })
      const paths = response.json().errors?.map(({ path }: { path: string }) => path)
      const answer = paths ? [response.statusCode, ...paths].join(' ') : response.json()
      if (expected instanceof RegExp) t.match(answer, expected, type)
      else t.strictSame(answer, expected, type)
    }
  }
  for (const [at, [type, , answer]] of RESPONSES.entries())
    t.strictSame(await answerTo(app, `/${at}`), answer, type)

  t.strictSame(await answerTo(app, '/inherited'), { email: 'a@b.co' })
  t.strictSame(await answerTo(app, '/declared'), { id: 1 }, '@Produces decides before void does')
  t.strictSame(await answerTo(app, '/sent'), row, 'a handler of the type void may still use its reply')
  t.match(await app.inject('/status?code=409'), { statusCode: 409, body: JSON.stringify(named) })
  t.match(await app.inject('/described'), { statusCode: 409, body: '{"hash":"h"}' })
  t.match(await app.inject('/anything'), { statusCode: 409, body: JSON.stringify(row) })
  t.strictSame(await answerTo(app, '/status?code=200'), named)
  t.equal(await answerTo(app, '/status?code=409&id=0'), 500)

  const { paths } = (await app.inject('/docs/json')).json()
  const schemaAt = (path: string) => paths[path].get.responses[200].content['application/json'].schema
  t.strictSame(schemaAt('/required').required, ['empty', 'object'])
  t.strictSame(
    Object.keys(schemaAt('/0').properties),
    ['hidden', 'id', 'name', 'posts'],
    'what Omit leaves out is not documented',
  )
  t.strictSame(schemaAt(`/${RESPONSES.length - 1}`), {
    type: 'array',
    items: { anyOf: [{ type: 'string' }, { type: 'number' }] },
    minItems: 1,
  })
}

/** What start-up says of each handler. */
function warningsIn(logs: readonly LogLine[]) {
  const found = logs.flatMap(({ msg = '' }) => [...msg.matchAll(/ME\d+: \w+\.(\w+): (.*)/g)])
  return found.map(([, handler, text]) => [handler!, text!] as const)
}

t.test('requests and enforced answers are held to their types', async (t) => {
  await project.bothWays(t, { enforceReturnTypes: true }, isExact)
  const { endpoints } = await project.import('features/endpoints.generated.ts')
  const expected = new Map([
    ...RESPONSES.flatMap(([, , , warning], at) => (warning ? [[`give${at}`, warning] as const] : [])),
    ['inferred', /cannot be sent at tags: /],
    ['open', /the type Awaited<Value> does not say what to send/],
  ])

  await t.test('each part that is not has one warning', async (t) => {
    const logs: LogLine[] = []
    const app = await buildApp(t, { endpoints, enforceReturnTypes: true }, { logs })
    const warnings = warningsIn(logs)
    t.strictSame(warnings.map(([handler]) => handler).sort(), [...expected.keys()].sort())
    for (const [handler, text] of warnings) t.match(text, expected.get(handler))

    t.strictSame(await answerTo(app, '/unknown'), {})
    t.ok(logs.some(({ msg }) => msg?.startsWith('Others.unknown returned a Map, which JSON writes as {}')))
  })

  await t.test('without the option, only a value that is lost has one', async (t) => {
    const logs: LogLine[] = []
    await buildApp(t, { endpoints }, { logs })
    const texts = warningsIn(logs).map(([, text]) => text)
    t.equal(texts.filter((text) => text.startsWith('its answer cannot be sent')).length, 8)
    t.notMatch(texts.join(), 'is not held')
  })
})

t.test('a type that does not resolve is reported', async (t) => {
  const app = new Project(t, {
    'features/a.ts': `
      import { Get, type Results } from 'fastify-endpoints'
      import type { Row } from './missing.js'
      type Alias = Row
      export class A {
        @Get('/1') whole(): Promise<Row> { return null! }
        @Get('/2') member(): { rows: Row[] } { return null! }
        @Get('/3') result(): Results.Created<Alias> | Results.NotFound { return null! }
        @Get('/4') option(): Row | Results.NotFound { return null! }
        @Get('/5') part(): Omit<Row, 'hash'> { return null! }
        @Get('/6') both(): Row & { id: number } { return null! }
        @Get('/7') lines(): Results.Lines<Row> { return null! }
        @Get('/8') indexed(): { id: Row['id'] } { return null! }
      }`,
  })
  const logs: LogLine[] = []
  await buildApp(t, { dir: app.path('features'), enforceReturnTypes: true }, { logs })
  const warnings = warningsIn(logs).filter(([, text]) => text.includes('cannot be resolved'))
  t.strictSame(
    [...new Set(warnings.map(([handler]) => handler))],
    ['whole', 'member', 'result', 'option', 'part', 'both', 'lines', 'indexed'],
  )
})

t.test('a file that 0.2.0 generated still sends what toJSON gives', async (t) => {
  @Get('/{isModel}')
  class Old {
    handle(isModel: string) {
      return isModel === 'yes' ? { toJSON: () => 'sent' } : row
    }
  }
  const parameters = [{ name: 'isModel', kind: 'value', schema: z.string() }]
  const returns = [{ body: 'json', schema: z.string(), enforcedSchema: withToJson() }]
  const handlers = { handle: { parameters, returns, hasReturnType: true } }
  const endpoints = [{ compiled: 1, type: Old, name: 'Old', enforceable: true, handlers }]
  const app = await buildApp(t, { endpoints, enforceReturnTypes: true, compiler: false }, { logs: [] })
  t.equal((await app.inject('/yes')).body, '"sent"')
  t.equal((await app.inject('/no')).statusCode, 500)
})

t.test('a crash of the compiler names its endpoint', (t) => {
  const source = { locationOf: () => ({ file: 'users.ts', line: 3 }) } as never
  const crash = (error: Error) => () =>
    namingCrash(source, {} as never, 'Users.get', () => {
      throw error
    })
  t.throws(crash(new RangeError('Too deep')), {
    name: 'Error',
    message: /Users\.get \(users\.ts:3\): RangeError: Too deep/,
  })
  t.throws(crash(new TypeError('No such call')), { name: 'TypeError', message: /Users\.get/ })
  t.end()
})
