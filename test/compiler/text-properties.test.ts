import { runInNewContext } from 'node:vm'
import fc from 'fast-check'
import t from 'tap'
import { printAccess, quote } from '../../lib/compiler/code/print-code.js'

const troublesome = [
  "'",
  '"',
  '`',
  '\\',
  '${',
  '*/',
  '\n',
  '\r',
  '\0',
  '\u2028',
  '\u202e',
  '\ud800',
  'a',
  '1',
]
const anyText = fc.string({
  unit: fc.oneof(fc.constantFrom(...troublesome), fc.string({ unit: 'binary', minLength: 1, maxLength: 1 })),
})

t.test('any text in generated code stays on its line, and reads back as a value and as a key', async (t) => {
  const readsBack = fc.property(anyText, (text) => {
    const code = `({ [${quote(text)}]: ${quote(text)} })${printAccess(text)}`
    return !/[\r\n\u2028\u202e]/.test(code) && runInNewContext(code) === text
  })
  t.doesNotThrow(() => fc.assert(readsBack, { seed: 1, numRuns: 300 }))
})
