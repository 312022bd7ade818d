import { setImmediate as tick } from 'node:timers/promises'
import { Authorize, FromBody, FromQuery, Post, Produces } from 'fastify-endpoints'
import t from 'tap'
import { z } from 'zod'
import * as mini from 'zod/mini'
import { buildApp } from '../support/app.js'
import { as, headerAuth } from '../support/auth.js'
import { answerOf, bodyOf, misfit, refused } from './probe.js'

t.test('an async rule does not run for a caller who is refused', async (t) => {
  let runs = 0
  const Name = z.string().refine(async () => ++runs > 0)
  @Post('/users')
  @Authorize({ roles: ['admin'] })
  class Create {
    handle(@FromQuery('name', Name) _name: string) {}
  }
  const app = await buildApp(t, { endpoints: [Create], auth: headerAuth })
  const seen: number[][] = []
  for (const headers of [{}, as('user'), as('root', 'admin')])
    seen.push([(await app.inject({ method: 'POST', url: '/users?name=a', headers })).statusCode, runs])
  t.strictSame(seen, [
    [401, 0],
    [403, 0],
    [204, 1],
  ])
})

t.test('each kind of rule and transform runs once, whether or not the request is valid', async (t) => {
  let runs = 0
  const same = <Value>(value: Value) => (runs++, value)
  const later = <Value>(value: Value) => Promise.resolve(same(value))
  const kinds = [
    z.string().refine(same),
    z.string().refine(later),
    z.string().superRefine((value) => void same(value)),
    z.string().overwrite(same),
    z.string().transform(same),
    z.string().transform(later),
    z.preprocess(same, z.string()),
    z.custom(same),
    z.stringFormat('own', same),
    z.codec(z.string(), z.string(), { decode: later, encode: same }),
    z.union([z.string().refine(later), z.string().transform(() => 'second branch')]),
    mini.pipe(mini.string(), mini.transform(later)),
  ]
  for (const name of kinds) {
    const read = await bodyOf(t, z.object({ name, age: z.int() }))
    runs = 0
    t.strictSame([await read({ name: 'a', age: 1 }), runs], [{ name: 'a', age: 1 }, 1])
    t.strictSame([await read({ name: 'a' }), runs], [refused('age'), 2])
  }
})

t.test('rules that throw or reject, in any order, are one 500 and no unhandled rejection', async (t) => {
  const fail = (): never => {
    throw new Error('down')
  }
  const slowly = () => tick().then(fail)
  const failing = [
    z.string().refine(fail),
    z.string().refine(slowly),
    z
      .string()
      .refine(() => tick(true))
      .refine(async () => fail()),
    z.string().refine(slowly).refine(fail),
    z
      .string()
      .refine(() => tick(true))
      .transform(fail),
    z.string().refine(fail).catch('hidden'),
  ]
  for (const a of failing) {
    for (const b of failing)
      t.strictSame(await (await bodyOf(t, z.tuple([a, b])))(['a', 'b']), { status: 500 })
  }
  await tick()
})

t.test('a codec gives the handler a Date and the client its text, running once each way', async (t) => {
  const runs: string[] = []
  const Day = z.codec(z.iso.date(), z.date(), {
    decode: (text) => (runs.push('decode'), new Date(text)),
    encode: (date) => (runs.push('encode'), date.toISOString().slice(0, 10)),
  })
  const Stay = z.object({ from: Day })
  @Post('/next')
  @Produces(200, Stay)
  class Next {
    handle(@FromBody(Stay) { from }: { from: Date }) {
      return { from: new Date(from.getTime() + 86_400_000) }
    }
  }
  const app = await buildApp(t, { endpoints: [Next] })
  const response = await app.inject({ method: 'POST', url: '/next', payload: { from: '2024-02-28' } })
  t.strictSame([response.body, runs], ['{"from":"2024-02-29"}', ['decode', 'encode']])
})

t.test(
  "a response's rule runs once even when a later field does not fit, and an async one is skipped",
  async (t) => {
    let runs = 0
    const answer = await answerOf(
      t,
      z.object({ a: z.int().refine((n) => ++runs && n > 0), b: z.int().refine(async () => false) }),
    )
    t.strictSame(await answer({ a: 1, b: 1 }), { a: 1, b: 1 })
    t.strictSame(await answer({ a: 1, b: 'x' }), misfit)
    t.strictSame(await answer({ a: 0, b: 1 }), misfit)
    t.equal(runs, 3)
  },
)

t.test('a refinement that throws ends the reading, so the next one does not run', async (t) => {
  let calls = 0
  const read = await bodyOf(
    t,
    z
      .int()
      .refine(() => {
        throw new Error('Broken')
      })
      .refine(() => ++calls),
  )
  t.strictSame([await read(1), calls], [{ status: 500 }, 0])
})

t.test('a rule that turns out to give a promise is tried once on a response, and may reject', async (t) => {
  let calls = 0
  const answer = await answerOf(
    t,
    z.int().refine(() => Promise.reject(new Error(`Call ${++calls}`))),
  )
  t.strictSame([await answer(1), await answer(2), calls], [1, 2, 1])
})
