import * as z from 'zod'
import * as derive from '../../generated/index.js'
import type { Reference } from '../source/references.js'
import { referencesIn, type Code, type Constant } from './code.js'

const libraries = { z, derive }

/** Makes the function that gives an expression's value, as the printed file would have it. */
export function evaluator(values: ReadonlyMap<Reference, unknown>): (code: Code) => unknown {
  const constants = new Map<Constant, unknown>()
  // zod is slow to build a schema, and one `z.string()` serves as well as thousands.
  const scalars = new Map<string, unknown>()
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
        const target = evaluate(code.target) as Record<string, (...args: unknown[]) => unknown>
        if (target !== (z as object) || code.args.length > 0)
          return target[code.method]!(...code.args.map(evaluate))
        if (!scalars.has(code.method)) scalars.set(code.method, target[code.method]!())
        return scalars.get(code.method)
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
