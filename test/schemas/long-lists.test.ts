import t from 'tap'
import * as z from 'zod'
import { Invalid } from '../../lib/schemas/invalid.js'
import { createJsonReader } from '../../lib/schemas/json-reader.js'

t.test(
  'a long list keeps its order, its paths and its own rules, also where its items are async',
  async (t) => {
    const item = z.int().transform((number) => (number % 5000 === 0 ? Promise.resolve(-number) : -number))
    const read = createJsonReader(z.array(item).refine((list) => list[1] === -2))
    const list = Array.from({ length: 12_000 }, (_, index) => index + 1)
    t.equal(String(await read(list)), String(list.map((number) => -number)))
    t.match(await read([...list, 'x']), new Invalid([{ path: '12000', message: 'expected number' }]))
    t.match(await read(list.toReversed()), new Invalid([{ path: '', message: 'Invalid input' }]))
  },
)
