import assert from 'node:assert'
import { execFileSync } from 'node:child_process'
import t from 'tap'
import { z } from 'zod'
import { createJsonReader } from '../../lib/schemas/json-reader.js'
import { createJsonWriter } from '../../lib/schemas/json-writer.js'
import { answerOf } from './probe.js'

t.test('a long answer is whole, wherever its parts fall', async (t) => {
  const Row = z.object({ id: z.int(), text: z.string(), on: z.boolean(), at: z.date() })
  const rows = Array.from({ length: 20_000 }, (_, id) => ({
    id,
    text: id % 7001 === 0 ? '😀'.repeat(50_000) : 'é'.repeat(id % 61),
    on: id % 3 === 0,
    at: new Date(id * 1e8),
  }))
  t.ok(createJsonWriter(z.array(Row))(rows) === JSON.stringify(rows))
})

t.test('a schema too large for one function is written and trimmed all the same', async (t) => {
  const wide = <Value>(value: Value) =>
    Object.fromEntries(Array.from({ length: 500 }, (_, n) => [`f${n}`, value]))
  const answer = await answerOf(t, z.object(wide(z.object({ id: z.int() }))))
  t.strictSame(await answer(wide({ id: 1, passwordHash: 'secret' })), wide({ id: 1 }))
})

t.test('a getter that writes JSON does not disturb the write that called it', async (t) => {
  const write = createJsonWriter(z.object({ id: z.int(), json: z.string() }))
  const outer = {
    id: 1,
    get json() {
      return write({ id: 2, json: '', passwordHash: 'secret' })
    },
  }
  t.strictSame(JSON.parse(write(outer)), { id: 1, json: '{"id":2,"json":""}' })

  const writeList = createJsonWriter(z.array(z.object({ json: z.string() })))
  const item = {
    get json() {
      return writeList([{ json: '', passwordHash: 'secret' }])
    },
  }
  t.strictSame(JSON.parse(writeList([item])), [{ json: '[{"json":""}]' }])
})

t.test('text is escaped as JSON escapes it, alone and in a list', async (t) => {
  const [write, writeList] = [createJsonWriter(z.string()), createJsonWriter(z.array(z.string()))]
  const texts = ['', 'é', '"', '\\', '\n', '\u001f', '😀', '\ud800'].flatMap((text) => [
    text,
    text.padStart(60, 'a'),
  ])
  t.strictSame(
    texts.map(write),
    texts.map((text) => JSON.stringify(text)),
  )
  t.equal(writeList(texts), JSON.stringify(texts))
})

t.test('values are read, trimmed and refused alike where generated code is forbidden', async (t) => {
  // Fastify's router needs generated code, so this drives the readers and the writer alone.
  const script = `
    import { z } from 'zod'
    import { createJsonReader } from './lib/schemas/json-reader.js'
    import { createJsonWriter } from './lib/schemas/json-writer.js'
    const Row = z.object({ id: z.int(), at: z.date() })
    const [read, write] = [createJsonReader(Row), createJsonWriter(Row)]
    console.log(write({ ...read({ id: 1, at: '2024-03-05' }), passwordHash: 'secret' }))
    console.log(read({ id: '1' }).issues.map(({ path }) => path).join())
    try { write({ id: 1.5 }) } catch ({ message }) { console.log(message.split(':')[0]) }`
  const output = execFileSync(
    process.execPath,
    [
      '--disallow-code-generation-from-strings',
      '--import=@oxc-node/core/register',
      '--input-type=module',
      '--eval',
      script,
    ],
    { cwd: new URL('../..', import.meta.url), env: { ...process.env, NODE_OPTIONS: '' }, encoding: 'utf8' },
  )
  t.strictSame(output.trim().split('\n'), [
    '{"id":1,"at":"2024-03-05T00:00:00.000Z"}',
    'id,at',
    'The response does not fit its schema at id',
  ])
})

/** Runs synchronous `work` while `new Function` throws `error`. Gives the number of times that it was tried. */
function withoutNewFunction(error: Error, work: () => void) {
  // zod asks once for the whole process, and must not be told no.
  assert(z.core.util.allowsEval.value)
  const original = Function
  let tries = 0
  globalThis.Function = new Proxy(original, {
    construct() {
      tries++
      throw error
    },
  })
  try {
    work()
  } finally {
    globalThis.Function = original
  }
  return tries
}

t.test('the writer does without code that is forbidden, but hides no other failure to make it', async (t) => {
  const write = () => createJsonWriter(z.object({ id: z.int() }))({ id: 1, passwordHash: 'secret' })
  t.ok(withoutNewFunction(new EvalError(), () => t.equal(write(), '{"id":1}')))
  withoutNewFunction(new SyntaxError('Bad code'), () => t.throws(write, { message: 'Bad code' }))
})

t.test("no reader is generated under zod's jitless", async (t) => {
  const tries = withoutNewFunction(new EvalError(), () => {
    const { jitless } = z.config()
    z.config({ jitless: true })
    try {
      t.strictSame(createJsonReader(z.object({ id: z.int() }))({ id: 1, other: 2 }), { id: 1 })
    } finally {
      z.config({ jitless })
    }
  })
  t.equal(tries, 0)
})
