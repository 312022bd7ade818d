// Rewrites a schema so that it takes JSON, which has no dates and no big integers.
import type { $ZodType } from 'zod/v4/core'
import { checkDefOf, checksOf } from '../checks.js'
import { emptyFields, isFields } from '../fields.js'
import { readInstant, withFullOffset } from '../instants.js'
import { rewriter, withChildren, withDef } from '../rewrite.js'
import { readBigint, readBoolean, readNumber } from '../scalars.js'
import { contains, defOf, formsOf } from '../structure.js'
import {
  coerces,
  converted,
  withConvertedTag,
  withoutCoercion,
  type Convert,
  type UnconvertedKind,
} from './converted.js'
import { withExactNumbers } from './exact-numbers.js'
import { withWireHalf } from './wire-half.js'

/** The schema as it applies to parsed JSON: itself, unless something in it needs converting. */
export function takingJson(root: $ZodType): $ZodType {
  if (!contains(root, (schema) => isConverted(schema) || takesOffset(schema) || hasInheritedKey(schema)))
    return root
  return rewriter((schema, rewrite) => {
    const def = defOf(schema)
    switch (def.type) {
      case 'string':
      case 'number':
      case 'boolean':
      case 'date':
      case 'bigint':
      case 'literal':
        if (takesOffset(schema)) return converted(withoutCoercion(schema), toFullOffset)
        return isConverted(schema) ? converted(withoutCoercion(schema), converterOf(schema)) : schema
      case 'object': {
        const object = withChildren(schema, rewrite)
        return hasInheritedKey(schema) ? converted(object, ownFields) : object
      }
      case 'record':
        return withDef(schema, { valueType: rewrite(def.valueType) })
      case 'union': {
        // A branch that takes the value as it is goes before one that would convert it.
        const converts = (option: $ZodType): number => Number(formsOf(option, 'input').some(isConverted))
        const options = def.options.toSorted((a, b) => converts(a) - converts(b)).map(rewrite)
        return withConvertedTag(schema, withDef(schema, { options }), oneOf)
      }
      case 'pipe':
        return withWireHalf(schema, rewrite)
      default:
        def.type satisfies UnconvertedKind | 'enum' | 'array' | 'tuple'
        return withChildren(schema, rewrite)
    }
  })(withExactNumbers(root))
}

function isConverted(schema: $ZodType): boolean {
  const def = defOf(schema)
  if (def.type === 'literal') return def.values.some((value) => typeof value === 'bigint')
  return def.type === 'date' || def.type === 'bigint' || coerces(schema)
}

// `z.coerce` asks for conversion. It gets the strict one of text, so that null, '' and 'false' are not misread.
function converterOf(schema: $ZodType): Convert {
  switch (defOf(schema).type) {
    case 'string':
      return toText
    case 'number':
      return fromScalar(readNumber)
    case 'boolean':
      return fromScalar(readBoolean)
    case 'date':
      return coerces(schema)
        ? (value) => (Number.isInteger(value) ? new Date(value as number) : toDate(value))
        : toDate
    case 'bigint':
      return toBigint
    default:
      return oneOf([...schema._zod.values!])
  }
}

function fromScalar(read: (text: string) => unknown): Convert {
  return (value) => {
    const isScalar = typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)
    return isScalar ? (read(String(value)) ?? value) : value
  }
}

// A field called `constructor` or `valueOf` that was left out must not be read from the prototype.
function hasInheritedKey(schema: $ZodType): boolean {
  const def = defOf(schema)
  return def.type === 'object' && Object.keys(def.shape).some((key) => key in Object.prototype)
}

function ownFields(value: unknown): unknown {
  return isFields(value) ? Object.assign(emptyFields(), value) : value
}

function takesOffset(schema: $ZodType): boolean {
  return checksOf(schema).some((check) => (checkDefOf(check) as { offset?: boolean }).offset === true)
}

function toFullOffset(value: unknown): unknown {
  return typeof value === 'string' ? withFullOffset(value) : value
}

// Parsing has already rounded a whole number beyond the safe range, so its digits are not those that were sent.
function toText(value: unknown): unknown {
  const isExact = Number.isFinite(value) && Math.abs(value as number) <= Number.MAX_SAFE_INTEGER
  return isExact || typeof value === 'boolean' ? String(value) : value
}

function toDate(value: unknown): unknown {
  return typeof value === 'string' ? (readInstant(value) ?? value) : value
}

function toBigint(value: unknown): unknown {
  if (typeof value === 'string') return readBigint(value) ?? value
  return Number.isSafeInteger(value) ? BigInt(value as number) : value
}

function oneOf(values: readonly unknown[]): Convert {
  return (value) => (values.includes(value) || !values.includes(toBigint(value)) ? value : toBigint(value))
}
