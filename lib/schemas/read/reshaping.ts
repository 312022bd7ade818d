// What a transform returns says nothing about which members were dropped. So where unknown members are refused,
// the interpreter compares a value with its reading just before the app's code gets that, and notes the outcome.
import * as z from 'zod'
import type { $ZodType, ParseContextInternal } from 'zod/v4/core'
import { checkDefOf, checksOf } from '../checks.js'
import { isObject } from '../fields.js'
import { after, rewriter, withChildren, withDef, withRun, type Rewrite } from '../rewrite.js'
import {
  childrenOf,
  contains,
  defOf,
  formsOf,
  isCodec,
  isPreprocess,
  kindOf,
  type DefOf,
} from '../structure.js'
import { isConverter } from './converted.js'
import { droppedFrom, type Reshaped } from './dropped-members.js'

/** One parse. */
export interface ReshapingContext extends ParseContextInternal {
  reshaped?: Reshaped
  /** What the first half of a pipe, or the schema inside a `.catch()`, made of each object. */
  halfway?: Map<object, { readonly value: unknown; readonly dropped: ReturnType<typeof droppedFrom> }>
}

/** Gives a schema with its children guarded by `rewrite`. */
export type Guard = (schema: $ZodType, rewrite: Rewrite) => $ZodType

/** The same schema, in which only pipes and `.catch()` change the keys of an object. */
export function reshapingInPipes(root: $ZodType): $ZodType {
  const isAffected = (schema: $ZodType): boolean => overwritesContainer(schema) || renamesKeys(schema)
  if (!contains(root, isAffected)) return root
  return rewriter((original, rewrite) => {
    const schema = withChildren(original, rewrite)
    if (!isAffected(original)) return schema
    const { checks } = defOf(schema)
    const [first, second] = renamesKeys(original)
      ? [withDef(schema, { keyType: z.string(), checks: [] }), withDef(schema, { valueType: z.unknown() })]
      : [withDef(schema, { checks: [] }), withDef(z.unknown(), { checks })]
    const unchanged = z.transform((value) => value)
    return z.pipe(z.pipe(first, unchanged), second)
  })(root)
}

function overwritesContainer(schema: $ZodType): boolean {
  return overwrites(schema) && childrenOf(schema).length > 0
}

function renamesKeys(schema: $ZodType): boolean {
  const def = defOf(schema)
  if (def.type !== 'record' || def.mode === 'loose') return false
  return contains(def.keyType, (part) => overwrites(part) || isTransform(part))
}

function overwrites(schema: $ZodType): boolean {
  return !isConverter(schema) && checksOf(schema).some((check) => checkDefOf(check).check === 'overwrite')
}

function isTransform(schema: $ZodType): boolean {
  const def = defOf(schema)
  return def.type === 'transform' || (def.type === 'pipe' && isCodec(def))
}

function transformsHalfway(def: DefOf<'pipe'>): boolean {
  return isCodec(def) || [...formsOf(def.in, 'output'), def.out].some((form) => kindOf(form) === 'transform')
}

/** Guards a schema as `guard` does. One that may reshape an object also notes what was dropped from it. */
export function notingDrops(guard: Guard): Guard {
  return (schema, rewrite) => {
    const def = defOf(schema)
    const reshapes =
      def.type === 'catch' || (def.type === 'pipe' && (isPreprocess(def) || contains(schema, isTransform)))
    if (!reshapes) return guard(schema, rewrite)
    // After a preprocess, the members that count are those of the value that it made. After a transform, none do.
    const firstCounts = def.type === 'catch' || !isPreprocess(def)
    const secondCounts = def.type === 'pipe' && (isPreprocess(def) || !transformsHalfway(def))
    const [first] = childrenOf(schema)
    const notingFirst = whenRead(rewrite(first!), (given, value, context) => {
      const dropped = firstCounts ? droppedFrom(given, value, context.reshaped) : undefined
      ;(context.halfway ??= new Map()).set(given, { value, dropped })
    })
    const guarded = guard(schema, (child) => (child === first ? notingFirst : rewrite(child)))
    return whenRead(guarded, (given, result, context) => {
      const halfway = context.halfway?.get(given)
      const reshaped: Reshaped = (context.reshaped ??= new Map())
      const later = secondCounts ? droppedFrom(halfway?.value, result, reshaped) : undefined
      const dropped = later ? [...(halfway?.dropped ?? []), ...later] : halfway?.dropped
      reshaped.set(given, [...(reshaped.get(given) ?? []), { result, dropped }])
    })
  }
}

/** A schema that calls `note` once it has read an object or a list, whether or not that fits. */
function whenRead(
  schema: $ZodType,
  note: (given: object, result: unknown, context: ReshapingContext) => void,
): $ZodType {
  return withRun(schema, (payload, context) => {
    const given: unknown = payload.value
    if (!isObject(given)) return schema._zod.run(payload, context)
    return after(schema._zod.run(payload, context), (result) => {
      note(given, result.value, context)
      return result
    })
  })
}
