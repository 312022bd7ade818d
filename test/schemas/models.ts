// Random response schemas, each with values that fit it and the JSON that each of those must become.
import fc from 'fast-check'
import { z } from 'zod'

/** `stored` is what a handler returns, undeclared fields included, and `sent` what a client must get. */
interface Sample {
  stored: unknown
  sent: unknown
}

export interface Model {
  schema: z.ZodType
  samples: fc.Arbitrary<Sample>
}

const awkward = [
  '"',
  '\\',
  '\n',
  '${a}',
  '`',
  "'",
  '*/',
  '\u2028',
  '\ud800',
  '😀',
  'é',
  '\u7fff',
  '"]);throw 1//',
  'x'.repeat(60),
]
const text = fc.string({
  unit: fc.oneof(fc.constantFrom('a', ' ', '0'), fc.constantFrom(...awkward)),
  maxLength: 3,
})
const key = fc.oneof(fc.constantFrom('a', 'b', 'c', '1', 'toJSON', 'constructor', 'length'), text)

function leaf<Value>(
  schema: z.ZodType,
  values: fc.Arbitrary<Value>,
  wire = (value: Value): unknown => value,
): Model {
  return { schema, samples: values.map((stored) => ({ stored, sent: wire(stored) })) }
}

const scalars = fc.constantFrom(
  leaf(z.string(), text),
  leaf(z.string().max(200), text),
  leaf(z.int(), fc.oneof(fc.nat(1000), fc.integer(), fc.maxSafeInteger())),
  leaf(z.number(), fc.double({ noNaN: true, noDefaultInfinity: true }), (number) => number + 0),
  leaf(z.boolean(), fc.boolean()),
  leaf(z.bigint(), fc.bigInt(), String),
  leaf(
    z.date(),
    fc.oneof(
      fc.date({ noInvalidDate: true }),
      fc.integer().map((n) => new Date(n * 30_001)),
    ),
    (date) => date.toISOString(),
  ),
)
const literals = fc
  .array(text, { minLength: 1, maxLength: 3 })
  .map((texts) => leaf(z.literal(texts), fc.constantFrom(...texts)))
const leaves = fc.oneof({ arbitrary: scalars, weight: 7 }, literals)

function or(schema: z.ZodType, { samples }: Model, stored: unknown, sent = stored): Model {
  return { schema, samples: fc.oneof(samples, fc.constant({ stored, sent })) }
}

function entries(pairs: [string, Sample][], hidden: object): Sample {
  const stored = Object.fromEntries(pairs.map(([name, { stored }]) => [name, stored]))
  const sent = pairs.flatMap(([name, { sent }]) => (sent === undefined ? [] : [[name, sent]]))
  return { stored: { ...stored, ...hidden }, sent: Object.fromEntries(sent) }
}

function items(samples: Sample[]): Sample {
  return { stored: samples.map(({ stored }) => stored), sent: samples.map(({ sent }) => sent) }
}

function object(fields: [string, Model][]): Model & { schema: z.ZodObject } {
  return {
    schema: z.object(Object.fromEntries(fields.map(([name, { schema }]) => [name, schema]))),
    samples: fc
      .tuple(...fields.map(([name, { samples }]) => fc.tuple(fc.constant(name), samples)))
      .map((pairs) => entries(pairs, { passwordHash: 'secret' })),
  }
}

function union(branches: [string, Model][][], isTagged: boolean): Model {
  const options = branches.map((fields, tag) =>
    object([...fields, ['tag', leaf(z.literal(tag), fc.constant(tag))]]),
  )
  const schemas = options.map(({ schema }) => schema) as [z.ZodObject]
  return {
    schema: isTagged ? z.discriminatedUnion('tag', schemas) : z.union(schemas),
    samples: fc.oneof(...options.map(({ samples }) => samples)),
  }
}

export const models: fc.Arbitrary<Model> = fc.letrec<{ model: Model }>((tie) => {
  const model = tie('model')
  const field = fc.oneof(
    model,
    model.map((inner) => or(inner.schema.optional(), inner, undefined)),
    model.map((inner) => or(inner.schema.nullable().default(null), inner, undefined, null)),
  )
  const fields = fc.uniqueArray(fc.tuple(key, field), { selector: ([name]) => name, maxLength: 4 })
  return {
    model: fc.oneof(
      { maxDepth: 3 },
      leaves,
      { arbitrary: fields.map(object), weight: 4 },
      model.map((inner) => or(inner.schema.nullable(), inner, null)),
      model.map(({ schema, samples }) => ({ schema: z.lazy(() => schema.readonly()), samples })),
      model.map(({ schema, samples }) => ({
        schema: z.array(schema),
        samples: fc.array(samples, { maxLength: 3 }).map(items),
      })),
      fc.tuple(model, model).map(([a, b]) => ({
        schema: z.tuple([a.schema, b.schema]),
        samples: fc.tuple(a.samples, b.samples).map(items),
      })),
      model.map(({ schema, samples }) => ({
        schema: z.record(z.string(), schema),
        samples: fc.array(fc.tuple(key, samples), { maxLength: 3 }).map((pairs) => entries(pairs, {})),
      })),
      fc.tuple(fields, fields, fc.boolean()).map(([a, b, isTagged]) => union([a, b], isTagged)),
      fields.map((all) => ({
        ...object(all),
        schema: object(all.slice(0, 2)).schema.and(object(all.slice(1)).schema),
      })),
    ),
  }
}).model
