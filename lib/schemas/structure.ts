// How zod schemas are put together. Nothing here runs a refinement or a transform.
import type { $ZodLazy, $ZodType, util } from 'zod/v4/core'
import { isKindIn, type Def, type DefOf, type Kind } from './kinds.js'

export type { Def, DefOf }

/** The side of a schema that is meant: what a client sends, or what a handler holds. */
export type Side = 'input' | 'output'

const none: readonly $ZodType[] = []

/** The schema's definition. */
export function defOf(schema: $ZodType): Def {
  return schema._zod.def as Def
}

/** The schema's kind, such as `object` or `optional`. */
export function kindOf(schema: $ZodType): Kind {
  return defOf(schema).type
}

/** Whether a pipe is a codec, which can also run backwards. */
export function isCodec(def: DefOf<'pipe'>): boolean {
  return def.reverseTransform !== undefined
}

/** Whether a pipe's first half takes anything, as in `z.preprocess`, so that the second says what to send. */
export function isPreprocess(def: DefOf<'pipe'>): boolean {
  const { type } = def.in._zod.def
  return !isCodec(def) && (type === 'transform' || type === 'unknown' || type === 'any')
}

/** The schema inside `.optional()`, `.default()`, `z.lazy()` and the like. */
export function wrappedBy(schema: $ZodType): $ZodType | undefined {
  const def = defOf(schema)
  if (!isKindIn(def, 'wrapper')) return undefined
  return def.type === 'lazy' ? (schema as $ZodLazy)._zod.innerType : def.innerType
}

/** Every value that a schema takes, if it lists them, as an enum or a literal does. */
export function valuesOf(schema: $ZodType): ReadonlySet<util.Primitive> | undefined {
  return schema._zod.values
}

/** The values of a tag that select this option of a discriminated union. */
export function tagValuesOf(option: $ZodType, tag: string): ReadonlySet<unknown> | undefined {
  return option._zod.propValues?.[tag]
}

/** The formats that a schema asks for itself, such as `email` or `regex`. */
export function formatsOf(schema: $ZodType): string[] {
  const rules = [schema, ...(schema._zod.def.checks ?? [])]
  return rules.flatMap((rule) => (rule._zod.def as { format?: string }).format ?? [])
}

/** The class that `z.instanceof` asks for. `.refine()` makes a copy that has it only through its parent. */
export function classOf({ _zod: { bag, parent } }: $ZodType): unknown {
  return bag.Class ?? (parent && classOf(parent))
}

/** The schemas directly inside one. */
export function childrenOf(schema: $ZodType): readonly $ZodType[] {
  const def = defOf(schema)
  if (isKindIn(def, 'leaf')) return none
  if (isKindIn(def, 'wrapper')) return [wrappedBy(schema)!]
  switch (def.type) {
    case 'object':
      return def.catchall ? [...Object.values(def.shape), def.catchall] : Object.values(def.shape)
    case 'array':
      return [def.element]
    case 'tuple':
      return def.rest ? [...def.items, def.rest] : def.items
    case 'record':
    case 'map':
      return [def.keyType, def.valueType]
    case 'set':
      return [def.valueType]
    case 'union':
      return def.options
    case 'intersection':
      return [def.left, def.right]
    case 'pipe':
      return [def.in, def.out]
    default:
      def satisfies never
      return none
  }
}

/** Whether the schema, or one at any depth inside it, passes `test`. */
export function contains(schema: $ZodType, test: (schema: $ZodType) => boolean): boolean {
  for (const part of partsOf(schema)) if (test(part)) return true
  return false
}

/** The schema, and every one at any depth inside it, each once. `inside` gives the children to follow. */
export function* partsOf(schema: $ZodType, inside = childrenOf): Generator<$ZodType> {
  const parts = new Set([schema])
  for (const part of parts) {
    yield part
    for (const child of inside(part)) parts.add(child)
  }
}

/** The schemas that may apply to the value itself, found by looking inside wrappers, unions, intersections and pipes. */
export function formsOf(schema: $ZodType, side: Side): $ZodType[] {
  const forms: $ZodType[] = []
  const found = new Set([schema])
  for (const next of found) {
    const def = defOf(next)
    if (def.type === 'pipe') found.add(side === 'output' || isPreprocess(def) ? def.out : def.in)
    else if (def.type === 'union' || def.type === 'intersection' || wrappedBy(next)) {
      for (const child of childrenOf(next)) found.add(child)
    } else forms.push(next)
  }
  return forms
}

/** The kinds of value that a schema takes or gives. A literal or an enum counts as the `typeof` of its values. */
export function typesOf(schema: $ZodType, side: Side): string[] {
  return formsOf(schema, side).flatMap((form) => {
    const { type } = defOf(form)
    const { values } = form._zod
    if (values) return [...values].filter((value) => value != null).map((value) => typeof value)
    return type === 'template_literal' ? 'string' : type
  })
}

/** The names and schemas of the members of every object that a schema takes. */
export function membersOf(schema: $ZodType): [string, $ZodType][] {
  return formsOf(schema, 'input')
    .map(defOf)
    .flatMap((def) => (def.type === 'object' ? Object.entries(def.shape) : []))
}
