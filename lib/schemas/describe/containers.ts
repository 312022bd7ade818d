import type * as core from 'zod/v4/core'
import { checkDefOf, checksOf } from '../checks.js'
import { childrenOf, defOf, kindOf, typesOf, valuesOf } from '../structure.js'
import { trailingCountOf } from '../trailing-items.js'
import { sizeOf, statedChecksOf } from './checks.js'
import { mayBeAbsent } from './fields.js'
import { anyOf, isOnly, orNull, type Direction, type JsonSchema } from './json-schema.js'

/** Describes the parts of a schema, in one direction. */
export interface Describer {
  readonly direction: Direction
  readonly describe: (schema: core.$ZodType) => JsonSchema
}

/** An object. One that drops unknown keys stays open, so that it reads the same in both directions. */
export function objectSchema(
  { shape, catchall }: Pick<core.$ZodObjectDef, 'shape' | 'catchall'>,
  { direction, describe }: Describer,
): JsonSchema {
  const fields = Object.entries(shape)
  const required = fields.filter(([, field]) => !mayBeAbsent(field, direction)).map(([name]) => name)
  return {
    type: 'object',
    properties: Object.fromEntries(fields.map(([name, field]) => [name, describe(field)])),
    required: required.length > 0 ? required : undefined,
    additionalProperties: catchall && (kindOf(catchall) === 'never' ? false : describe(catchall)),
  }
}

/** A record. With a fixed set of keys it is an object. */
export function recordSchema(def: core.$ZodRecordDef, describer: Describer): JsonSchema {
  const { keyType, valueType } = def
  const isLoose = def.mode === 'loose'
  const listed = valuesOf(keyType)
  if (listed) {
    const shape = Object.fromEntries([...listed].map((key) => [String(key), valueType]))
    const { required, ...object } = objectSchema({ shape }, describer)
    const isPartial = (def as { partial?: boolean }).partial
    return {
      ...object,
      required: isPartial ? undefined : required,
      additionalProperties: isLoose && undefined,
    }
  }
  const value = describer.describe(valueType)
  const key = keySchema(keyType, describer)
  if (isOnly('type', key)) return { type: 'object', additionalProperties: value }
  if (!isLoose) return { type: 'object', propertyNames: key, additionalProperties: value }
  // A key that matches the pattern but breaks another rule keeps any value.
  const isOnlyPattern = describer.direction === 'input' || checksOf(keyType).length <= 1
  return {
    type: 'object',
    patternProperties:
      typeof key.pattern === 'string' && isOnlyPattern ? { [key.pattern]: value } : undefined,
  }
}

/** A key is always text, even where its schema takes numbers. */
function keySchema(keyType: core.$ZodType, { direction, describe }: Describer): JsonSchema {
  const types = typesOf(keyType, 'input')
  if (!types.includes('number')) return describe(keyType)
  const isWhole = checksOf(keyType).some((check) =>
    (checkDefOf(check) as { format?: string }).format?.includes('int'),
  )
  const fraction = direction === 'input' ? '(?:\\.\\d*[1-9])?' : '(?:\\.\\d+)?(?:e[+-]\\d+)?'
  const number = { pattern: `^-?(?:0|[1-9]\\d*)${isWhole ? '' : fraction}$` }
  return types.every((type) => type === 'number') ? number : { anyOf: [number, describe(keyType)] }
}

/** A list. */
export function arraySchema(schema: core.$ZodArray, describer: Describer): JsonSchema {
  const { least, most } = sizeOf(statedChecksOf(schema, describer.direction))
  return {
    type: 'array',
    items: itemSchema(schema._zod.def.element, describer),
    minItems: least,
    maxItems: most,
  }
}

/** A list with a schema for each position. */
export function tupleSchema(def: core.$ZodTupleDef, describer: Describer): JsonSchema {
  const { items, rest } = def
  const prefixItems = items.map((item) => itemSchema(item, describer))
  // JSON Schema cannot count from the end of a list, so the trailing items are described along with the rest.
  const trailing = prefixItems.splice(items.length - trailingCountOf(def))
  return {
    type: 'array',
    prefixItems: prefixItems.length > 0 ? prefixItems : undefined,
    // With no rest this adds no rule, but Swagger UI makes its example from it.
    items: rest ? anyOf([itemSchema(rest, describer), ...trailing]) : anyOf(prefixItems),
    minItems: items.findLastIndex((item) => !mayBeAbsent(item, describer.direction)) + 1,
    maxItems: rest ? undefined : items.length,
  }
}

/** A union. OpenAPI allows a discriminator only between components, by a required string. */
export function unionSchema(def: core.$ZodUnionDef, { direction, describe }: Describer): JsonSchema {
  const options = def.options.map(describe)
  if (def.inclusive !== false) return anyOf(options)
  const { discriminator: propertyName } = def as Partial<core.$ZodDiscriminatedUnionDef>
  // Once trimmed, a value of one option of a `z.xor()` may fit another too.
  if (propertyName === undefined && direction === 'output') return anyOf(options)
  const tags = def.options.map(
    (option, at) => options[at]!.$ref && propertyName && tagsOf(option, propertyName),
  )
  if (!tags.every((values) => Array.isArray(values))) return { oneOf: options }
  const mapping = tags.flatMap((values, at) => values.map((tag: string) => [tag, options[at]!.$ref] as const))
  return { oneOf: options, discriminator: { propertyName, mapping: Object.fromEntries(mapping) } }
}

/** An intersection. zod allows the keys of all its members, but under `allOf` a strict member would refuse the others'. */
export function intersectionSchema(def: core.$ZodIntersectionDef, describer: Describer): JsonSchema {
  const members = membersOf(def)
  const objects = members.map(defOf).filter((member) => member.type === 'object')
  const strict = objects.filter(({ catchall }) => catchall?._zod.def.type === 'never')
  const allOf = members.map((member) => openSchema(member, describer))
  if (strict.length < members.length) return { allOf }
  return { allOf, propertyNames: { enum: [...new Set(objects.flatMap(({ shape }) => Object.keys(shape)))] } }
}

/** A member of an intersection, described so that it allows the keys of the others. */
function openSchema(member: core.$ZodType, describer: Describer): JsonSchema {
  const def = defOf(member)
  if (!bansKeys(member)) return describer.describe(member)
  if (def.type === 'object') return objectSchema({ shape: def.shape }, describer)
  if (def.type === 'record') return recordSchema({ ...def, mode: 'loose' }, describer)
  return anyOf(childrenOf(member).map((option) => openSchema(option, describer)))
}

function bansKeys(schema: core.$ZodType): boolean {
  const def = defOf(schema)
  if (def.type === 'object') return def.catchall?._zod.def.type === 'never'
  if (def.type === 'union') return def.options.some(bansKeys)
  if (def.type !== 'record' || def.mode === 'loose') return false
  return kindOf(def.keyType) !== 'string' || checksOf(def.keyType).length > 0
}

function membersOf({ left, right }: core.$ZodIntersectionDef): core.$ZodType[] {
  return [left, right].flatMap((side) => {
    const def = defOf(side)
    return def.type === 'intersection' ? membersOf(def) : [side]
  })
}

function tagsOf(option: core.$ZodType, key: string): string[] | undefined {
  const def = defOf(option)
  const tag = def.type === 'object' ? def.shape[key] : undefined
  if (tag?._zod.def.type !== 'literal' && tag?._zod.def.type !== 'enum') return undefined
  const values = [...valuesOf(tag)!]
  return values.every((value) => typeof value === 'string') ? values : undefined
}

/** JSON writes `undefined` in a list as null. */
function itemSchema(item: core.$ZodType, { direction, describe }: Describer): JsonSchema {
  return direction === 'output' && mayBeAbsent(item, direction) ? orNull(describe(item)) : describe(item)
}
