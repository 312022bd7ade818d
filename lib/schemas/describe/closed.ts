// Describes a body whose unknown members are refused. An object that stands alone gets `additionalProperties: false`.
// The options of an overlapping union, and the sides of an intersection, each allow the members of the others, so
// they stay open, and `unevaluatedProperties: false` around them refuses what none of the fitting ones declares.
import type { $ZodType } from 'zod/v4/core'
import { isOverlappingUnion } from '../overlapping-union.js'
import { childrenOf, contains, defOf, formsOf, kindOf, valuesOf, wrappedBy, type Def } from '../structure.js'
import { objectSchema, recordSchema, type Describer } from './containers.js'
import { anyOf, type JsonSchema } from './json-schema.js'
import { wireSchema } from './wire-schema.js'

/** One level of a schema whose unknown members are refused. `closed` describes its parts likewise, and `open` as usual. */
export function closedSchema(schema: $ZodType, closed: Describer, open: Describer): JsonSchema {
  const def = defOf(schema)
  if (def.type === 'object' && !def.catchall)
    return { ...wireSchema(schema, closed), additionalProperties: false }
  if (def.type !== 'intersection' && !isOverlappingUnion(def)) return wireSchema(schema, closed)

  const forms = formsOf(schema, 'input')
  if (forms.some(keepsAnything)) return wireSchema(schema, open)

  /** A part is closed unless another form has a say in the same value, and so may know more of its members. */
  function partsOf(form: $ZodType): Describer {
    const isContested = (part: $ZodType, key: string | undefined): boolean =>
      forms.some(
        (other) =>
          other !== form &&
          partsAt(other, form, key).some((rival) => rival !== part && mayHoldMembers(rival)),
      )
    const own = defOf(form)
    const keysOf = (part: $ZodType): (string | undefined)[] => {
      const keys =
        own.type === 'object' ? Object.keys(own.shape).filter((key) => own.shape[key] === part) : []
      return keys.length > 0 ? keys : [undefined]
    }
    return {
      direction: 'input',
      describe: (part) => (keysOf(part).some((key) => isContested(part, key)) ? open : closed).describe(part),
    }
  }

  /** An option or a side, open at its own level. */
  function halfOpen(part: $ZodType, isSide: boolean, outer: readonly $ZodType[]): JsonSchema {
    const partDef = defOf(part)
    const inside = (inner: $ZodType): JsonSchema =>
      halfOpen(inner, isSide || partDef.type === 'intersection', [...outer, part])
    if (outer.includes(part) || (!isSide && !hasInnerObjects(part))) return open.describe(part)
    if (partDef.type === 'intersection') return { allOf: childrenOf(part).map(inside) }
    if (partDef.type === 'union') return anyOf(partDef.options.map(inside))
    if (partDef.type === 'pipe' || wrappedBy(part))
      return wireSchema(part, { direction: 'input', describe: inside })
    // In an intersection, what one side refuses as unknown the other may declare.
    if (isSide && partDef.type === 'record' && !valuesOf(partDef.keyType))
      return recordSchema({ ...partDef, mode: 'loose' }, partsOf(part))
    if (isSide && partDef.type === 'object' && partDef.catchall && kindOf(partDef.catchall) === 'never')
      return objectSchema({ shape: partDef.shape }, partsOf(part))
    return wireSchema(part, partsOf(part))
  }

  const described =
    def.type === 'union'
      ? anyOf(def.options.map((option) => halfOpen(option, false, [])))
      : halfOpen(schema, true, [])
  return forms.some((form) => kindOf(form) === 'object')
    ? { ...described, unevaluatedProperties: false }
    : described
}

function keepsAnything(form: $ZodType): boolean {
  const def = defOf(form)
  return ['any', 'unknown', 'custom'].includes(def.type) || (def.type === 'record' && def.mode === 'loose')
}

function mayHoldMembers(schema: $ZodType): boolean {
  return contains(
    schema,
    (part) => keepsAnything(part) || kindOf(part) === 'object' || kindOf(part) === 'record',
  )
}

function hasInnerObjects(schema: $ZodType): boolean {
  return formsOf(schema, 'input').flatMap(childrenOf).some(mayHoldMembers)
}

/** The parts of `other` that may read what `form` has under `key`, or with no key, as its items or other members. */
function partsAt(other: $ZodType, form: $ZodType, key: string | undefined): readonly $ZodType[] {
  const def = defOf(other)
  if (isList(def) !== isList(defOf(form))) return []
  if (def.type !== 'object' || key === undefined) return childrenOf(other)
  return [(Object.hasOwn(def.shape, key) ? def.shape[key] : def.catchall) ?? []].flat()
}

function isList({ type }: Def): boolean {
  return type === 'array' || type === 'tuple'
}
