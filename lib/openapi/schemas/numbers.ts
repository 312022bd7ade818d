import { registry, toJSONSchema, util, type $ZodType } from 'zod/v4/core'
import { checksOf } from './checks.js'
import type { JsonSchema } from './json-schema.js'

const FORMATS: Readonly<Record<string, string>> = { int32: 'int32', float32: 'float', float64: 'double' }

/** A number, less the bounds that its format implies. */
export function numberSchema(schema: $ZodType): JsonSchema {
  const { $schema: _, ...json } = toJSONSchema(schema, { metadata: registry(), unrepresentable: 'any' })
  const name = checksOf(schema).findLast((def) => def.check === 'number_format')?.format
  const format = name && FORMATS[name]
  if (!name || !format) return withoutImpliedBounds(json as JsonSchema)
  return withoutImpliedBounds({ ...(json as JsonSchema), format }, util.NUMBER_FORMAT_RANGES[name])
}

/** Drops bounds that hold for every number of a kind. Swagger UI would offer them as example values. */
export function withoutImpliedBounds(
  { minimum, maximum, ...rest }: JsonSchema,
  [least, most]: readonly number[] = [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER],
): JsonSchema {
  return {
    ...rest,
    minimum: minimum === least ? undefined : minimum,
    maximum: maximum === most ? undefined : maximum,
  }
}

/** A bigint travels as digits. JSON Schema has no bounds for those, so all but the sign are put in words. */
export function bigintSchema(schema: $ZodType): JsonSchema {
  let least: bigint | undefined
  let most: bigint | undefined
  let format: string | undefined
  for (const def of checksOf(schema)) {
    if (def.check === 'greater_than') least = BigInt(def.value as bigint) + (def.inclusive ? 0n : 1n)
    if (def.check === 'less_than') most = BigInt(def.value as bigint) - (def.inclusive ? 0n : 1n)
    if (def.check === 'bigint_format') format = def.format
  }
  if (format === 'uint64') least ??= 0n
  const pattern = least === undefined || least < 0n ? '^-?\\d+$' : least === 0n ? '^\\d+$' : '^[1-9]\\d*$'
  const bounds = [
    least !== undefined && least !== 0n && least !== 1n && `at least ${least}`,
    most !== undefined && `at most ${most}`,
  ].filter(Boolean)
  const example = least !== undefined && least > 1n ? least : most !== undefined && most < 1n ? most : 1n
  const description = bounds.length > 0 ? `A whole number, ${bounds.join(' and ')}.` : undefined
  return { type: 'string', format, pattern, description, examples: [String(example)] }
}
