import type { FastifyInstance } from 'fastify'
import { FromForm, FromHeader, FromQuery } from 'fastify-endpoints'
import t from 'tap'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { buildApp } from '../support/app.js'
import { exactly } from '../support/exactly.js'
import { endpointWith, formOf, headerOf, queryOf, refused } from './probe.js'

t.test('a boolean is one of eight words, in any case', async (t) => {
  const read = await queryOf(t, 'archived', z.boolean())
  for (const word of ['false', 'False', '0', 'OFF', 'no']) t.equal(await read(`archived=${word}`), false)
  for (const word of ['true', 'TRUE', '1', 'on', 'Yes']) t.equal(await read(`archived=${word}`), true)
  for (const word of ['maybe', '2', '', 'true+'])
    t.strictSame(await read(`archived=${word}`), refused('archived'))
})

t.test('a number is decimal, and is refused rather than rounded', async (t) => {
  const number = await queryOf(t, 'n', z.number())
  for (const text of ['007', '-1.5', '.5', '1e30', '0.1', '0.30000000000000004', '9007199254740992'])
    t.equal(await number(`n=${text}`), Number(text))
  const wrong = [
    '0b1',
    '1_0',
    '1,5',
    '+1',
    'NaN',
    'Infinity',
    '1e999',
    '1e-400',
    '9007199254740993',
    '1.00000000000000001',
  ]
  for (const text of wrong) t.strictSame(await number(`n=${text}`), refused('n'), text)
  const int = await queryOf(t, 'n', z.int())
  for (const text of ['1.5', '9007199254740992', '9007199254740993'])
    t.strictSame(await int(`n=${text}`), refused('n'))
})

t.test('a bigint keeps every digit, up to the limit', async (t) => {
  const read = await queryOf(t, 'n', z.bigint())
  t.equal(await read('n=-9007199254740993'), -9007199254740993n)
  for (const text of ['1.0', '1e3', '0x10', '1n', '9'.repeat(1001)])
    t.strictSame(await read(`n=${text}`), refused('n'))
})

t.test('a date is a real ISO date, and a refusal shows the form', async (t) => {
  const read = await queryOf(t, 'from', z.date())
  t.strictSame(await read('from=2024-02-29'), new Date('2024-02-29T00:00:00Z'))
  for (const time of ['T10:00:00+02:00', 'T10:00%2B02:00', 't08:00:00.000000z', 'T07:30:00-00:30'])
    t.strictSame(await read(`from=2024-03-05${time}`), new Date('2024-03-05T08:00:00Z'), time)
  const times = ['T10:00', 'T24:00Z', 'T10:60Z', 'T10:00:61Z', 'T10:00-25:00', 'T10:00-01:60', '+10:00']
  for (const text of [
    '2024-02-30',
    '2023-02-29',
    '2024-13-01',
    '20240305',
    '05/03/2024',
    ...times.map((time) => `2024-03-05${time}`),
  ]) {
    t.strictSame(await read(`from=${text}`), refused('from'), text)
    t.match(read.messages, exactly([/such as 2024-03-05/]))
  }
})

t.test("ISO text gets its offset's unescaped plus back, and other text does not", async (t) => {
  const read = await queryOf(t, z.object({ at: z.iso.datetime({ offset: true }), note: z.string() }))
  t.strictSame(await read('at=2024-03-05T10:00:00+02:00&note=10:00+02:00'), {
    at: '2024-03-05T10:00:00+02:00',
    note: '10:00 02:00',
  })
})

t.test('a list is one value, a repeated key or keys in brackets, however it is wrapped', async (t) => {
  const ids = z.array(z.int())
  const wrapped = [ids, ids.optional(), ids.default([]), ids.nullable(), ids.readonly(), z.lazy(() => ids)]
  for (const schema of [...wrapped, mini.optional(mini.array(mini.int()))]) {
    const read = await queryOf(t, 'ids', schema)
    t.strictSame(await read('ids=1'), [1])
    for (const query of ['ids=1&ids=2', 'ids[]=1&ids[]=2', 'ids[1]=2&ids[0]=1'])
      t.strictSame(await read(query), [1, 2])
    t.strictSame(await read('ids=1&ids=x'), refused('ids.1'))
    t.strictSame(await read('ids=1,2'), refused('ids.0'))
  }
  t.strictSame(await (await queryOf(t, 'ids', ids.default([7])))('ids='), [7])
  t.strictSame(await (await queryOf(t, 'ids', ids))(''), refused('ids'))
})

t.test('a list in a header is split at commas outside quotes', async (t) => {
  const read = await headerOf(t, z.array(z.string()))
  t.strictSame(await read('"a,b", W/"c",, d'), ['"a,b"', 'W/"c"', 'd'])
})

t.test('a list that holds itself is read from brackets, and ends on one value', async (t) => {
  const Nested: z.ZodType = z.lazy(() => z.union([z.int(), z.array(Nested)]))
  const read = await queryOf(t, 'n', Nested)
  t.strictSame(await read('n[0]=1&n[1][0]=2'), [1, [2]])
  t.strictSame(await read('n=x'), refused('n'))
})

t.test('tuples, records, enums and literals convert what they hold', async (t) => {
  const read = await queryOf(
    t,
    z
      .object({
        at: z.tuple([z.int(), z.boolean()]),
        stock: z.record(z.string(), z.int()),
        level: z.enum({ Low: 1, High: 2 }),
        only: z.literal([true, 5n]),
      })
      .partial(),
  )
  t.strictSame(await read('at=1&at=no&stock[a]=2&level=2&only=5'), {
    at: [1, false],
    stock: { a: 2 },
    level: 2,
    only: 5n,
  })
  t.strictSame(await read('at[0]=1&at[2]=no&stock[a]=x&level=Low'), refused('at', 'stock.a', 'level'))
})

t.test('empty text is a value to a string, and absent to anything else', async (t) => {
  const read = await queryOf(
    t,
    z.object({ q: z.string(), on: z.boolean(), sort: z.enum(['a']), at: z.date() }).partial(),
  )
  t.strictSame(await read('q=&on=&sort=&at='), { q: '' })
})

t.test('a union reads text by its first branch that fits, and a tagged one follows its tag', async (t) => {
  const limit = await queryOf(t, 'n', z.union([z.int(), z.literal('all')]))
  t.strictSame([await limit('n=5'), await limit('n=all'), await limit('n=x')], [5, 'all', refused('n')])
  const tagged = await queryOf(
    t,
    z.discriminatedUnion('v', [
      z.object({ v: z.literal(1), id: z.int() }),
      z.object({ v: z.literal(2), id: z.string() }),
    ]),
  )
  t.strictSame(await tagged('v=1&id=7'), { v: 1, id: 7 })
  t.strictSame(await tagged('v=2&id=7'), { v: 2, id: '7' })
  t.strictSame(await tagged('v=3&id=7'), refused('v'))
})

t.test('an intersection converts a field that its other side lets through', async (t) => {
  const read = await queryOf(t, z.object({ page: z.int(), ids: z.array(z.int()) }).and(z.looseObject({})))
  t.strictSame(await read('page=2&ids=1&q=x'), { page: 2, ids: [1], q: 'x' })
})

t.test('z.coerce reads as strictly as a plain schema', async (t) => {
  const read = await queryOf(
    t,
    z.object({ on: z.coerce.boolean(), n: z.coerce.number(), s: z.coerce.string() }),
  )
  t.strictSame(await read('on=false&n=2&s=a'), { on: false, n: 2, s: 'a' })
  t.strictSame(await read('on=x&n=0x10'), refused('on', 'n', 's'))
})

t.test('preprocessors and codecs see the text, and catch and transform the converted value', async (t) => {
  const read = await queryOf(
    t,
    z.object({
      ids: z.preprocess((text) => String(text).split(','), z.array(z.int())),
      on: z.stringbool({ truthy: ['y'] }),
      page: z.int().catch(1),
      twice: z.int().transform((n) => n + n),
    }),
  )
  t.strictSame(await read('ids=1,2&on=y&page=x&twice=4'), { ids: [1, 2], on: true, page: 1, twice: 8 })
})

t.test('in a form, an unchecked box is false and an empty file input is absent', async (t) => {
  const read = await formOf(
    t,
    z.object({
      box: z.boolean(),
      a: z.file().optional(),
      b: z
        .instanceof(File)
        .refine(({ size }) => size > 0)
        .optional(),
    }),
  )
  t.strictSame(await read('a=&b='), { box: false })
  t.strictSame(await read('box=on&a=text'), refused('a'))
})

t.test('__proto__ and constructor in a query or a form touch no prototype', async (t) => {
  const Open = z.looseObject({ map: z.record(z.string(), z.string()), valueOf: z.string().optional() })
  const keys = '__proto__[bad]=1&map[__proto__][bad]=1&map[constructor]=a&constructor[prototype][bad]=1'
  for (const read of [await queryOf(t, Open), await formOf(t, Open)]) {
    const value = await read(keys)
    t.equal(JSON.stringify(value), '{"map":{"constructor":"a"},"constructor":{"prototype":{"bad":"1"}}}')
    t.equal(Object.getPrototypeOf(value), Object.prototype)
    t.notOk('bad' in {})
  }
})

t.test('z.coerce after a pipe reads strictly too, unless a format has vouched for the text', async (t) => {
  const read = await queryOf(
    t,
    z.object({
      on: z.string().pipe(z.coerce.boolean()),
      ids: z
        .string()
        .transform((text): unknown[] => text.split(','))
        .pipe(z.array(z.coerce.number())),
      hex: z
        .string()
        .regex(/^0x[\da-f]+$/)
        .default('0x0')
        .pipe(z.coerce.bigint()),
    }),
  )
  t.strictSame(await read('on=false&ids=1,+2&hex=0x10'), { on: false, ids: [1, 2], hex: 16n })
  t.strictSame(await read('on=maybe&ids=1,,0x10&hex=0x10'), refused('on', 'ids.1', 'ids.2'))
})

t.test('an empty tag is absent, and a wrong one is told the choices', async (t) => {
  const read = await queryOf(
    t,
    z.discriminatedUnion('by', [
      z.object({ by: z.literal('id') }),
      z.object({ by: z.literal('name').default('name') }),
    ]),
  )
  t.strictSame(await read('by='), { by: 'name' })
  t.strictSame(await read('by=age'), refused('by'))
  t.strictSame(read.messages, ['Expected one of "id", "name"'])
})

t.test('empty text is absent to a pipe that ends in a nullable number', async (t) => {
  const orNull = (text: unknown) => (text === 'none' ? null : text)
  const read = await queryOf(
    t,
    z.object({
      kept: z.preprocess(orNull, z.int().nullable()).default(1),
      zero: z.preprocess(Number, z.int().nullable()).default(2),
      coerced: z.string().pipe(z.coerce.number<string>().nullable()).default(3),
      thrown: z
        .string()
        .transform((text) => JSON.parse(text))
        .pipe(z.int().nullable())
        .default(4),
      late: z
        .string()
        .transform(async (text) => JSON.parse(text))
        .pipe(z.int().nullable())
        .default(5),
    }),
  )
  t.strictSame(await read('kept=&zero=&coerced=&thrown=&late='), {
    kept: 1,
    zero: 2,
    coerced: 3,
    thrown: 4,
    late: 5,
  })
})

t.test('a format vouches for text that is transformed before z.coerce', async (t) => {
  const color = z
    .string()
    .regex(/^[\da-f]+$/)
    .transform((digits) => `0x${digits}`)
    .pipe(z.coerce.number())
  const read = await queryOf(t, z.object({ color }))
  t.strictSame(await read('color=ff'), { color: 255 })
})

t.test('keys in brackets that are malformed, too deep, too many or at odds are refused', async (t) => {
  const Filter = z.object({ a: z.unknown() })
  const read = await queryOf(t, Filter)
  for (const [query, path, message] of [
    [`a${'[b]'.repeat(129)}=1`, 'a', 'Expected at most 128 levels of brackets'],
    ['a[][b]=1', 'a', 'Expected a key such as a[b], a[] or a[0][b]'],
    ['a[b[c]]=1', 'a', 'Expected a key such as a[b], a[] or a[0][b]'],
    ['a[b]=1&a[b][c]=2', 'a.b', 'Expected either a value or keys in brackets, not both'],
    ['a[b]=1&a=2', 'a', 'Expected either a value or keys in brackets, not both'],
  ] as const)
    t.strictSame([await read(query), read.messages], [refused(path), [message]])
  t.strictSame(await read('a=1&other[][b]=1'), { a: '1' }, 'a key that the schema ignores cannot fail')

  // An app's own parser may make more keys than the URL has.
  const querystringParser = () =>
    Object.fromEntries(Array.from({ length: 1001 }, (_, n) => [`a[k${n}]`, '1']))
  const endpoints = [endpointWith(FromQuery(Filter), () => {})]
  const app = await buildApp(t, { endpoints }, { server: { routerOptions: { querystringParser } } })
  t.match((await app.inject({ method: 'POST', url: '/x?all' })).json(), {
    status: 400,
    errors: exactly([{ message: 'Expected at most 1000 fields' }]),
  })
})

t.test('an optional object is absent unless one of its own fields is sent', async (t) => {
  const read = await queryOf(t, z.object({ from: z.int(), to: z.int() }).optional())
  t.strictSame(
    [await read('other=1'), await read('from=1&to=2'), await read('from=1')],
    [undefined, { from: 1, to: 2 }, refused('to')],
  )
})

t.test('named keys are no tuple, and a file is no object', async (t) => {
  const read = await queryOf(t, z.object({ at: z.tuple([z.int(), z.int()]) }))
  t.strictSame(await read('at[x]=1&at[y]=2'), refused('at'))

  const Form = z.object({ address: z.object({ city: z.string().optional() }) })
  const app = await buildApp(t, { endpoints: [endpointWith(FromForm(Form), () => {})] })
  const payload = new FormData()
  payload.set('address', new File(['x'], 'address.txt'))
  t.match((await app.inject({ method: 'POST', url: '/x', payload })).json(), {
    status: 400,
    errors: exactly([{ path: 'address' }]),
  })
})

t.test('a header list keeps an escaped quote, and takes the several lines that a hook may set', async (t) => {
  const endpoints = [endpointWith(FromHeader('x', z.array(z.string())), (items) => items)]
  const before = (app: FastifyInstance) =>
    app.addHook('onRequest', async ({ headers }) => void (headers.x ??= ['a, b', 'c']))
  const app = await buildApp(t, { endpoints }, { before })
  const read = async (headers = {}) => (await app.inject({ method: 'POST', url: '/x', headers })).json()
  t.strictSame(await read({ x: String.raw`"a\",b", c` }), [String.raw`"a\",b"`, 'c'])
  t.strictSame(await read(), ['a', 'b', 'c'])
})

t.test('a value may be left out only if its schema, however it is wrapped, gives one', async (t) => {
  const filled = await queryOf(t, z.object({ n: z.int() }).default({ n: 1 }).nonoptional())
  t.strictSame(await filled(''), { n: 1 })
  const needed = await queryOf(t, z.object({ n: z.int() }).optional().nonoptional())
  t.strictSame(await needed(''), refused('n'))
})
