// JSON parsing has already rounded 9007199254740993. A bigint refuses it for that, but in `number | bigint` the
// number would then take it, in the very place where the type promises to keep every digit.
import type { $ZodType } from 'zod/v4/core'
import { ownRefinement } from '../checks.js'
import { rewriter, withChildren, withDef, type Rewrite } from '../rewrite.js'
import { childrenOf, contains, defOf, partsOf } from '../structure.js'

const isExact = ownRefinement(
  (value) => Math.abs(value as number) <= Number.MAX_SAFE_INTEGER,
  'Too large for a JSON number, which would be rounded. Send its digits in a string, such as "9007199254740993"',
)

/** Stands for the value itself among the names of members. */
const ITSELF = ''

/** The schema, refusing a number that may have been rounded wherever another option of a union takes a bigint. */
export function withExactNumbers(root: $ZodType): $ZodType {
  if (!contains(root, (schema) => takes('bigint', schema))) return root
  const mixed = new Map([...partsOf(root)].map((schema) => [schema, mixedNamesOf(schema)]))
  const names = new Set([...mixed.values()].flat())
  if (names.size === 0) return root

  const rewriterFor = (isMixed: boolean): Rewrite =>
    rewriter((schema, rewrite) => {
      const def = defOf(schema)
      if (def.type === 'number' && isMixed)
        return withDef(schema, { checks: [...(def.checks ?? []), isExact] })
      if (def.type !== 'object')
        return withChildren(schema, mixed.get(schema)!.includes(ITSELF) ? exact : rewrite)
      const fields = Object.entries(def.shape).map(([name, field]) => [
        name,
        (names.has(name) ? exact : plain)(field),
      ])
      return withDef(schema, {
        shape: Object.fromEntries(fields),
        catchall: def.catchall && rewrite(def.catchall),
      })
    })
  const [plain, exact] = [rewriterFor(false), rewriterFor(true)]
  return plain(root)
}

/** The names under which one option of a union takes a number and another a bigint. */
function mixedNamesOf(schema: $ZodType): string[] {
  const def = defOf(schema)
  if (def.type !== 'union' || 'discriminator' in def) return []
  const bigints = def.options.map((option) => namesOf('bigint', option))
  return def.options.flatMap((option, index) =>
    [...namesOf('number', option)].filter((name) =>
      bigints.some((names, at) => at !== index && names.has(name)),
    ),
  )
}

/** The names of the members that hold values of a type, at any depth. */
function namesOf(type: 'number' | 'bigint', root: $ZodType): Set<string> {
  const seen = new Map<string, Set<$ZodType>>()
  const names = new Set<string>()
  function visit(name: string, schema: $ZodType): void {
    const visited = seen.get(name) ?? seen.set(name, new Set()).get(name)!
    if (visited.has(schema)) return
    visited.add(schema)
    const def = defOf(schema)
    if (takes(type, schema)) names.add(name)
    if (def.type === 'object') for (const [key, field] of Object.entries(def.shape)) visit(key, field)
    else for (const child of childrenOf(schema)) visit(name, child)
  }
  visit(ITSELF, root)
  return names
}

function takes(type: 'number' | 'bigint', schema: $ZodType): boolean {
  const def = defOf(schema)
  return def.type === 'literal' ? def.values.some((value) => typeof value === type) : def.type === type
}
