import { Context, FromBody, FromQuery, Produces } from 'fastify-endpoints'
import t from 'tap'
import * as z from 'zod'
import { createJsonWriter } from '../../lib/schemas/json-writer.js'
import { documentFor } from '../openapi/support/document.js'
import { mistakesOf } from '../support/app.js'
import { answerOf, bodyOf, endpointWith, misfit, refused } from './probe.js'

// As a later zod might add them. The kind passes any value on, and looks like a wrapper.
const Novel = z.core.$constructor<any>('Novel', (schema, def) => {
  z.ZodType.init(schema, def)
  schema._zod.parse = (payload: unknown) => payload
})
const NovelCheck = z.core.$constructor<any>('NovelCheck', (check, def) => {
  z.core.$ZodCheck.init(check, def)
  check._zod.check = () => {}
})
const novel: z.ZodType = new Novel({ type: 'novel', innerType: z.object({}) })
const checked = z.string().check(new NovelCheck({ check: 'palindrome' }))

const same = { decode: (value: any) => value, encode: (value: any) => value }
const places: ((schema: z.ZodType) => z.ZodType)[] = [
  (schema) => schema,
  (schema) => z.array(z.lazy(() => schema.optional())),
  (schema) => z.union([z.null(), z.record(z.string(), schema)]),
  (schema) => z.preprocess((value) => value, schema),
  (schema) => z.codec(z.array(z.string()), z.set(schema), same),
  (schema) => z.codec(z.array(z.string()), z.map(z.string(), schema), same),
]

t.test('a kind or a check that is not known stops start-up, wherever it is', async (t) => {
  for (const [schema, words] of [
    [novel, "a schema of the kind 'novel'"],
    [checked, "a check called 'palindrome'"],
    [z.property('id', z.int()) as never, 'a check where a schema belongs'],
  ] as const) {
    for (const place of words.endsWith('belongs') ? places.slice(0, 1) : places) {
      const outer = z.object({ field: place(schema) })
      for (const [bind, produces] of [
        [FromBody(outer)],
        [FromQuery(outer)],
        [Context(), Produces(200, outer)],
      ]) {
        const mistakes = await mistakesOf(t, { endpoints: [endpointWith(bind, () => {}, produces)] })
        t.strictSame(
          mistakes.map(({ code, message }) => [code, message.includes(`at 'field' ${words}`)]),
          [['ME024', true]],
        )
      }
    }
  }
})

t.test('a schema that only documents may be of any kind', async (t) => {
  const produces = Produces(200, z.object({ novel, checked }), { contentType: 'application/xml' })
  const document = await documentFor(t, { endpoints: [endpointWith(Context(), () => {}, produces)] })
  t.strictSame(document.paths['/x'].post.responses[200].content['application/xml'].schema.properties, {
    novel: {},
    checked: { type: 'string' },
  })
})

t.test('the writer sends nothing by an unknown kind, even if start-up was not asked', async (t) => {
  t.throws(() => createJsonWriter(z.object({ user: novel }))({ user: { passwordHash: 'secret' } }), {
    message:
      "The response does not fit its schema at user: a schema of the unknown kind 'novel' cannot be written.",
  })
})

t.test("every way to write a rule of one's own is known, and is applied", async (t) => {
  const refuse = (payload: z.core.ParsePayload<string>) => {
    if (payload.value !== 'ok') payload.issues.push({ code: 'custom', input: payload.value })
  }
  const rules = [
    z.string().refine((text) => text === 'ok'),
    z.string().superRefine((text, context) => (text === 'ok' ? undefined : context.addIssue('No'))),
    z.string().check(refuse, z.describe('A word.'), z.meta({ title: 'Word' })),
    z.string().check(z.check(refuse)),
    z.string().check(z.property('length', z.literal(2))),
    z.string().check(z.properties({ length: z.literal(2) })),
    z.stringFormat('word', (text) => text === 'ok'),
    z.custom((value) => value === 'ok'),
  ]
  for (const rule of rules) {
    const [read, answer] = [await bodyOf(t, z.array(rule)), await answerOf(t, z.array(rule))]
    t.strictSame(
      [await read(['ok']), await answer(['ok']), await answer(['wrong'])],
      [['ok'], ['ok'], misfit],
    )
    t.match(await read(['wrong']), { refused: { length: 1, 0: /^0/ } })
  }
  t.strictSame(await (await bodyOf(t, rules[0]!))('"no"'), refused(''))
})

t.test('the writer sends nothing by a one-way transform, even if start-up was not asked', async (t) => {
  t.throws(() => createJsonWriter(z.object({ user: z.transform(String) }))({ user: 'secret' }), {
    message: 'The response does not fit its schema at user: a transform cannot be written.',
  })
})
