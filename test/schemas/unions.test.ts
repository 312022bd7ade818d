import t from 'tap'
import * as z from 'zod'
import { nonPrimitive } from '../../lib/schemas/derive/open-values.js'
import { withRules } from '../../lib/schemas/derive/rules.js'
import { Invalid } from '../../lib/schemas/invalid.js'
import { createJsonReader } from '../../lib/schemas/json-reader.js'
import { createJsonWriter } from '../../lib/schemas/json-writer.js'
import { overlappingUnion } from '../../lib/schemas/overlapping-union.js'
import { takingJson } from '../../lib/schemas/read/json-conversion.js'
import { createInterpreter } from '../../lib/schemas/read/parser.js'
import { templateLiteral } from '../../lib/schemas/templates/typescript-template.js'
import { callsTo } from '../support/calls.js'
import { bodyOf, queryOf, refused } from './probe.js'

/** What compiled code, the interpreter and the writer make of a value: the value, or the first place that is wrong. */
function everyWay(schema: z.ZodType, value: unknown) {
  const read = [createJsonReader(schema), createInterpreter(takingJson(schema), 'json')]
    .map((reader) => reader(value))
    .map((result) => (result instanceof Invalid ? result.issues[0]!.path : result))
  try {
    return [...read, JSON.parse(createJsonWriter(schema)(value))]
  } catch (error) {
    return [...read, / at (.*?): /.exec((error as Error).message)?.[1] ?? '']
  }
}
const thrice = (result: unknown) => [result, result, result]

const uuid = '3fa85f64-5717-4562-b3fc-2c963f66afa6'
const Group = z.object({ id: z.int() })
const withMembers = (members: z.ZodType) => Group.extend({ members })

t.test('a member that breaks a rule is not dropped for a smaller option', async (t) => {
  const cases: [members: z.ZodType, sent: unknown, blamed?: string][] = [
    [z.array(z.uuid()), [uuid, 'x'], 'members.1'],
    [z.array(z.uuid()), Array(200).fill('x'), 'members.0'],
    [z.array(z.string()).max(1), ['a', 'b'], 'members'],
    [z.int(), 1.5, 'members'],
    [z.string().refine((text) => text !== 'x'), 'x', 'members'],
    [z.string().pipe(z.email()), 'x', 'members'],
    [overlappingUnion([Group, withMembers(z.uuid())]), { id: 1, members: 'x' }, 'members.members'],
    // These are not of the option's type, so the value is a plain group.
    [z.array(z.uuid()), ['x', 1]],
    [z.object({ a: z.uuid(), b: nonPrimitive() }), { a: 'x', b: 1 }],
    [z.object({ a: z.uuid(), b: templateLiteral(['u-', z.number()]) }), { a: 'x', b: 'u-x' }],
  ]
  for (const [members, sent, blamed] of cases) {
    for (const options of [
      [Group, withMembers(members)],
      [withMembers(members), Group],
    ])
      t.strictSame(everyWay(overlappingUnion(options), { id: 1, members: sent }), thrice(blamed ?? { id: 1 }))
  }
  const query = await queryOf(t, overlappingUnion([Group, withMembers(z.array(z.int().min(1)))]))
  t.strictSame(await query('id=1&members=1&members=0'), refused('members.1'))
})

t.test('an option may break a rule where another keeps all that it would', async (t) => {
  const Contact = overlappingUnion([
    z.object({ to: z.uuid(), note: z.string().optional() }),
    z.object({ to: z.email() }),
  ])
  t.strictSame(everyWay(Contact, { to: 'a@example.com', z: 1 }), thrice({ to: 'a@example.com' }))
  t.strictSame(everyWay(Contact, { to: 'a@example.com', note: '' }), thrice('to'))
})

t.test('a value that fits no option is blamed on the one that it is most like', async (t) => {
  const absent = z.never().optional()
  const choices = z.array(z.object({ label: z.string(), rank: z.int() }))
  const Copy = z.object({ copyOf: z.int() })
  const Poll = z.object({ name: z.string(), choices })
  const poll = { name: 'a', choices: [{}, {}, {}] }
  const cases: [options: z.ZodType[], sent: unknown, blamed: string][] = [
    [[Copy.extend({ name: absent }), Poll.extend({ copyOf: absent })], poll, 'choices.0.label'],
    [[Copy, Poll], poll, 'choices.0.label'],
    [[Copy, Poll], { name: 'a' }, 'choices'],
    [[Copy, Poll.extend({ state: z.enum(['open']) })], { name: 'a', choices: [], state: 'x' }, 'state'],
    [
      [Poll.extend({ kind: z.literal('a') }), Copy.extend({ kind: z.literal(['b', 'c']) })],
      { ...poll, kind: 'b' },
      'copyOf',
    ],
    [[z.object({ data: Copy }), z.object({ data: Poll })], { data: { name: 1, choices: 1 } }, 'data.name'],
    [[z.array(Copy), z.array(Poll)], [{ name: 1, choices: 1 }], '0.name'],
    [[Poll, z.record(z.string(), z.int())], { a: 1, b: 'x' }, 'b'],
    [
      [z.object({ a: z.int() }), z.object({ a: Poll.partial().catchall(z.int()) })],
      { a: { b: '', c: '' } },
      'a.b',
    ],
  ]
  for (const [options, sent, blamed] of cases) {
    for (const union of [overlappingUnion(options), z.union(options.toReversed())])
      t.strictSame(everyWay(union, sent), thrice(blamed))
  }
})

t.test('a number that JSON has rounded is refused where a bigint would have kept its digits', async (t) => {
  const id = (schema: z.ZodType) => z.object({ id: schema, mass: z.number().optional() })
  const Either = z.union([z.number(), z.bigint()])
  for (const schema of [
    id(Either),
    id(z.union([z.string(), z.bigint(), z.number().min(0)]).nullable()),
    overlappingUnion([id(z.number()), id(z.bigint())]),
    z.union([z.record(z.string(), Either), z.null()]),
  ]) {
    const send = await bodyOf(t, schema)
    t.strictSame(await send('{"id":9007199254740993}'), refused('id'))
    t.match(send.messages[0], /in a string, such as "9007199254740993"/)
    t.strictSame(await send('{"id":9007199254740991}'), { id: 9007199254740991 })
  }
  const send = await bodyOf(t, id(Either))
  t.strictSame(await send('{"id":"9007199254740993","mass":2e30}'), { id: 9007199254740993n, mass: 2e30 })
  const list = await bodyOf(t, overlappingUnion([z.array(z.number()), z.array(z.literal(1n))]))
  t.strictSame(await list('[-9007199254740993]'), refused('0'))
})

t.test('a recursive union is read by compiled code', async (t) => {
  const text = z.string()
  const Json: z.ZodType = z.union([
    text,
    z.array(z.lazy(() => Json)),
    z.record(
      z.string(),
      z.lazy(() => Json),
    ),
  ])
  const read = createJsonReader(Json)
  t.strictSame(
    callsTo(text._zod, 'run', () => read([{ a: ['b'] }])),
    [],
  )
  t.strictSame(everyWay(Json, [{ a: ['b'] }]), thrice([{ a: ['b'] }]))
  t.strictSame(everyWay(Json, [{ a: [1] }]), thrice('0.a.0'))
})

t.test('the work on a value does not grow with the unions around it', async (t) => {
  const next = (schema: () => z.ZodType) => z.lazy(schema).optional()
  const recursive = (make: (self: z.ZodType) => z.ZodType) => {
    const schema: z.ZodType = make(next(() => schema))
    return schema
  }
  const level = (next: z.ZodType, a: z.ZodType = z.string()) =>
    z.object({ next, a, leaf: z.array(z.object({ n: z.int() })).optional() })
  const Plain = recursive((self) => level(self))
  const schemas = {
    overlapping: recursive((self) => overlappingUnion([level(self), level(self)])),
    'beside a plain type': recursive((self) => overlappingUnion([level(self), Plain])),
    'with a broken rule': recursive((self) => overlappingUnion([level(self, z.uuid()), level(self)])),
    'with a refinement': recursive((self) =>
      overlappingUnion([level(self, z.string().refine(Boolean)), Plain]),
    ),
    intersected: recursive((self) => z.intersection(level(self), level(self))),
  }
  for (const [name, schema] of Object.entries(schemas)) {
    for (const run of [
      createJsonReader(schema),
      createInterpreter(schema, 'json'),
      createJsonWriter(schema),
    ]) {
      const workAt = (depth: number) => {
        let reads = 0
        const item = Object.defineProperty({}, 'n', { enumerable: true, get: () => ++reads && 1 })
        let value: object = { a: 'x', leaf: Array(1000).fill(item) }
        for (let at = 0; at < depth; at++) value = { next: value, a: 'x' }
        const comparisons = callsTo(Object, 'keys', () => t.notOk(run(value) instanceof Invalid)).length
        return reads + comparisons
      }
      workAt(1)
      t.ok(workAt(40) < workAt(2) * 2, name)
    }
  }
})

t.test('nested async options are each awaited once, and a failure among many is still named', async (t) => {
  let calls = 0
  const a = z.string().refine(async (text) => ++calls && text !== 'bad')
  const Leaf = z.object({ a })
  const Shared = z.union([Leaf, z.object({ other: z.int() })])
  const send = await bodyOf(t, z.intersection(z.object({ one: Shared }), z.object({ one: Shared })))
  t.strictSame([await send({ one: { a: 'x' } }), calls], [{ one: { a: 'x' } }, 1])

  const Never: z.ZodType = z.object({ never: z.int(), list: z.array(z.lazy(() => Never)).optional() })
  const list = z.array(z.lazy((): z.ZodType => Tree)).optional()
  const Tree = z.union([Never, z.object({ list, a: z.int(), x: z.int() }), z.object({ list, a: z.int() })])
  const read = createInterpreter(Tree, 'json')
  const many = Array.from({ length: 3000 }, () => ({ a: 1 }))
  t.strictSame(read({ a: 1, list: many }), { a: 1, list: many })
  t.match(read({ a: 1, list: [...many, { a: 'x' }] }), { issues: [{ path: 'list.3000.a' }] })
  // By the time that it is asked for again, the first failure is known but no longer explained.
  const Twice = z.union([z.object({ one: Tree, list }), z.object({ one: Tree, list, x: z.int() })])
  t.match(createInterpreter(Twice, 'json')({ one: { a: 'x' }, list: many }), { issues: [{ path: 'one.a' }] })
})

t.test('an option is ruled out at a glance only if it cannot fit', async (t) => {
  const Loop: z.ZodType = z.union([
    z.boolean(),
    z.string().pipe(z.coerce.number() as never),
    z.lazy(() => Loop),
  ])
  t.strictSame(everyWay(Loop, true), thrice(true))
  const read = createJsonReader(
    z.object({
      n: z
        .unknown()
        .refine(Boolean)
        .pipe(z.union([z.coerce.number(), z.null()])),
    }),
  )
  t.strictSame(read({ n: '1' }), { n: 1 })
})

t.test(
  'fewer failures are listed from deep inside nested unions, since each level copies them',
  async (t) => {
    const inner = { next: z.lazy((): z.ZodType => Nested).optional(), list: z.array(z.int()).optional() }
    const Nested = overlappingUnion([z.object(inner), z.object(inner)])
    const failuresAt = (depth: number) => {
      const value = Array.from({ length: depth }).reduce((next) => ({ next }), { list: Array(100).fill('x') })
      return (createJsonReader(Nested)(value) as Invalid).issues.length
    }
    t.strictSame([failuresAt(2), failuresAt(98)], [100, 6])
  },
)

t.test(
  'a part that one side of an intersection trims stays trimmed, though an earlier option kept it whole',
  async (t) => {
    const Whole = z.object({ user: z.unknown(), either: z.union([Group, Group]).optional() })
    const Trimmed = z.intersection(z.object({ x: Whole }), z.object({ x: z.object({ user: Group }) }))
    const write = createJsonWriter(z.union([z.object({ x: Whole, missing: z.int() }), Trimmed]))
    t.equal(write({ x: { user: { id: 1, hash: 'secret' } } }), '{"x":{"user":{"id":1}}}')
  },
)

t.test('a large member is not read for an option that lacks a required one', async (t) => {
  const option = (name: string) => z.object({ list: z.array(Group), [name]: z.int() })
  const schema = overlappingUnion(['a', 'b', 'c'].map(option))
  for (const run of [createJsonReader(schema), createInterpreter(schema, 'json'), createJsonWriter(schema)]) {
    let reads = 0
    run({ list: [Object.defineProperty({}, 'id', { enumerable: true, get: () => ++reads })], c: 1 })
    t.equal(reads, 1)
  }
  const hidden = new Proxy({}, { get: (_, key) => ({ list: [], b: 1 })[key as 'b'] })
  t.equal(createJsonWriter(schema)(hidden), '{"list":[],"b":1}')
})

t.test('an option still fails once its many issues have been forgotten', async (t) => {
  const Leaf = z.object({ leaf: z.object({}) })
  const Tree: z.ZodType = z.lazy(() =>
    z.union([
      z.object({ children: z.array(z.union([Tree, Leaf])), size: z.int() }),
      z.object({ children: z.array(z.union([Tree, Leaf])), size: z.number() }),
    ]),
  )
  const children = Array.from({ length: 3000 }, () => ({ children: [1], size: 1, leaf: {} }))
  const read = createInterpreter(takingJson(Tree), 'json')
  t.strictSame(read({ children, size: 0.5 }), { children: children.map(() => ({ leaf: {} })), size: 0.5 })
})

t.test("a member that is coerced does not rule its option out by the value's type", async (t) => {
  const schema = overlappingUnion([z.object({ a: z.coerce.number() }), z.object({ b: z.string() })])
  t.strictSame(everyWay(schema, { a: 1, b: 'x' }), thrice({ a: 1, b: 'x' }))
})

t.test("a rule applies to zod's own template literal", async (t) => {
  const schema = withRules(z.templateLiteral(['id-', z.string()]), [{ rule: 'maxLength', value: 4 }])
  t.strictSame(
    ['id-1', 'id-12', 'no'].map((text) => z.safeParse(schema, text).success),
    [true, false, false],
  )
})
