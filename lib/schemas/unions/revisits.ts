// Two options of a union may each read the same part of a value by the same schema. Where that schema leads to such
// a union again, the work doubles at every level, unless its results are remembered. Remembering costs memory for
// each object, so it is done only there. The usual `Json` alias needs none: one option takes lists, another objects.
import type { $ZodType } from 'zod/v4/core'
import { childrenOf, contains, defOf, kindOf } from '../structure.js'
import { typeTestOf } from './quick-test.js'

const CONTAINERS = new Set(['object', 'record', 'array', 'tuple'])

/** The schemas inside `root` whose results must be remembered for its cost to stay linear. */
export function revisitedIn(root: $ZodType): ReadonlySet<$ZodType> {
  const uses = new Map([[root, 1]])
  for (const schema of uses.keys())
    for (const child of childrenOf(schema)) uses.set(child, (uses.get(child) ?? 0) + 1)

  const forks = new Set([...uses.keys()].filter(isFork))
  const underForks = new Set([...forks].flatMap(childrenOf))
  for (const schema of underForks) for (const child of childrenOf(schema)) underForks.add(child)

  const repeats = (schema: $ZodType): boolean =>
    contains(schema, (part) => forks.has(part) || childrenOf(part).includes(schema))
  return new Set([...underForks].filter((schema) => uses.get(schema)! > 1 && repeats(schema)))
}

/** Whether more than one of the schema's children may look into the same object or list. */
function isFork(schema: $ZodType): boolean {
  const def = defOf(schema)
  if (def.type !== 'union' && def.type !== 'intersection') return false
  if ('discriminator' in def && !('unionFallback' in def && def.unionFallback)) return false
  const tests = childrenOf(schema)
    .filter((child) => contains(child, (part) => CONTAINERS.has(kindOf(part))))
    .map(typeTestOf)
  return [{}, []].some((value) => tests.filter((test) => test(value)).length > 1)
}
