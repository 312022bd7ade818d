// Checks a handler's value against a response schema, and copies what the schema declares.
// `z.encode` will not do: it fails on strict objects and defaults, coerces, and takes a union's first match.
import type { $ZodType, ParsePayload } from 'zod/v4/core'
import { checkDefOf, checksOf } from '../checks.js'
import { isCheckIn } from '../kinds.js'
import { isUserRule } from '../read/user-code.js'
import { contains, defOf, isCodec, kindOf, wrappedBy } from '../structure.js'
import { revisitedIn } from '../unions/revisits.js'
import { isValidDate } from './json-text.js'
import { mismatchFrom, rulesOf } from './rules.js'
import { remembering, trimIntersection, trimUnion } from './trim-branches.js'
import { trimList, trimMap, trimObject, trimRecord, trimSet, trimTuple } from './trim-containers.js'
import { trimDefaulted } from './trim-defaults.js'
import { trimToJson } from './trim-to-json.js'
import { trimCodec, trimWrapper } from './trim-wrappers.js'
import { keepWhole, Mismatch, newTrimState, wrongType, type Trim, type TrimOf } from './trim.js'

/** Levels of a recursive schema, beyond which a value is taken to contain itself. */
const DEEPEST_RECURSION = 500

type MakeTrim = (schema: $ZodType, trimOf: TrimOf) => Trim

/** Makes the trimmer of each schema in `root` once. A trimmed copy still holds dates and bigints as they are. */
export function createTrimmers(root: $ZodType): TrimOf {
  const revisited = revisitedIn(root)
  const once = (make: MakeTrim): TrimOf =>
    onceEach((schema, inner) =>
      revisited.has(schema) ? remembering(make(schema, inner)) : make(schema, inner),
    )
  // Gives the value as a refinement expects it: with its defaults, not encoded, and with no rule checked.
  const decodedOf: TrimOf = once((schema, inner) => {
    const def = defOf(schema)
    return def.type === 'pipe' ? inner(def.out) : trimType(schema, inner, decodedOf)
  })
  const withoutRules: TrimOf = once((schema, inner) => trimType(schema, inner, withoutRules))
  // For a copy that has been trimmed before, to which the overwrites inside it must not be applied again.
  const withoutOverwrites: TrimOf = once((schema, inner) => {
    const trim = trimType(schema, inner, withoutRules)
    const rules = rulesOf(schema, { overwrites: false })
    if (!rules) return trim
    return (value, state) => {
      const copy = trim(value, state)
      return copy instanceof Mismatch ? copy : rules(copy)
    }
  })
  return once((schema, inner) =>
    withRules(schema, trimType(schema, inner, withoutRules), decodedOf, () =>
      trimType(schema, withoutOverwrites, withoutRules),
    ),
  )
}

function onceEach(make: MakeTrim): TrimOf {
  const made = new Map<$ZodType, Trim | undefined>()
  function trimOf(schema: $ZodType): Trim {
    if (made.has(schema)) return made.get(schema) ?? recursive(() => made.get(schema)!)
    made.set(schema, undefined)
    const trim = make(schema, trimOf)
    made.set(schema, trim)
    return trim
  }
  return trimOf
}

function recursive(target: () => Trim): Trim {
  return (value, state) => {
    if (++state.depth > DEEPEST_RECURSION) {
      throw new Error(
        `The response contains itself, or is nested more than ${DEEPEST_RECURSION} levels deep.`,
      )
    }
    const result = target()(value, state)
    state.depth--
    return result
  }
}

function trimType(schema: $ZodType, trimOf: TrimOf, withoutRules: TrimOf): Trim {
  const def = defOf(schema)
  switch (def.type) {
    case 'string':
    case 'boolean':
    case 'bigint':
      return only(def.type, (value) => typeof value === def.type)
    case 'number':
      return only('number', Number.isFinite)
    case 'date':
      // A copy, since a subclass may have its own `toJSON`.
      return (value) => (isValidDate(value) ? new Date(value.getTime()) : wrongType('Date', value))
    case 'success':
      return only('boolean', (value) => typeof value === 'boolean')
    case 'unknown':
      return trimToJson(schema, trimOf) ?? keepWhole
    case 'any':
    case 'custom':
      return keepWhole
    case 'object':
      return trimObject(def, trimOf)
    case 'record':
      return trimRecord(def, trimOf)
    case 'map':
      return trimMap(def, trimOf)
    case 'set':
      return trimSet(def, trimOf)
    case 'array':
      return trimList([], def.element, trimOf)
    case 'tuple':
      return trimTuple(def, trimOf)
    case 'union':
      return trimUnion(def, trimOf)
    case 'intersection':
      return trimIntersection(def, trimOf)
    case 'pipe':
      return isCodec(def) ? trimCodec(def, trimOf) : trimOf(def.out)
    case 'transform':
    case 'promise':
      return () => new Mismatch(`a ${def.type} cannot be written`)
    case 'enum':
    case 'literal':
    case 'template_literal':
    case 'null':
    case 'undefined':
    case 'void':
    case 'never':
    case 'nan':
    case 'file':
    case 'symbol':
    case 'function':
      return trimLeaf(schema)
    case 'default':
    case 'catch':
      return trimDefaulted(schema, trimOf, withoutRules)
    case 'optional':
    case 'nullable':
    case 'nonoptional':
    case 'prefault':
      return trimWrapper(def, trimOf(def.innerType))
    case 'readonly':
    case 'lazy':
      return trimOf(wrappedBy(schema)!)
    default:
      def satisfies never
      // Start-up refuses such a schema, but nothing may leave untrimmed even if it was not asked.
      return () => new Mismatch(`a schema of the unknown kind '${kindOf(schema)}' cannot be written`)
  }
}

// Leaves such as enums and literals, which neither coerce nor hold other schemas.
function trimLeaf(schema: $ZodType): Trim {
  return (value) => {
    const { issues } = schema._zod.parse({ value, issues: [] }, {}) as ParsePayload
    return issues[0] ? mismatchFrom(issues[0]) : value
  }
}

function withRules(schema: $ZodType, trim: Trim, decodedOf: TrimOf, createRetrim: () => Trim): Trim {
  const rules = rulesOf(schema, { overwrites: true })
  if (!rules) return trim
  // A rule expects the values that the handler holds, but the copy holds what the codecs have encoded.
  const isEncoded = contains(schema, isCodecSchema)
  // A rule on length needs no second copy.
  const decode = isEncoded && schema._zod.def.checks?.some(isUserRule) ? decodedOf(schema) : keepWhole
  // An overwrite may add fields, to a new object or to the one that it is given, so its result is trimmed again.
  const overwrites = checksOf(schema).some((check) => isCheckIn(checkDefOf(check), 'overwrite'))
  const retrim = overwrites && !isEncoded ? createRetrim() : trim
  return (value, state) => {
    const copy = trim(value, state)
    if (copy instanceof Mismatch) return copy
    const decoded = isEncoded ? decode(value, newTrimState()) : copy
    const checked = decoded instanceof Mismatch ? decoded : rules(decoded)
    if (checked instanceof Mismatch) return checked
    if (checked === decoded && !overwrites) return copy
    // The fields were counted the first time, and counting them again would favour this branch of a union.
    const { kept } = state
    const result = retrim(checked, state)
    state.kept = kept
    return result
  }
}

function only(expected: string, fits: (value: unknown) => boolean): Trim {
  return (value) => (fits(value) ? value : wrongType(expected, value))
}

function isCodecSchema(schema: $ZodType): boolean {
  const def = defOf(schema)
  return def.type === 'pipe' && isCodec(def)
}
