import fc from 'fast-check'
import t from 'tap'
import * as z from 'zod'
import { Invalid } from '../../lib/schemas/invalid.js'
import { createJsonReader } from '../../lib/schemas/json-reader.js'
import { createJsonWriter } from '../../lib/schemas/json-writer.js'
import { callsTo } from '../support/calls.js'

t.test('a z.templateLiteral takes long texts as zod does, without its regular expression', async (t) => {
  const part = fc.constantFrom<z.core.$ZodTemplateLiteralPart>(
    '-',
    '.',
    '1',
    'n',
    1,
    z.string(),
    z.string().min(2),
    z.string().max(3),
    z.string().length(1),
    z.number(),
    z.int(),
    z.bigint(),
    z.enum(['-', '-1']),
    z.literal(1),
    z.string().regex(/^n+$/),
  )
  const short = fc.string({ unit: fc.constantFrom('-', '.', '1', '1', 'n'), maxLength: 8 })
  const start = 'a'.repeat(40)
  let accepted = 0
  fc.assert(
    fc.property(
      fc.array(part, { minLength: 2, maxLength: 4 }),
      fc.array(short, { minLength: 30, maxLength: 30 }),
      (parts, texts) => {
        const schema = z.templateLiteral([start, ...parts])
        const read = createJsonReader(schema)
        return texts.every((text) => {
          const { success } = schema.safeParse(start + text)
          accepted += Number(success)
          return read(start + text) instanceof Invalid !== success
        })
      },
    ),
    { seed: 1, numRuns: 300 },
  )
  t.ok(accepted > 200)

  const Address = z.templateLiteral([z.string(), '@', z.string(), '.', z.string()], 'Not an address')
  const [read, write] = [createJsonReader(Address), createJsonWriter(Address)]
  const long = '@'.repeat(1000)
  const matchesOfLong = callsTo(RegExp.prototype, 'test', () => {
    t.strictSame(read(long), new Invalid([{ path: '', message: 'Not an address' }]))
    t.throws(() => write(long), /does not fit/)
  }).filter(([text]) => text === long)
  t.strictSame(matchesOfLong, [])
  t.strictSame([read('a@b.c'), write(`${long}.`)], ['a@b.c', `"${long}."`])
})
