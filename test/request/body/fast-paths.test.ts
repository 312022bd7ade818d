// Each fast path gives the same result as the slow one behind it, so only these tests notice if it dies.
import { deepStrictEqual, strictEqual } from 'node:assert/strict'
import fc from 'fast-check'
import t from 'tap'
import type { OpenBody } from '../../../lib/request/body/body-format.js'
import { openJson } from '../../../lib/request/body/json.js'
import { openUrlencoded } from '../../../lib/request/body/urlencoded.js'
import { callsTo } from '../../support/calls.js'

const app = { initialConfig: { onProtoPoisoning: 'error', onConstructorPoisoning: 'error' } }
const seeded = { seed: 1220, numRuns: 500 }

/** The body's value, or the message that refuses it. */
function read(open: OpenBody, bytes: Buffer): any {
  const sink = open({ headers: {}, server: app } as never, { bodyLimit: 2 ** 20 } as never)
  void sink.write(bytes)
  try {
    return sink.end()
  } catch (error) {
    return (error as Error).message
  }
}

t.test('a form as browsers write it is decoded with no buffer for each field', async (t) => {
  const buffersFor = (form: Buffer) => callsTo(Buffer, 'from', () => read(openUrlencoded, form)).length
  t.equal(buffersFor(Buffer.from('name=Zo%C3%AB+B&mail=a%40b.c&flag')), 0)
  t.not(buffersFor(Buffer.from('rate=100%')), 0)
})

t.test('a form is read, or refused, alike as text and as bytes', async (t) => {
  const syntax = ['a', 'b', '&', '=', '+', '%', '%2B', '%26', '%3d', '%25', '__proto__', '_charset_']
  const escapes = ['%C3%AB', '%C3', '%EF%BB%BF', '%EF%BF%BD', '%ED%A0%80', '%F0%9F%98%80', '%C0%80', '%00']
  const forms = fc.string({ unit: fc.constantFrom(...syntax, ...escapes), maxLength: 8 })
  const property = fc.property(forms, (form) => {
    // A letter that is not escaped sends the whole form the slow way.
    const slow = read(openUrlencoded, Buffer.from(`${form}&é`))
    if (typeof slow === 'object') delete slow.é
    deepStrictEqual(read(openUrlencoded, Buffer.from(`${form}&`)), slow)
  })
  t.doesNotThrow(() => fc.assert(property, seeded))
})

t.test('only long JSON is scanned for its depth, and then nothing is built for it', async (t) => {
  const rows = Buffer.from(JSON.stringify(Array.from({ length: 1000 }, (_, id) => ({ id }))))
  t.ok(callsTo(String.prototype, 'charCodeAt', () => read(openJson, rows)).length < 10)
  const deep = Buffer.from('['.repeat(200_000) + ']'.repeat(200_000))
  t.equal(callsTo(JSON, 'parse', () => t.ok(read(openJson, deep).includes('128 levels'))).length, 0)
  t.match(read(openJson, Buffer.from('{"a":'.repeat(200))), /128 levels/)
})

t.test('depth and forbidden keys are found wherever they lie', async (t) => {
  const levels = fc.array(fc.constantFrom(['[0,', ',{}]'], ['{"a":[],"b":', ',"c":"[{"}']), {
    minLength: 124,
    maxLength: 130,
  })
  const leaves = fc.constantFrom('{}', '{"constructor":1}', '{"\\u005f_proto__":1}')
  const property = fc.property(levels, leaves, (around, leaf) => {
    const text = around.reduce((inner, [open, close]) => open + inner + close, leaf as string)
    const found = read(openJson, Buffer.from(text))
    const expected = around.length >= 128 ? '128 levels' : leaf.includes('proto') ? 'forbidden' : undefined
    strictEqual(typeof found === 'string' ? /128 levels|forbidden/.exec(found)![0] : undefined, expected)
  })
  t.doesNotThrow(() => fc.assert(property, { ...seeded, numRuns: 100 }))
})
