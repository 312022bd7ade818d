// Each fast path gives the same result as the slow one behind it, so only these tests notice if it dies.
import t, { type Test } from 'tap'
import * as z from 'zod'
import { nonNull, nonPrimitive } from '../../lib/schemas/derive/open-values.js'
import { effectOf } from '../../lib/schemas/derive/rule-checks.js'
import { emptyFields } from '../../lib/schemas/fields.js'
import { readInstant } from '../../lib/schemas/instants.js'
import { Invalid, type Reader } from '../../lib/schemas/invalid.js'
import { createJsonReader } from '../../lib/schemas/json-reader.js'
import { createJsonWriter, stringifyJson } from '../../lib/schemas/json-writer.js'
import { overlappingUnion } from '../../lib/schemas/overlapping-union.js'
import { corrected } from '../../lib/schemas/read/corrections.js'
import { takingJson } from '../../lib/schemas/read/json-conversion.js'
import { fieldsFrom } from '../../lib/schemas/read/text-fields.js'
import { readNumber } from '../../lib/schemas/scalars.js'
import { createFieldsReader, createValueReader } from '../../lib/schemas/text-reader.js'
import { putNumber } from '../../lib/schemas/write/json-text.js'
import { callsTo } from '../support/calls.js'

const Row = z.object({
  id: z.int().min(1),
  name: z.string().trim().max(20),
  email: z.email(),
  price: z.number(),
  big: z.bigint(),
  on: z.boolean(),
  at: z.date(),
  role: z.enum(['a', 'b']),
  note: z.string().nullable().optional(),
  tags: z.array(z.string()).max(3).default([]).readonly(),
  rank: z.lazy(() => z.int().catch(0)),
  piped: z.string().pipe(z.uuid()),
  pet: z.discriminatedUnion('kind', [
    z.object({ kind: z.literal('cat') }),
    z.object({ kind: z.literal('dog') }),
  ]),
})
const row = {
  id: 1,
  name: 'a',
  email: 'a@example.com',
  price: 1.5,
  big: 1n,
  on: true,
  at: new Date(0),
  role: 'a',
  note: null,
  tags: ['x'],
  rank: 2,
  piped: '3fa85f64-5717-4562-b3fc-2c963f66afa6',
  pet: { kind: 'dog' },
}

// The trimmer's copy, of the whole value or of any part, goes through JSON.stringify. Generated code never does.
t.test('the common shapes are written by generated code alone', async (t) => {
  const write = createJsonWriter(z.array(Row))
  t.equal(write([row]), stringifyJson([row]))
  t.strictSame(
    callsTo(JSON, 'stringify', () => write([row])),
    [],
  )
  t.strictSame(
    callsTo(Date.prototype, 'toISOString', () => write([row])),
    [],
  )
  t.throws(() => write([{ ...row, id: 0 }]), /at 0\.id/)
  t.strictSame(
    callsTo(JSON, 'stringify', () => write([row])),
    [],
    'and still are after a failure',
  )
})

t.test('only the part that generated code cannot write is left to the trimmer', async (t) => {
  const write = createJsonWriter(
    Row.extend({ counts: z.record(z.string(), z.int()), url: z.url().default('') }),
  )
  const value = { ...row, counts: { a: 1 }, url: '' }
  write(value)
  t.strictSame(
    callsTo(JSON, 'stringify', () => write(value)),
    [[{ a: 1 }], ['']],
  )
})

/** Compiled code has a string's test written into it, where the interpreter runs the string's schema. */
function assertCompiled(t: Test, create: (text: z.ZodType) => Reader<any>, valid: unknown, invalid: unknown) {
  const text = z.string()
  const read = create(text)
  t.notOk(read(valid) instanceof Invalid)
  t.equal(callsTo(text._zod, 'run', () => read(valid)).length, 0)
  t.ok(read(invalid) instanceof Invalid)
  t.not(callsTo(text._zod, 'run', () => read(invalid)).length, 0, 'the interpreter explains a failure')
}

t.test('valid JSON is read by compiled code', async (t) => {
  const Body = Row.omit({ rank: true }).extend({
    counts: z.record(z.string(), z.int()),
    since: z.iso.datetime({ offset: true }),
  })
  const body = { ...JSON.parse(stringifyJson(row)), counts: { a: 1 }, since: '2024-03-05T10:00:00+0000' }
  assertCompiled(t, (text) => createJsonReader(Body.extend({ text })), { ...body, text: 'a' }, body)
})

t.test('valid text is read by compiled code', async (t) => {
  const Query = z.object({ page: z.int().default(1), on: z.boolean(), ids: z.array(z.int()), at: z.date() })
  const query = { on: 'true', ids: ['1', '2'], at: '2024-03-05' }
  assertCompiled(
    t,
    (text) => createFieldsReader(Query.extend({ text }), 'query'),
    { ...query, text: 'a' },
    { ...query, text: ['a', 'b'] },
  )
  assertCompiled(t, (text) => createValueReader(text, 'route'), 'a', ['a', 'b'])
})

t.test('overlapping unions and the rules of types are read by compiled code', async (t) => {
  const either = overlappingUnion([z.object({ a: z.int() }), z.object({ b: z.int() })])
  const ids = z.array(z.int()).check(effectOf({ rule: 'uniqueItems' }, 'array').check as never)
  const valid = { text: 'a', either: { a: 1, b: 2 }, ids: [1, 2], any: 0, open: [] }
  const create = (text: z.ZodType) =>
    createJsonReader(z.object({ text, either, ids, any: nonNull(), open: nonPrimitive() }))
  for (const fault of [{ either: {} }, { ids: [1, 1] }, { any: null }, { open: 1 }])
    assertCompiled(t, create, valid, { ...valid, ...fault })
})

t.test('the parts beside a refinement are read by compiled code, and it runs once', async (t) => {
  let runs = 0
  const create = (text: z.ZodType) => createJsonReader(z.object({ list: z.array(text) }).refine(() => ++runs))
  assertCompiled(t, create, { list: ['a'] }, { list: [1] })
  t.equal(runs, 2)
})

t.test('a date as JSON writes it is not taken apart and put together again', async (t) => {
  const stepsFor = (text: string) => callsTo(String.prototype, 'padEnd', () => readInstant(text)).length
  t.strictSame(
    ['2024-03-05T10:00:00.000Z', '2024-03-05T10:00:00Z', '2024-03-05 10:00Z'].map(stepsFor),
    [0, 0, 1],
  )
})

t.test('a plain union is written by generated code if a field tells its options apart', async (t) => {
  const copiesWith = (other: z.ZodType) => {
    const write = createJsonWriter(
      z.union([z.object({ kind: z.literal('a') }), z.object({ kind: other, n: z.int() })]),
    )
    let json = ''
    return [callsTo(JSON, 'stringify', () => (json = write({ kind: 'a', n: 1 }))).length, json]
  }
  t.strictSame(copiesWith(z.enum(['b', 'c'])), [0, '{"kind":"a"}'])
  for (const other of [z.enum(['a', 'b']), z.string()])
    t.strictSame(copiesWith(other), [1, '{"kind":"a","n":1}'])
})

t.test('fields that need no change are not copied before they are read', async (t) => {
  const pick = fieldsFrom(z.object({ a: z.int(), b: z.string().optional() }).def, 'query')
  const [sent, withEmpty] = ['1', ''].map((a) => Object.assign(emptyFields(), { a, other: '' }))
  t.strictSame([pick(sent) === sent, pick(withEmpty) === withEmpty], [true, false])
})

t.test('a whole number or an amount is written without being made a string', async (t) => {
  // A string is copied by its characters, as the point of an amount is.
  const copiesFor = (number: number) =>
    callsTo(String.prototype, 'charCodeAt', () => putNumber(0, number)).length
  t.strictSame([1234, 19.99, 0.5, 0.125].map(copiesFor), [0, 1, 1, 5])
})

t.test('a schema that needs no conversion or correction is not copied', async (t) => {
  const Plain = Row.pick({ id: true, name: true, pet: true }).extend({ size: z.int().default(1) })
  t.ok(takingJson(Plain) === Plain && corrected(Plain) === Plain)
})

t.test('a short whole number is read with no regular expression', async (t) => {
  const testsFor = (text: string) => callsTo(RegExp.prototype, 'test', () => readNumber(text)).length
  t.strictSame([testsFor('123456789012345'), testsFor('1.5')], [0, 1])
})

t.test('only a value that holds a bigint pays for a replacer', async (t) => {
  const replacersFor = (value: unknown) =>
    callsTo(JSON, 'stringify', () => stringifyJson(value)).filter(([, replacer]) => replacer).length
  t.strictSame([replacersFor({ n: 1 }), replacersFor({ n: 1n })], [0, 1])
})

t.test('a long list of wrong items is not read to its end', async (t) => {
  const item = z.string()
  const read = createJsonReader(z.array(item))
  const runsFor = (length: number) => callsTo(item._zod, 'run', () => read(Array(length).fill(1))).length
  t.equal(runsFor(5000), runsFor(1000))
})

t.test('nested unions look at each object once for each branch, in reading and in writing', async (t) => {
  const Tree: z.ZodType = z.lazy(() =>
    z.union([
      z.object({ next: Tree.optional(), a: z.int() }),
      z.object({ next: Tree.optional(), b: z.int() }),
    ]),
  )
  for (const run of [createJsonReader(Tree), createJsonWriter(Tree)]) {
    let reads = 0
    let tree: object = Object.defineProperty({}, 'b', { enumerable: true, get: () => ++reads })
    for (let level = 0; level < 12; level++) tree = { next: tree, b: 1 }
    run(tree)
    t.equal(reads, 1)
  }
})
