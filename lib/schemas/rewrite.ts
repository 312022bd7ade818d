// Makes variants of a user's schema, which itself is never changed.
import { $ZodLazy, util, type $ZodType, type ParsePayload } from 'zod/v4/core'
import { isKindIn, type KindIn } from './kinds.js'
import { childrenOf, defOf, wrappedBy } from './structure.js'

/** Gives the schema to use in place of another. */
export type Rewrite = (schema: $ZodType) => $ZodType

/** How zod runs a schema. */
export type Run = $ZodType['_zod']['run']

/** What running a schema gives. */
export type Outcome = ParsePayload | Promise<ParsePayload>

/** Goes on from an outcome, at once unless it is a promise. */
export function after(outcome: Outcome, next: (payload: ParsePayload) => Outcome): Outcome {
  return outcome instanceof Promise ? outcome.then(next) : next(outcome)
}

/** Makes the schema that stands for one inside itself. `rewritten` may be called once the rewriting has ended. */
export type CloseCycle = (original: $ZodType, rewritten: () => $ZodType) => $ZodType

/** Applies `rule` once to each schema that it reaches through `rewrite`, and closes cycles. */
export function rewriter(
  rule: (schema: $ZodType, rewrite: Rewrite) => $ZodType,
  closeCycle: CloseCycle = (_, getter) => new $ZodLazy({ type: 'lazy', getter }),
): Rewrite {
  const done = new Map<$ZodType, $ZodType | undefined>()
  return function rewrite(schema) {
    if (done.has(schema)) return done.get(schema) ?? closeCycle(schema, () => done.get(schema)!)
    done.set(schema, undefined)
    const rewritten = rule(schema, rewrite)
    done.set(schema, rewritten)
    return rewritten
  }
}

/** A copy with some of its definition replaced. */
export function withDef(schema: $ZodType, changes: object): $ZodType {
  // Merged by descriptor, since a default value is a getter that must run for each parse.
  return util.clone(schema, util.mergeDefs(schema._zod.def, changes))
}

/** A schema that looks the same to its parents, and runs differently. */
export function withRun(schema: $ZodType, run: Run): $ZodType {
  return Object.create(schema, { _zod: { value: Object.create(schema._zod, { run: { value: run } }) } })
}

/** A copy that parses in its own way, and then applies its checks as before. */
export function withParse(schema: $ZodType, parse: Run): $ZodType {
  const copy = withDef(schema, {})
  copy._zod.parse = parse
  if (!schema._zod.def.checks?.length) copy._zod.run = parse
  return copy
}

/** The schema with each direct child rewritten. */
export function withChildren(schema: $ZodType, rewrite: Rewrite): $ZodType {
  const def = defOf(schema)
  if (childrenOf(schema).length === 0 || isKindIn(def, 'leaf')) return schema
  switch (def.type) {
    case 'object': {
      const fields = Object.entries(def.shape).map(([key, field]) => [key, rewrite(field)])
      const catchall = def.catchall && rewrite(def.catchall)
      return withDef(schema, { shape: Object.fromEntries(fields), catchall })
    }
    case 'array':
      return withDef(schema, { element: rewrite(def.element) })
    case 'tuple':
      return withDef(schema, { items: def.items.map(rewrite), rest: def.rest && rewrite(def.rest) })
    case 'set':
      return withDef(schema, { valueType: rewrite(def.valueType) })
    case 'record':
    case 'map':
      return withDef(schema, { keyType: rewrite(def.keyType), valueType: rewrite(def.valueType) })
    case 'union':
      return withDef(schema, { options: def.options.map(rewrite) })
    case 'intersection':
      return withDef(schema, { left: rewrite(def.left), right: rewrite(def.right) })
    case 'pipe':
      return withDef(schema, { in: rewrite(def.in), out: rewrite(def.out) })
    case 'lazy': {
      const inner = rewrite(wrappedBy(schema)!)
      // zod keeps the getter's result in the definition, which the copy would inherit.
      return def.checks?.length ? withDef(schema, { getter: () => inner, _cachedInner: undefined }) : inner
    }
    default:
      def.type satisfies KindIn<'wrapper'>
      return withDef(schema, { innerType: rewrite(wrappedBy(schema)!) })
  }
}
