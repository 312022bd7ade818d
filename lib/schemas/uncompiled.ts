import type { ParseContextInternal } from 'zod/v4/core'

const FALLBACK = Symbol.for('zod.compile.fallback')

/**
 * The context for a parse in which the schemas of `z.compile` and `zod/compile` use the interpreter. Their own
 * code drops the context, throws on a promise, and runs a failed refinement a second time.
 */
export function uncompiledContext(error?: ParseContextInternal['error']): ParseContextInternal {
  return { error, [FALLBACK]: true } as ParseContextInternal
}
