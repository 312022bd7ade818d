// zod does not promise its compiler. It is read from the namespace, so that the package loads without it.
import * as z from 'zod'
import * as core from 'zod/v4/core'

let isSound: boolean | undefined

/** zod's `compileFn`. It throws, and callers then use the interpreter, unless its code refuses values as we expect. */
export const compileFn: typeof core.compileFn = (schema) => {
  if (!(isSound ??= passesTrial())) throw new Error("zod's compiler has changed.")
  return core.compileFn(schema)
}

function passesTrial(): boolean {
  const code = z
    .string()
    .trim()
    .check(z.stringFormat('code', (text) => text === 'a'))
  const read = core.compileFn(z.object({ codes: z.array(code).max(1) }))
  const bad = [1, {}, { codes: [1] }, { codes: ['b'] }, { codes: ['a', 'a'] }]
  const refusals = [core.compileFn(code)('b'), ...bad.map((value) => read(value))]
  const isTrimmed = JSON.stringify(read({ codes: [' a'], more: 1 })) === '{"codes":["a"]}'
  return isTrimmed && refusals.every((refusal) => refusal === z.INVALID)
}
