// `Group | GroupWithMembers` must not take a group with one bad member for a plain `Group`, and drop the members. To
// tell a broken rule from a value of another type, an option with rules gets a twin that checks its type alone.
import * as z from 'zod'
import type { $ZodType } from 'zod/v4/core'
import { checkDefOf, checksOf } from '../checks.js'
import { isCheckIn } from '../kinds.js'
import { isOverlappingUnion } from '../overlapping-union.js'
import { rewriter, withChildren, withDef, type Rewrite } from '../rewrite.js'
import { childrenOf, contains, defOf, isPreprocess, type DefOf, type Side } from '../structure.js'
import { isTemplateFormat } from '../templates/template-format.js'

/** A union whose `options` end with the twins, so that whatever walks a schema takes them along. */
interface TwinnedDef extends DefOf<'union'> {
  /** For each of the union's own options, the index of its twin if it has one. */
  readonly twins?: readonly (number | undefined)[]
}

const BARE = { string: z.string(), number: z.number(), bigint: z.bigint() }

/** The schema with twins in its overlapping unions. `side` is that of the values which it will be given. */
export function withTypeTwins(root: $ZodType, side: Side): $ZodType {
  const needsTwins = (schema: $ZodType): boolean =>
    isOverlappingUnion(defOf(schema)) && childrenOf(schema).some(holdsRules)
  if (!contains(root, needsTwins)) return root
  const twinOf = rewriter((schema, rewrite) => withoutRules(schema, side, rewrite))
  return rewriter((schema, rewrite) => {
    if (!contains(schema, needsTwins)) return schema
    if (!needsTwins(schema)) return withChildren(schema, rewrite)
    const options = childrenOf(schema).map(rewrite)
    const twins = childrenOf(schema).map((option) =>
      holdsRules(option) ? options.push(twinOf(option)) - 1 : undefined,
    )
    return withDef(schema, { options, twins })
  })(root)
}

/** A union's options, less the twins. */
export function ownOptionsOf({ options, twins }: TwinnedDef): readonly $ZodType[] {
  return options.slice(0, twins?.length)
}

/** The index among `def.options` of the twin of the option at `index`. */
export function twinIndexOf(def: TwinnedDef, index: number): number | undefined {
  return def.twins?.[index]
}

function holdsRules(schema: $ZodType): boolean {
  return contains(schema, (part) => !isAllType(part) && hasRules(part))
}

function hasRules(schema: $ZodType): boolean {
  const rules = checksOf(schema).filter((check) => !isCheckIn(checkDefOf(check), 'metadata'))
  return rules.length > Number(isTemplateFormat(schema)) || defOf(schema).type === 'transform'
}

/** Where a schema of this kind has checks, they stand for a type, such as `object`, or convert a value. */
function isAllType(schema: $ZodType): boolean {
  const { type } = defOf(schema)
  return type === 'unknown' || type === 'custom'
}

function withoutRules(schema: $ZodType, side: Side, rewrite: Rewrite): $ZodType {
  if (!holdsRules(schema)) return schema
  const def = defOf(schema)
  if (Object.hasOwn(BARE, def.type) && !isTemplateFormat(schema)) return BARE[def.type as keyof typeof BARE]
  if (def.type === 'pipe' && side === 'input' && !isPreprocess(def)) return rewrite(def.in)
  return withDef(withChildren(schema, rewrite), { checks: [] })
}
