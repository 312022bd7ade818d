import { deepStrictEqual, strictEqual } from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import { z } from 'zod'
import { ownRefinement } from '../../lib/schemas/checks.js'
import { emptyFields } from '../../lib/schemas/fields.js'
import { readInstant } from '../../lib/schemas/instants.js'
import { createJsonWriter } from '../../lib/schemas/json-writer.js'
import { overlappingUnion } from '../../lib/schemas/overlapping-union.js'
import { takingJson } from '../../lib/schemas/read/json-conversion.js'
import { createInterpreter, createParser } from '../../lib/schemas/read/parser.js'
import { createFieldsReader } from '../../lib/schemas/text-reader.js'
import { models } from './models.js'
import { queryOf, refused } from './probe.js'

const seeded = { seed: 1218, numRuns: 300 }
const cases = models.chain(({ schema, samples }) =>
  fc.tuple(fc.constant(schema), fc.array(samples, { minLength: 10 })),
)

function plainWriter(schema: z.ZodType) {
  z.config({ jitless: true })
  try {
    return createJsonWriter(schema)
  } finally {
    z.config({ jitless: false })
  }
}

function outcomeOf(write: (value: unknown) => string, value: unknown) {
  try {
    return write(value)
  } catch (error) {
    return (error as Error).message
  }
}

/** The value with whatever `route` leads to replaced. */
function damaged(value: unknown, [step, ...route]: number[], part: unknown): unknown {
  const keys = Object.keys(typeof value === 'object' ? (value ?? {}) : {})
  if (step === undefined || keys.length === 0) return part
  const key = keys[step % keys.length]!
  const changed = { [key]: damaged((value as Record<string, unknown>)[key], route, part) }
  return Array.isArray(value) ? Object.assign([...value], changed) : { ...value!, ...changed }
}

t.test('a response loses every undeclared field and nothing else', async (t) => {
  const property = fc.property(cases, ([schema, samples]) => {
    const write = createJsonWriter(schema)
    for (const { stored, sent } of samples) deepStrictEqual(JSON.parse(write(stored)), sent)
  })
  t.doesNotThrow(() => fc.assert(property, seeded))
})

t.test('the generated writer gives the same text, or the same misfit, as the plain one', async (t) => {
  const parts = fc.constantFrom(undefined, null, 1, -0, NaN, 'a', true, 1n, [], {}, new Date(NaN), new Map())
  const property = fc.property(
    cases,
    fc.array(fc.nat(), { maxLength: 4 }),
    parts,
    ([schema, samples], route, part) => {
      const values = samples.flatMap(({ stored }) => [stored, damaged(stored, route, part)])
      for (const [whole, given] of [
        [schema, values],
        [z.array(schema), values.map((value) => [value])],
      ] as const) {
        const [generated, plain] = [createJsonWriter(whole), plainWriter(whole)]
        for (const value of given) strictEqual(outcomeOf(generated, value), outcomeOf(plain, value))
      }
    },
  )
  t.doesNotThrow(() => fc.assert(property, seeded))
})

t.test('an amount is written as JSON.stringify writes it', async (t) => {
  const write = createJsonWriter(z.array(z.number()))
  const units = fc.oneof(
    fc.integer({ min: -999, max: 99_999 }),
    fc.integer(),
    fc.nat(9).map((n) => 2 ** 31 - 5 + n),
  )
  const property = fc.property(
    units,
    fc.constantFrom(10, 100, 1000),
    fc.constantFrom(0, 1e-15),
    (count, per, error) => strictEqual(write([count / per + error]), JSON.stringify([count / per + error])),
  )
  t.doesNotThrow(() => fc.assert(property, { ...seeded, numRuns: 5000 }))
})

t.test('compiled code reads an overlapping union as the interpreter does', async (t) => {
  const odd = z.int().check(ownRefinement((n) => Number(n) % 2 === 1, 'Even'))
  const inner = overlappingUnion([z.object({ a: odd }), z.object({ b: z.int().default(0) })])
  const members = fc.constantFrom<z.ZodType>(
    odd,
    z.int().optional(),
    z.literal(1),
    z.date(),
    z.string(),
    inner,
  )
  const keys = fc.constantFrom('a', 'b', 'c')
  const option = fc.dictionary(keys, members, { maxKeys: 2 }).map((shape): z.ZodType => z.object(shape))
  const options = fc.array(fc.oneof({ arbitrary: option, weight: 5 }, members), {
    minLength: 2,
    maxLength: 4,
  })
  const scalars = fc.constantFrom<unknown>(1, 2, '2024-03-05', null)
  const values = fc.oneof(scalars, fc.dictionary(keys, fc.oneof(scalars, fc.dictionary(keys, scalars))))
  const property = fc.property(options, fc.array(values, { minLength: 20 }), (chosen, sent) => {
    const schema = takingJson(z.object({ value: overlappingUnion(chosen) }))
    const [compiled, plain] = [createParser(schema, 'json'), createInterpreter(schema, 'json')]
    for (const body of [{}, ...sent.map((value) => ({ value }))]) deepStrictEqual(compiled(body), plain(body))
  })
  t.doesNotThrow(() => fc.assert(property, { ...seeded, numRuns: 150 }))
})

t.test('compiled parts beside a refinement read as the interpreter does', async (t) => {
  const parts = fc.constantFrom(undefined, null, 1, 'a', [], {})
  const property = fc.property(
    cases,
    fc.array(fc.nat(), { maxLength: 3 }),
    parts,
    ([part, samples], route, fault) => {
      const schema = takingJson(z.object({ part }).refine(() => true))
      const [compiled, plain] = [createParser(schema, 'json'), createInterpreter(schema, 'json')]
      for (const value of samples.flatMap(({ sent }) => [sent, damaged(sent, route, fault)]))
        deepStrictEqual(compiled({ part: value }), plain({ part: value }))
    },
  )
  t.doesNotThrow(() => fc.assert(property, { ...seeded, numRuns: 100 }))
})

t.test('a date as JSON writes it is read as its other spellings are', async (t) => {
  const digits = (max: number, width = 2) => fc.nat(max).map((n) => String(n).padStart(width, '0'))
  const pieces = fc.tuple(digits(9999, 4), digits(13), digits(32), digits(24), digits(60), digits(60))
  const property = fc.property(pieces, fc.constantFrom('', '.000', '.999'), (numbers, fraction) => {
    const text = `${numbers.slice(0, 3).join('-')}T${numbers.slice(3).join(':')}${fraction}`
    deepStrictEqual(readInstant(`${text}Z`), readInstant(`${text}+00:00`))
  })
  t.doesNotThrow(() => fc.assert(property, { ...seeded, numRuns: 3000 }))
})

t.test('fields are read alike whether or not they are copied first', async (t) => {
  const shape = {
    n: z.int().default(3),
    on: z.boolean(),
    text: z.string().optional(),
    toString: z.string().optional(),
  }
  const keys = fc.constantFrom(...Object.keys(shape), 'other')
  const sent = fc.dictionary(keys, fc.constantFrom('', '1', 'x', undefined))
  for (const source of ['query', 'form', 'header'] as const) {
    const read = createFieldsReader(z.object(shape), source)
    const property = fc.property(sent, (fields) =>
      deepStrictEqual(read(Object.assign(emptyFields(), fields)), read({ ...fields })),
    )
    t.doesNotThrow(() => fc.assert(property, seeded), source)
  }
})

t.test('any value written as text is read back as itself', async (t) => {
  const read = await queryOf(
    t,
    z.object({
      n: z.number(),
      big: z.bigint(),
      on: z.boolean(),
      at: z.date(),
      s: z.string(),
      ids: z.array(z.int()),
    }),
  )
  const values = fc.record(
    {
      n: fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0),
      big: fc.bigInt(),
      on: fc.boolean(),
      at: fc.date({ min: new Date('0000-01-01'), max: new Date('9999-12-31'), noInvalidDate: true }),
      s: fc.string({ unit: 'grapheme' }),
      ids: fc.array(fc.maxSafeInteger(), { minLength: 1 }),
    },
    { noNullPrototype: true },
  )
  const property = fc.asyncProperty(values, async (value) => {
    const pairs = Object.entries({ ...value, at: value.at.toISOString() }).flatMap(([key, item]) =>
      [item].flat().map((one): [string, string] => [key, String(one)]),
    )
    deepStrictEqual(await read(new URLSearchParams(pairs).toString()), value)
  })
  await t.resolves(fc.assert(property, seeded))
})

t.test('text is read as an int only if it is exactly that int', async (t) => {
  const read = await queryOf(t, 'n', z.int())
  const texts = fc.string({
    unit: fc.constantFrom('0', '1', '9', '9007199254740', '99', '.', '-', 'x', ' '),
    maxLength: 5,
  })
  const property = fc.asyncProperty(texts, async (text) => {
    const [, sign, digits] = /^(-?)(\d+|(?=\.))(?:\.0+)?$/.exec(text) ?? []
    const isInt = digits !== undefined && BigInt(digits) <= Number.MAX_SAFE_INTEGER
    deepStrictEqual(
      await read(`n=${encodeURIComponent(text)}`),
      isInt ? Number(`${sign}0${digits}`) : refused('n'),
    )
  })
  await t.resolves(fc.assert(property, seeded))
})
