// An app may have zod compile every schema, those that the library derives from its own included.
import 'zod/compile'
import t from 'tap'
import { z } from 'zod'
import { answerOf, bodyOf, refused } from './probe.js'

t.test('a refinement still runs once, and may return a promise', async (t) => {
  let runs = 0
  const read = await bodyOf(t, z.object({ name: z.string().refine((name) => (runs++, name === 'free')) }))
  t.strictSame([await read({ name: 'taken' }), runs], [refused('name'), 1])
  const Name = z.object({ name: z.string().refine((name) => Promise.resolve(name === 'free')) })
  const readLater = await bodyOf(t, Name)
  t.strictSame(await readLater({ name: 'free' }), { name: 'free' })
  t.strictSame(await readLater({ name: 'taken' }), refused('name'))
  t.strictSame(await (await answerOf(t, Name))({ name: 'taken' }), { name: 'taken' })
})

t.test('a part that zod cannot compile is still read', async (t) => {
  const read = await bodyOf(t, z.object({ id: z.xor([z.int(), z.string()]) }))
  t.strictSame(await read({ id: 1 }), { id: 1 })
  t.strictSame(await read({ id: null }), refused('id'))
})
