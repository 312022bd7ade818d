import { safeEncode, type $ZodType } from 'zod/v4/core'
import { fixedDefaultOf } from '../fixed-default.js'
import { contains, kindOf, wrappedBy } from '../structure.js'
import { exemptDefaultOf } from '../write/trim-defaults.js'
import { createTrimmers } from '../write/trimmer.js'
import type { Describer } from './containers.js'
import { anyOf, type JsonSchema } from './json-schema.js'
import { literalSchema, onTheWire } from './literals.js'

/**
 * A `.default()`, `.prefault()` or `.catch()`. A value that breaks the rules, as in `z.url().default('')`, is one
 * more thing that a response may hold, and nothing that a client may send.
 */
export function defaultedSchema(schema: $ZodType, { direction, describe }: Describer): JsonSchema {
  const inner = describe(wrappedBy(schema)!)
  if (direction === 'input' && kindOf(schema) === 'catch') return inner
  const exempt = onTheWire(exemptDefaultOf(schema, createTrimmers(schema)))
  if (direction === 'input')
    return exempt === undefined ? { ...inner, default: sentDefaultOf(schema) } : inner
  if (exempt === undefined) return inner
  const { description, ...rules } = inner
  const constant = typeof exempt === 'object' && exempt !== null ? { const: exempt } : literalSchema([exempt])
  return { ...anyOf([rules, constant]), description }
}

/** What a client could send to get the default, if that is known and always the same. */
function sentDefaultOf(schema: $ZodType): unknown {
  const [value, inner] = [fixedDefaultOf(schema), wrappedBy(schema)!]
  if (value === undefined) return undefined
  // A default is a value after conversion, and a prefault one before it.
  const isConverted = kindOf(schema) === 'default' && contains(inner, (part) => kindOf(part) === 'pipe')
  try {
    return onTheWire(isConverted ? safeEncode(inner, value).data : value)
  } catch {
    // A one-way transform has no way back.
    return undefined
  }
}
