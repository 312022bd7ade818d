import t from 'tap'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { exactly } from '../support/exactly.js'
import { bodyOf, refused } from './probe.js'

const instant = '2024-03-05T08:00:00.000Z'

t.test('a body is not text: nothing is converted to a number, a boolean, a string or a list', async (t) => {
  const read = await bodyOf(
    t,
    z.object({ n: z.number(), on: z.boolean(), s: z.string(), ids: z.array(z.int()) }),
  )
  const all = refused('n', 'on', 's', 'ids')
  t.strictSame(await read({ n: '2', on: 'true', s: 2, ids: 1 }), all)
  t.strictSame(await read({ n: null, on: null, s: null, ids: null }), all)
  t.strictSame(await read('{"n":1e999,"on":1,"s":["a"],"ids":{"0":1}}'), all)
})

t.test('a bigint is digits or a safe integer, and an int is never rounded', async (t) => {
  const read = await bodyOf(t, z.object({ big: z.bigint(), int: z.int() }).partial())
  t.strictSame(await read({ big: '9007199254740993' }), { big: 9007199254740993n })
  t.strictSame(await read({ big: 7 }), { big: 7n })
  t.strictSame(await read('{"big":9007199254740993,"int":9007199254740993}'), refused('big', 'int'))
  for (const big of ['', 1.5, true, '0x10']) t.strictSame(await read({ big }), refused('big'))
})

t.test('ISO text becomes a date at any depth, and nothing else does', async (t) => {
  const date = new Date(instant)
  const places: [z.core.$ZodType, (at: unknown) => unknown][] = [
    [z.array(z.date().nullable()), (at) => [at, null]],
    [z.tuple([z.string(), z.date()]).readonly(), (at) => [instant, at]],
    [
      z.record(
        z.string(),
        z.lazy(() => z.date()),
      ),
      (at) => ({ at }),
    ],
    [z.object({}).catchall(z.date()), (at) => ({ at })],
    [z.object({ at: z.date() }).and(z.object({ at: z.date(), n: z.null() })), (at) => ({ at, n: null })],
    [z.object({ at: z.date() }).and(z.record(z.string(), z.unknown())), (at) => ({ at, text: instant })],
    [mini.object({ at: mini.optional(mini.date()) }), (at) => ({ at })],
  ]
  for (const [schema, around] of places) {
    const read = await bodyOf(t, schema)
    t.strictSame(await read(around(instant)), around(date))
    for (const wrong of [0, '2024-02-30', 'March 5']) t.match(await read(around(wrong)), { refused: Array })
  }
  const either = await bodyOf(t, z.array(z.union([z.date(), z.string()])))
  t.strictSame(await either([instant]), [instant], 'a branch that needs no conversion goes first')
})

t.test('z.coerce takes the text forms, and misreads nothing', async (t) => {
  const read = await bodyOf(
    t,
    z.object({ n: z.coerce.number(), on: z.coerce.boolean(), s: z.coerce.string(), at: z.coerce.date() }),
  )
  t.strictSame(await read({ n: '2', on: 'false', s: 7, at: 1000 }), {
    n: 2,
    on: false,
    s: '7',
    at: new Date(1000),
  })
  t.strictSame(await read({ n: 1e21, on: true, s: 'a', at: instant }), {
    n: 1e21,
    on: true,
    s: 'a',
    at: new Date(instant),
  })
  for (const wrong of [
    {},
    { n: null, on: null, s: null, at: null },
    { n: '', on: 'x', s: {}, at: '05/03/2024' },
  ])
    t.strictSame(await read(wrong), refused('n', 'on', 's', 'at'))
})

t.test('a tagged union follows its tag, and an untagged one reports the closest branch', async (t) => {
  const branches = [
    z.object({ kind: z.literal('card'), last4: z.string() }),
    z.object({ kind: z.literal('bank'), iban: z.string(), since: z.date() }),
  ] as const
  for (const union of [z.discriminatedUnion('kind', branches), z.union(branches)]) {
    const read = await bodyOf(t, union)
    t.strictSame(await read({ kind: 'bank', iban: 'X', since: instant, last4: '1' }), {
      kind: 'bank',
      iban: 'X',
      since: new Date(instant),
    })
    t.strictSame(await read({ kind: 'bank', last4: '1' }), refused('iban', 'since'))
  }
})

t.test('an intersection applies the rules of both sides, and its own to the merged value', async (t) => {
  const read = await bodyOf(
    t,
    z
      .strictObject({ a: z.int().min(1) })
      .and(z.strictObject({ b: z.int().default(2) }))
      .refine(({ a, b }) => a < b),
  )
  t.strictSame(await read({ a: 1 }), { a: 1, b: 2 })
  t.strictSame(await read({ a: 3 }), refused(''))
  t.strictSame(await read({ a: 0, c: 1 }), refused('a', 'c'))
})

t.test('a recursive schema is read to the depth limit', async (t) => {
  const Tree = z.object({
    at: z.date().optional(),
    get next() {
      return z.union([Tree, z.null()])
    },
  })
  const read = await bodyOf(t, Tree)
  t.strictSame(await read({ next: { at: instant, next: null, x: 1 } }), {
    next: { at: new Date(instant), next: null },
  })
  const chain = (end: string) => '{"next":'.repeat(128) + end + '}'.repeat(128)
  t.strictSame(await read(chain('null')), JSON.parse(chain('null')))
  t.match(await read(chain('1')), { refused: exactly([/^next\.next\./]) })
})

t.test('a default is made anew for each request', async (t) => {
  const read = await bodyOf(t, z.object({ tags: z.array(z.string()).default([]), at: z.date().optional() }))
  ;((await read({})) as { tags: string[] }).tags.push('changed')
  t.strictSame(await read({}), { tags: [] })
})

t.test('a field named like what every object inherits is only ever the one sent', async (t) => {
  const read = await bodyOf(
    t,
    z.object({ constructor: z.string().optional(), map: z.record(z.string(), z.int()) }),
  )
  t.equal(
    JSON.stringify(await read({ map: { constructor: 1, toString: 2 } })),
    '{"map":{"constructor":1,"toString":2}}',
  )
  t.strictSame(await read('{"map":{"__proto__":{"bad":1}}}'), { status: 400 })
})

t.test('a megabyte of wrong items gets 100 failures, and the rest are not looked at', async (t) => {
  let seen = 0
  const Item = z.unknown().refine(() => (seen++, false))
  const Slow = z.unknown().refine(async () => true)
  const zeros = (count: number) => Array<number>(count).fill(0)
  const keyed = Object.fromEntries(zeros(80_000).map((zero, index) => [`k${index}`, zero]))
  const bodies: [z.ZodType, unknown][] = [
    [z.array(Item), zeros(500_000)],
    [z.array(z.array(Item)), zeros(700).map(() => zeros(700))],
    [z.tuple([Item], Item), zeros(500_000)],
    [z.union([z.null(), z.array(Item)]), zeros(500_000)],
    [z.record(z.string(), Item), keyed],
    [
      z.record(
        z.string().refine(() => (seen++, false)),
        z.int(),
      ),
      keyed,
    ],
    [z.object({}).catchall(Item), keyed],
    [z.strictObject({}), keyed],
    [
      z.array(z.object({ row: z.object({ name: Slow, n: Item }) })),
      zeros(30_000).map(() => ({ row: { name: 0, n: 0 } })),
    ],
    [z.array(Item).refine(() => (seen += 1000)), zeros(500_000)],
    [z.array(z.object({ a: z.int(), b: z.int() })), zeros(300_000).map(() => ({}))],
    [
      z.object({ ids: z.union([z.array(z.string()), z.string().pipe(z.coerce.number())]) }),
      { ids: zeros(500_000) },
    ],
  ]
  for (const [schema, body] of bodies) {
    seen = 0
    t.equal(((await (await bodyOf(t, schema))(body)) as { refused: string[] }).refused.length, 100)
    t.ok(seen <= 202, `${seen} items were looked at`)
  }
})

t.test('failures in a branch that is not taken do not count towards the limit', async (t) => {
  const name = z.string().refine(async () => true)
  const read = await bodyOf(t, z.array(z.union([z.object({ name, n: z.int() }), z.object({ name })])))
  const rows = Array.from({ length: 300 }, () => ({ name: 'a' }))
  t.strictSame(await read(rows), rows)
})

t.test('a long key is not repeated whole in every failure', async (t) => {
  const read = await bodyOf(t, z.record(z.string(), z.array(z.string())))
  t.strictSame(
    await read({ ['k'.repeat(500_000)]: [1, 2] }),
    refused(...Array(2).fill(`${'k'.repeat(500)}...`)),
  )
})

t.test('a branch of a tagged union may hold the union', async (t) => {
  const File = z.object({ kind: z.literal('file'), at: z.date() })
  const Folder = z.object({
    kind: z.literal('folder'),
    get items() {
      return z.array(z.discriminatedUnion('kind', [Folder, File]))
    },
  })
  const read = await bodyOf(t, Folder)
  const tree = (at: unknown) => ({
    kind: 'folder',
    items: [{ kind: 'folder', items: [{ kind: 'file', at }] }],
  })
  t.strictSame(await read(tree(instant)), tree(new Date(instant)))
  t.strictSame(
    await read({ kind: 'folder', items: [{}, { kind: 'x' }] }),
    refused('items.0.kind', 'items.1.kind'),
  )
  t.strictSame(read.messages, ['Required', 'Expected one of "folder", "file"'])
})

t.test('z.coerce after a pipe misreads no text, and still converts other values', async (t) => {
  const read = await bodyOf(
    t,
    z.object({ at: z.string().pipe(z.coerce.date()), n: z.boolean().pipe(z.coerce.number()) }),
  )
  t.strictSame(await read({ at: instant, n: true }), { at: new Date(instant), n: 1 })
  t.strictSame(await read({ at: '2024-02-30', n: true }), refused('at'))
})

t.test('brackets after an escaped quote are text, and do not count as depth', async (t) => {
  const text = `"${'['.repeat(300_000)}`
  // Only a long body is scanned as text.
  t.ok((await (await bodyOf(t, z.string()))(JSON.stringify(text))) === text)
})

t.test('an intersection keeps what either side makes of a value, and fails if they disagree', async (t) => {
  const Length = z.string().transform((text) => text.length)
  const read = await bodyOf(
    t,
    z
      .object({
        items: z.array(z.object({ a: z.int() })).and(z.array(z.object({ b: z.int() }))),
        left: Length.and(z.string()),
        right: z.string().and(Length),
        dates: z.date().and(z.date()),
        clash: Length.and(z.string().toUpperCase()),
      })
      .partial(),
  )
  t.strictSame(await read({ items: [{ a: 1, b: 2, c: 3 }], left: 'ab', right: 'abc', dates: '2024-03-05' }), {
    items: [{ a: 1, b: 2 }],
    left: 2,
    right: 3,
    dates: new Date('2024-03-05'),
  })
  t.strictSame(await read({ clash: 'ab' }), { status: 500 })
})

t.test('a bare transform, and a rule on a lazy schema, are applied', async (t) => {
  const read = await bodyOf(
    t,
    z.object({ text: z.transform(String), at: z.lazy(() => z.date()).refine((at) => at.getTime() > 0) }),
  )
  t.strictSame(await read({ text: 1, at: '2024-03-05' }), { text: '1', at: new Date('2024-03-05') })
  t.strictSame(await read({ text: 1, at: '1960-03-05' }), refused('at'))
})

t.test('unknown keys that fill the list of failures leave no room for later ones', async (t) => {
  const read = await bodyOf(t, z.object({ a: z.strictObject({}), b: z.int() }))
  const keys = Array.from({ length: 150 }, (_, n) => `k${n}`)
  const { refused: paths } = (await read({ a: Object.fromEntries(keys.map((key) => [key, 1])) })) as {
    refused: string[]
  }
  t.strictSame(
    paths.slice(0, 100),
    keys.slice(0, 100).map((key) => `a.${key}`),
  )
  t.notOk(paths.includes('b'))
})
