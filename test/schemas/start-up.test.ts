import { Context, FromBody, FromHeader, FromQuery, Produces } from 'fastify-endpoints'
import t, { type Test } from 'tap'
import { z } from 'zod'
import { mistakesOf } from '../support/app.js'
import { answerOf, bodyOf, endpointWith } from './probe.js'

async function messagesOf(t: Test, bind: unknown, produces?: unknown) {
  const mistakes = await mistakesOf(t, { endpoints: [endpointWith(bind, () => {}, produces)] })
  return mistakes.map(({ message }) => message).join('\n')
}

t.test('a schema that its source cannot carry stops start-up, with its place', async (t) => {
  const wrong: [unknown, RegExp][] = [
    [
      FromBody(z.object({ a: z.object({ tags: z.set(z.string()) }) })),
      /Probe.handle.* at 'a.tags' z.set\(\)/,
    ],
    [FromQuery('m', z.map(z.string(), z.int())), /z.map\(\)/],
    [FromBody(z.object({ photo: z.file() })), /only a form can carry/],
    [FromHeader('h', z.object({})), /an object, which one route value, header or cookie cannot hold/],
    [FromBody(z.object({ owner: undefined as never })), /at 'owner' .*circular import/],
    [FromBody(z.array(undefined as never)), /circular import/],
  ]
  for (const [bind, message] of wrong) t.match(await messagesOf(t, bind), message)
})

t.test('a schema that makes a new one at every level stops start-up', async (t) => {
  const tree = (): z.ZodType => z.object({ next: z.lazy(tree) })
  t.match(await messagesOf(t, FromBody(tree())), 'has no end')
  const wrapper = (): z.ZodType => z.lazy(wrapper)
  t.match(await messagesOf(t, FromBody(wrapper())), 'has no end')
})

t.test('a one-way transform or an async encoder in a response or an event stops start-up', async (t) => {
  const oneWay = z.object({ size: z.string().transform((text) => text.length) })
  for (const contentType of ['application/json', 'text/event-stream'])
    t.match(
      await messagesOf(t, Context(), Produces(200, oneWay, { contentType })),
      /at 'size' a one-way transform/,
    )
  const slow = z.codec(z.string(), z.int(), { decode: Number, encode: async (n) => String(n) })
  t.match(await messagesOf(t, Context(), Produces(200, slow)), 'encodes asynchronously')
})

t.test('a codec carries a set both ways', async (t) => {
  const Tags = z.object({
    tags: z.codec(z.array(z.string()), z.set(z.string()), {
      decode: (list) => new Set(list),
      encode: (set) => [...set],
    }),
  })
  t.strictSame(await (await bodyOf(t, Tags))({ tags: ['a'] }), { tags: new Set(['a']) })
  t.strictSame(await (await answerOf(t, Tags))({ tags: new Set(['a']) }), { tags: ['a'] })
})

t.test('two different schemas with one id stop start-up, and both are named', async (t) => {
  const named = () => z.object({}).meta({ id: 'Twin' })
  t.match(await messagesOf(t, FromBody(named()), Produces(200, named())), /'Twin'.*parameter.*response 200/)
})

t.test(
  'a hole at the top of a body or in a response is reported once, and stops the other checks',
  async (t) => {
    const hole = z.optional(undefined as never)
    const once = /^[^\n]*circular import[^\n]*$/
    t.match(await messagesOf(t, FromBody(hole)), once)
    t.match(await messagesOf(t, Context(), Produces(200, z.array(hole), { example: [1] as never })), once)
  },
)
