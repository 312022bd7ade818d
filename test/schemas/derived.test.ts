// The calls that a generated file makes for `Partial<T>` and its like, without the cost of a compiler run.
import {
  element,
  merge,
  orStructure,
  overlappingUnion,
  partial,
  withRules,
} from 'fastify-endpoints/generated'
import t from 'tap'
import { z } from 'zod'
import { documentFor, echo, formsIn } from '../openapi/support/document.js'
import { bodyOf, refused } from './probe.js'

t.test('Partial drops a default wherever it is, and keeps the rules and the description', async (t) => {
  const Count = z.int().min(1).default(1)
  const Patch = partial(
    'Partial<T>',
    z.object({
      lazy: z.lazy(() => Count),
      piped: Count.transform(String),
      described: Count.describe('How many.'),
    }),
  )
  const read = await bodyOf(t, Patch)
  t.strictSame(await read({}), {})
  t.strictSame(await read({ lazy: 2, piped: 3 }), { lazy: 2, piped: '3' })
  t.strictSame(await read({ lazy: 0, piped: 0, described: 0 }), refused('lazy', 'piped', 'described'))

  const Described = partial('Partial<T>', z.object({ count: Count.describe('How many.') }))
  const { input } = formsIn(await documentFor(t, { endpoints: [echo(Described as never)] }))
  t.equal(input.properties.count.description, 'How many.')
  t.equal(Count.unwrap().description, undefined, 'the schema inside is shared, and stays as it was')
})

t.test('an operation that would lose rules is refused, with the type and the reason', async (t) => {
  const [A, B] = [z.object({ a: z.int() }), z.object({ b: z.int() })]
  const cases: [() => unknown, string][] = [
    [
      () =>
        merge(
          'T',
          A.overwrite((value) => value),
          B,
        ),
      'T would drop a refinement or a transform',
    ],
    [() => merge('T', A.strict(), B.catchall(z.int())), 'T has two sets of rules'],
    [() => partial('T', z.union([A, B])), 'T needs a plain z.object'],
    [() => element('T', A), 'T needs a z.array'],
    [
      () => partial('T', z.object({ a: z.union([z.int().default(1), z.string()]) })),
      'T would fill in a default',
    ],
  ]
  for (const [derive, problem] of cases) t.throws(derive, { message: new RegExp(problem) })
  const read = await bodyOf(t, merge('T', A.strict(), B.strict()))
  t.strictSame(await read({ a: 1, b: 2, c: 3 }), refused('c'), 'two strict objects agree')
})

t.test(
  "a response falls back to its structure only for lost rules, not for the app's own error",
  async (t) => {
    const broken = z.lazy(() => {
      throw new Error('Not loaded yet')
    })
    t.throws(() => orStructure(() => partial('T', broken), z.object({})), { message: 'Not loaded yet' })
  },
)

t.test('a rule on a transformed value passes over a result that it cannot judge', async (t) => {
  const Name = z.string().transform((text) => text || null)
  const read = await bodyOf(t, z.object({ name: withRules(Name, [{ rule: 'minLength', value: 2 }]) }))
  t.strictSame([await read({ name: '' }), await read({ name: 'a' })], [{ name: null }, refused('name')])
})

t.test('options of a union that make unlike things of one member are not mixed', async (t) => {
  const Point = z.object({ x: z.int() })
  const Pair = Point.transform(({ x }) => [x, x])
  const read = await bodyOf(
    t,
    overlappingUnion([z.object({ at: Pair }), z.object({ at: Point, name: z.string() })]),
  )
  t.strictSame(await read({ at: { x: 1 }, name: 'a' }), { at: { x: 1 }, name: 'a' })
})
