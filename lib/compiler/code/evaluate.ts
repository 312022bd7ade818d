import * as z from 'zod'
import * as derive from '../../generated/index.js'
import type { Reference } from '../source/references.js'
import { referencesIn, type Code, type Constant } from './code.js'

const libraries = { z, derive }

/** Makes the function that gives an expression's value, as the printed file would have it. */
export function evaluator(values: ReadonlyMap<Reference, unknown>): (code: Code) => unknown {
  const constants = new Map<Constant, unknown>()
  // zod is slow to build a schema, and one serves for all the uses of an expression.
  const results = new Map<Code, unknown>()
  return function evaluate(code: Code): unknown {
    switch (code.kind) {
      case 'literal':
        return code.value
      case 'list':
        return code.items.map(evaluate)
      case 'object':
        return Object.fromEntries(code.fields.map(([name, value]) => [name, evaluate(value)]))
      case 'library':
        return libraries[code.name]
      case 'call': {
        if (!results.has(code)) {
          const target = evaluate(code.target) as Record<string, (...args: unknown[]) => unknown>
          results.set(code, target[code.method]!(...code.args.map(evaluate)))
        }
        return results.get(code)
      }
      case 'import':
        return values.get(code.reference)
      case 'constant':
        if (!constants.has(code.constant)) constants.set(code.constant, evaluate(code.constant.code))
        return constants.get(code.constant)
      case 'thunk':
        return () => evaluate(code.result)
      case 'dispensable':
        return referencesIn([code.code], true).every((reference) => values.has(reference))
          ? evaluate(code.code)
          : undefined
    }
  }
}
