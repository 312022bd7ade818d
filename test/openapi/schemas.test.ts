import { FromBody, FromQuery, Get, Post, Produces } from 'fastify-endpoints'
import t, { type Test } from 'tap'
import * as z from 'zod'
import { mistakesOf } from '../support/app.js'
import { exactly } from '../support/exactly.js'
import { documentFor, echo, formsIn, ref } from './support/document.js'
import { Contract } from './support/values.js'

async function describe(t: Test, schema: z.ZodType, openapi = {}) {
  const document = await documentFor(t, { endpoints: [echo(schema)], openapi })
  const { Problem: _, ValidationProblem: __, ...schemas } = document.components.schemas
  return { ...formsIn(document), schemas, document }
}

t.test('dates and bigints are text, and a codec is its wire side', async (t) => {
  const day = z.codec(z.iso.date(), z.date(), {
    decode: (text) => new Date(text),
    encode: (date) => date.toISOString(),
  })
  const { input, output } = await describe(
    t,
    z.object({ at: z.date(), until: z.date().nullable(), big: z.bigint(), day }),
  )
  t.strictSame(input, output)
  t.strictSame(output.properties, {
    at: { type: 'string', format: 'date-time' },
    until: { type: ['string', 'null'], format: 'date-time' },
    big: { type: 'string', pattern: '^-?\\d+$', examples: ['1'] },
    day: { type: 'string', format: 'date' },
  })
})

t.test('a schema with an id is one component where both directions agree', async (t) => {
  const User = z.object({ name: z.string() }).meta({ id: 'User', description: 'A person.' })
  const { input, output, schemas } = await describe(
    t,
    z.object({ owner: User.describe('Who made it.'), all: z.array(User) }),
  )
  t.strictSame(Object.keys(schemas), ['User'])
  t.equal(schemas.User.description, 'A person.')
  t.strictSame(input.properties.owner, { ...ref('User'), description: 'Who made it.' })
  t.strictSame(output.properties.all.items, ref('User'))
})

t.test('a default makes the forms differ, and those of what holds it', async (t) => {
  const Line = z.object({ qty: z.int().default(1) }).meta({ id: 'Line' })
  const Address = z.object({ city: z.string() }).meta({ id: 'Address' })
  const { input, output, schemas } = await describe(
    t,
    z.object({ lines: z.array(Line), to: Address }).meta({ id: 'Order' }),
  )
  t.strictSame(Object.keys(schemas), ['Address', 'Line', 'LineInput', 'Order', 'OrderInput'])
  t.strictSame([input, output], [ref('OrderInput'), ref('Order')])
  t.strictSame([schemas.LineInput.required, schemas.Line.required], [undefined, ['qty']])
})

t.test("names that are made up never take the app's, and every name is legal", async (t) => {
  const { schemas, document } = await describe(
    t,
    z.object({
      a: z.object({ n: z.int().default(1) }).meta({ id: 'Line' }),
      b: z.boolean().meta({ id: 'LineInput' }),
      c: z.int().meta({ id: 'Page<Café>' }),
      d: z.string().meta({ id: 'Problem' }),
    }),
  )
  t.strictSame(Object.keys(schemas), ['Line', 'LineInput', 'LineInput2', 'Page_Cafe', 'Problem2'])
  t.strictSame(
    [schemas.LineInput, document.components.schemas.Problem],
    [{ type: 'boolean' }, { type: 'string' }],
  )
})

t.test('recursion resolves, with an id or without', async (t) => {
  const Team: z.ZodType = z.object({ members: z.array(z.lazy(() => Member)) }).meta({ id: 'Team' })
  const Member: z.ZodType = z.object({ team: Team.optional() }).meta({ id: 'Member' })
  const Tree: z.ZodType = z.object({ kids: z.array(z.lazy(() => Tree)) })
  const { schemas, document, input } = await describe(t, z.object({ team: Team, tree: Tree, any: z.json() }))
  t.strictSame(Object.keys(schemas), ['KidsNode', 'Member', 'RecursiveValue', 'Team'])
  const contract = new Contract(document)
  const team = { members: [{ team: { members: [] } }] }
  t.ok(contract.allows(input, { team, tree: { kids: [{ kids: [] }] }, any: [{ a: null }] }))
  t.notOk(contract.allows(input, { team, tree: { kids: [{ kids: 1 }] }, any: 1 }))
})

t.test('two different schemas with one id stop start-up, and both are named', async (t) => {
  @Get('/other')
  @Produces(200, z.object({ b: z.int() }).meta({ id: 'Twin' }))
  class Other {
    handle() {
      return { b: 1 }
    }
  }
  const mistakes = await mistakesOf(t, {
    endpoints: [echo(z.object({}).meta({ id: 'Twin' })), Other],
    openapi: {},
  })
  t.match(mistakes, exactly([{ code: 'ME025', message: /'Twin'.*Echo\.handle.*Other\.handle/ }]))
})

t.test('a discriminated union of components maps its tags', async (t) => {
  const option = (id: string) => z.object({ kind: z.literal(id.toLowerCase()) }).meta({ id })
  const { output } = await describe(t, z.discriminatedUnion('kind', [option('Cat'), option('Dog')]))
  t.strictSame(output, {
    oneOf: [ref('Cat'), ref('Dog')],
    discriminator: { propertyName: 'kind', mapping: { cat: ref('Cat').$ref, dog: ref('Dog').$ref } },
  })
})

t.test('a default that changes, and metadata that OpenAPI does not know, are left out', async (t) => {
  const { input } = await describe(
    t,
    z.object({
      at: z.date().default(() => new Date()),
      id: z.string().default(() => crypto.randomUUID()),
      name: z.string().meta({ example: 'Lamp', column: 'name', 'x-secret': true }),
    }),
  )
  t.strictSame(input.properties, {
    at: { type: 'string', format: 'date-time' },
    id: { type: 'string' },
    name: { type: 'string', examples: ['Lamp'], 'x-secret': true },
  })
})

t.test("every text format of zod's gives a schema that compiles, and allows what zod does", async (t) => {
  const samples: [z.ZodType, string][] = [
    [z.base64(), 'YQ=='],
    [z.base64url(), 'YQ'],
    [z.cidrv4(), '10.0.0.0/8'],
    [z.cidrv6(), '::1/64'],
    [z.cuid2(), 'abc1'],
    [z.e164(), '+123456789'],
    [z.emoji(), '🙂'],
    [z.hex(), 'ff'],
    [z.hostname(), 'a.example'],
    [z.iso.duration(), 'P1D'],
    [z.iso.time(), '09:30'],
    [z.iso.datetime({ local: true }), '2030-01-15T09:30'],
    [z.ipv6(), '::1'],
    [z.iso.datetime({ precision: 3 }), '2030-01-15T09:30:00.000Z'],
    [z.ulid(), '01ARZ3NDEKTSV4RRFFQ69G5FAV'],
    [z.uuidv7(), '3fa85f64-5717-7562-b3fc-2c963f66afa6'],
    [z.string().startsWith('a-').endsWith('.z'), 'a-b.z'],
    [z.templateLiteral(['id-', z.int()]), 'id-4'],
    [z.string().lowercase().includes('b'), 'abc'],
  ]
  const { input, document } = await describe(
    t,
    z.object(Object.fromEntries(samples.map(([schema], at) => [at, schema]))),
  )
  const contract = new Contract(document)
  for (const [at, [schema, text]] of samples.entries()) {
    t.ok(schema.safeParse(text).success && contract.allows(input.properties[at], text), text)
    t.notOk(contract.allows(input.properties[at], '?!'))
  }
})

t.test('3.0 says the same in its own words', async (t) => {
  const Tag = z.enum(['a', 'b']).meta({ id: 'Tag' })
  const schema = z.object({
    either: z.union([z.string(), z.int()]).nullable().default(null),
    note: z
      .string()
      .nullable()
      .meta({ examples: ['hi'] }),
    share: z.number().gt(0).lte(1),
    kind: z.literal('x'),
    tag: Tag.describe('Which.'),
    pair: z.tuple([z.int(), z.int()]),
  })
  const { input } = await describe(t, schema, { openapi: '3.0.3' })
  const integer = { type: 'integer' }
  t.strictSame(input.properties, {
    either: {
      anyOf: [{ type: 'string' }, integer, { type: 'object', nullable: true, enum: [null] }],
      default: null,
    },
    note: { type: 'string', nullable: true, example: 'hi' },
    share: { type: 'number', minimum: 0, exclusiveMinimum: true, maximum: 1 },
    kind: { type: 'string', enum: ['x'] },
    tag: { allOf: [ref('Tag')], description: 'Which.' },
    pair: { type: 'array', items: integer, minItems: 2, maxItems: 2, 'x-prefixItems': [integer, integer] },
  })
})

t.test('a default that reads the clock is left out, so the document is the same every day', async (t) => {
  const { input } = await describe(
    t,
    z.object({
      day: z.iso.date().default(() => new Date().toISOString().slice(0, 10)),
      seconds: z.int().default(() => Math.floor(Date.now() / 1000)),
      range: z.object({ from: z.date() }).default(() => ({ from: new Date() })),
      fixed: z
        .object({ from: z.date(), tags: z.array(z.string()) })
        .default({ from: new Date(0), tags: ['1'] }),
    }),
  )
  t.strictSame(
    Object.values<any>(input.properties).map((field) => field.default),
    [undefined, undefined, undefined, { from: '1970-01-01T00:00:00.000Z', tags: ['1'] }],
  )
})

t.test('an intersection allows the keys of all its members, in requests and responses', async (t) => {
  const Id = z.strictObject({ id: z.int() })
  const kind = (name: string) => z.strictObject({ kind: z.literal(name) })
  const samples: [z.ZodType, fits: object, misfit: object][] = [
    [Id.and(z.discriminatedUnion('kind', [kind('a'), kind('b')])), { kind: 'a' }, { kind: 'c' }],
    [Id.and(z.partialRecord(z.enum(['a']), z.int())), { a: 1 }, { a: 'x' }],
    [Id.and(z.record(z.string().startsWith('x-'), z.string())), { 'x-a': 'a' }, { 'x-a': 1 }],
  ]
  for (const [schema, fits, misfit] of samples) {
    const { input, output, document } = await describe(t, schema)
    const contract = new Contract(document)
    t.strictSame(input, output)
    t.ok(schema.safeParse({ id: 1, ...fits }).success && contract.allows(input, { id: 1, ...fits }))
    t.notOk(contract.allows(input, { id: 1, ...misfit }))
  }
})

t.test('the words that a pipe or z.stringbool() takes are listed', async (t) => {
  const { input } = await describe(
    t,
    z.object({
      sort: z
        .string()
        .toLowerCase()
        .pipe(z.enum(['asc', 'desc'])),
      on: z
        .stringbool({ truthy: ['y'], falsy: ['n'] })
        .describe('Whether.')
        .default(false),
    }),
  )
  t.strictSame(input.properties, {
    sort: { type: 'string', enum: ['asc', 'desc'] },
    on: { type: 'string', enum: ['y', 'n'], description: 'Whether.', default: 'n' },
  })
})

t.test('a pattern that only a regex without the u flag allows is rewritten to mean the same', async (t) => {
  const sources = [String.raw`^[\w-.]+\@[a\-c.-\d]\-\_$`, String.raw`^{\d{1,2}}]\.[\]{]$`]
  const patterns = sources.map((source) => new RegExp(source))
  const { input, document } = await describe(
    t,
    z.tuple(patterns.map((each) => z.string().regex(each)) as never),
  )
  const contract = new Contract(document)
  for (const [at, pattern] of patterns.entries()) {
    for (const text of ['a-.@--_', 'a@7-_', 'a@b-_', ',@a-_', '{12}].{', '{123}].]', '{1}]x]'])
      t.equal(contract.allows(input.prefixItems[at], text), pattern.test(text), text)
  }
})

t.test('metadata is kept in a form that a schema may have', async (t) => {
  const dependentRequired = { a: ['b'] }
  const a = z.string().meta({ examples: { short: { summary: 'Short', value: 'x' } }, required: true })
  const schema = z.object({ a }).meta({ dependentRequired })
  const { input } = await describe(t, schema)
  t.strictSame(input.properties.a, { type: 'string', examples: ['x'] })
  t.strictSame(input.dependentRequired, dependentRequired)
  const older = (await describe(t, schema, { openapi: '3.0.3' })).input
  t.strictSame([older.dependentRequired, older['x-dependentRequired']], [undefined, dependentRequired])
})

t.test('rarer schemas are described as they behave', async (t) => {
  const Cat = z.object({ kind: z.literal('cat').optional() }).meta({ id: 'MaybeCat' })
  const Dog = z.object({ kind: z.literal('dog') }).meta({ id: 'SurelyDog' })
  const number = { type: 'number' }
  const cases: Record<string, [z.ZodType, object]> = {
    mixed: [z.literal([1, 1.5]), { ...number, enum: [1, 1.5] }],
    none: [z.enum([]), { not: {} }],
    unbounded: [z.number().max(Infinity), number],
    tightest: [z.number().min(2).min(1).max(8).max(9), { ...number, minimum: 2, maximum: 8 }],
    success: [z.success(z.string()), { type: 'string' }],
    oneWayDefault: [
      z
        .string()
        .transform((text) => text.split(','))
        .default([]),
      { type: 'string' },
    ],
    optionalTag: [z.discriminatedUnion('kind', [Cat, Dog]), { oneOf: [ref('MaybeCat'), ref('SurelyDog')] }],
    strictSides: [
      z.intersection(z.strictObject({ a: z.number() }), z.strictObject({ b: z.number() })),
      {
        allOf: ['a', 'b'].map((key) => ({ type: 'object', properties: { [key]: number }, required: [key] })),
        propertyNames: { enum: ['a', 'b'] },
      },
    ],
  }
  const Body = z.object(Object.fromEntries(Object.entries(cases).map(([key, [schema]]) => [key, schema])))
  const Query = z.object({
    size: z.enum(['s', 'm']).nullable(),
    cleaned: z.preprocess((value) => value, z.string()),
  })
  const Loop: z.ZodType = z.union([z.string(), z.lazy(() => Loop)])
  const Answer = z.object({
    success: z.success(z.string()),
    set: z.set(z.string()),
    file: z.file().check(z.size(3)),
    loop: Loop,
  })
  @Post('/rare')
  @Produces(200, Answer, { contentType: 'application/xml' })
  class Rare {
    handle(@FromBody(Body) _body: unknown, @FromQuery(Query) _query: unknown) {}
  }
  const { paths } = await documentFor(t, { endpoints: [Rare] })
  const { requestBody, parameters, responses } = paths['/rare'].post
  const { properties } = requestBody.content['application/json'].schema
  for (const [key, [, expected]] of Object.entries(cases)) t.strictSame(properties[key], expected, key)
  t.strictSame(parameters, [
    { name: 'size', in: 'query', required: true, schema: { type: 'string', enum: ['s', 'm'] } },
    { name: 'cleaned', in: 'query', required: true, schema: { type: 'string' } },
  ])
  const answer = responses[200].content['application/xml'].schema
  t.strictSame([answer.properties.success, answer.properties.set], [{ type: 'boolean' }, {}])
  t.match(answer.properties.file, { minLength: 3, maxLength: 3 })
  t.strictSame(answer.required, ['success', 'set', 'file', 'loop'])
})

t.test('a recursive schema with no id is named by its title', async (t) => {
  const Tree: z.ZodType = z.object({ children: z.array(z.lazy(() => Tree)) }).meta({ title: 'Tree' })
  const { output, schemas } = await describe(t, Tree)
  t.strictSame(output, ref('Tree'))
  t.strictSame(schemas.Tree.properties.children.items, ref('Tree'))
})

t.test("3.0 keeps what it can of a tuple's rest, of several examples and of two bounds", async (t) => {
  const schema = z.object({
    mixed: z.tuple([z.string()], z.boolean()),
    alike: z.tuple([z.string()], z.string()),
    word: z.string().meta({ examples: ['a', 'b'] }),
    count: z.number().min(5).meta({ exclusiveMinimum: 0 }),
  })
  const { mixed, alike, word, count } = (await describe(t, schema, { openapi: '3.0.3' })).output.properties
  t.strictSame(mixed.items, { anyOf: [{ type: 'string' }, { type: 'boolean' }] })
  t.strictSame(alike.items, { type: 'string' })
  t.strictSame(word, { type: 'string', example: 'a', 'x-examples': ['a', 'b'] })
  t.strictSame(count, { type: 'number', minimum: 5 })
})
