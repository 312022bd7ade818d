import t from 'tap'
import * as z from 'zod'
import { answerOf, bodyOf, misfit, queryOf, refused } from './probe.js'

t.test('a number key is read only if it is written as that number is', async (t) => {
  for (const key of [z.number(), z.coerce.number(), z.union([z.number(), z.literal('all')])]) {
    const Counts = z.object({ n: z.record(key, z.string()) })
    const [body, query] = [await bodyOf(t, Counts), await queryOf(t, Counts)]
    const n = { '7': 'a', '-1.5': 'b', '0': 'c' }
    t.strictSame(await body({ n }), { n })
    t.strictSame(await query('n[7]=a'), { n: { 7: 'a' } })
    for (const wrong of ['007', '7.0', '-0', '9007199254740993', '0x7', 'x']) {
      t.strictSame(await body({ n: { 7: 'a', [wrong]: 'b' } }), refused(`n.${wrong}`))
      t.strictSame(await query(`n[${wrong}]=b`), refused(`n.${wrong}`))
    }
  }
  const read = await bodyOf(t, z.record(z.int(), z.string()))
  await read({ '007': 'a' })
  t.strictSame(read.messages, [
    'Invalid key: expected a number with no extra zeros that needs no rounding, such as 7',
  ])
})

t.test('listed keys are read as they are listed, and text keys as text', async (t) => {
  const some = await bodyOf(t, z.partialRecord(z.literal([1, '2']), z.int()))
  t.strictSame([await some({ 1: 1, 2: 2 }), await some({ '01': 1 })], [{ 1: 1, 2: 2 }, refused('01')])
  t.strictSame(await (await bodyOf(t, z.record(z.literal([1]), z.int())))({ 1: 1 }), { 1: 1 })
  const any = await bodyOf(t, z.record(z.union([z.number(), z.string()]), z.int()))
  t.strictSame(await any({ '007': 1, 7: 2 }), { '007': 1, 7: 2 })
})

t.test('a tuple with a rest needs each of its items, also one that may be anything', async (t) => {
  for (const anything of [z.unknown(), z.any()]) {
    const read = await bodyOf(t, z.tuple([z.string(), anything], z.number()))
    t.strictSame(await read(['a']), refused('1'))
    t.strictSame(read.messages, ['Required'])
    t.strictSame(await read(['a', null, 1]), ['a', null, 1])
  }
})

t.test('a JSON number that has been rounded does not become text', async (t) => {
  const read = await bodyOf(t, z.array(z.coerce.string()))
  t.strictSame(await read('[9007199254740991, 1.5, true]'), ['9007199254740991', '1.5', 'true'])
  t.strictSame(await read('[12345678901234567891]'), refused('0'))
})

t.test('z.coerce after a pipe makes nothing of null, a list or a rounded number', async (t) => {
  const read = await bodyOf(
    t,
    z
      .object({
        n: z.string().nullable().pipe(z.coerce.number()),
        at: z.array(z.int()).pipe(z.coerce.date()),
        big: z.number().pipe(z.coerce.bigint()),
        on: z.null().pipe(z.coerce.boolean()),
      })
      .partial(),
  )
  t.strictSame(await read({ n: '1', big: 2, on: null }), { n: 1, big: 2n, on: false })
  t.strictSame(await read({ n: null, at: [1], big: 2 ** 60 }), refused('n', 'at', 'big'))
})

t.test('an overwrite in a response is applied once, and what it gives is trimmed and checked', async (t) => {
  const Price = z.object({
    cents: z
      .int()
      .min(0)
      .overwrite((euros) => euros * 100),
    name: z.string(),
  })
  const answer = await answerOf(
    t,
    z
      .object({
        copied: Price.overwrite((price) => ({ ...price, cost: 'secret' })),
        changed: Price.overwrite((price) => Object.assign(price, { cost: 'secret' })),
        broken: Price.overwrite((price) => ({ ...price, cents: -1 })),
        mistyped: Price.overwrite((price) => ({ ...price, cents: 'secret' as never })),
        either: z.union([Price.overwrite((price) => price), Price.extend({ sku: z.string() })]),
      })
      .partial(),
  )
  const [held, sent] = [
    { cents: 2, name: 'a' },
    { cents: 200, name: 'a' },
  ]
  t.strictSame(await answer({ copied: held, changed: held, either: { ...held, sku: 'b' } }), {
    copied: sent,
    changed: sent,
    either: { ...sent, sku: 'b' },
  })
  t.strictSame([await answer({ broken: held }), await answer({ mistyped: held })], [misfit, misfit])
})
