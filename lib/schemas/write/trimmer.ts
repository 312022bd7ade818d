// Checks a handler's value against a response schema, and copies what the schema declares.
// `z.encode` will not do: it fails on strict objects and defaults, coerces, and takes a union's first match.
import type { $ZodType, ParsePayload } from 'zod/v4/core'
import { isUserRule } from '../read/user-code.js'
import { contains, defOf, isCodec, wrappedBy } from '../structure.js'
import { isValidDate } from './json-text.js'
import { misfitFrom, rulesOf } from './rules.js'
import { trimIntersection, trimUnion } from './trim-branches.js'
import { trimList, trimMap, trimObject, trimRecord, trimSet } from './trim-containers.js'
import { trimCodec, trimWrapper } from './trim-wrappers.js'
import { keepWhole, Misfit, wrongType, type Trim, type TrimOf } from './trimming.js'

/** Levels of a recursive schema, beyond which a value is taken to contain itself. */
const DEEPEST_RECURSION = 500

/** Makes each schema's trimmer once. A trimmed copy still holds dates and bigints as they are. */
export function createTrimmers(): TrimOf {
  // With no rule and no encoding: the value as a refinement expects it, defaults included.
  const heldOf = once((schema, inner) => {
    const def = defOf(schema)
    return def.type === 'pipe' ? inner(def.out) : trimType(schema, inner)
  })
  return once((schema, inner) => withRules(schema, trimType(schema, inner), heldOf))
}

function once(make: (schema: $ZodType, trimOf: TrimOf) => Trim): TrimOf {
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
  return (value, trimming) => {
    if (++trimming.depth > DEEPEST_RECURSION) {
      throw new Error(
        `The response contains itself, or is nested more than ${DEEPEST_RECURSION} levels deep.`,
      )
    }
    const result = target()(value, trimming)
    trimming.depth--
    return result
  }
}

function trimType(schema: $ZodType, trimOf: TrimOf): Trim {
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
    case 'any':
    case 'unknown':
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
      return trimList(def.items, def.rest, trimOf)
    case 'union':
      return trimUnion(def, trimOf)
    case 'intersection':
      return trimIntersection(def, trimOf)
    case 'pipe':
      return isCodec(def) ? trimCodec(def, trimOf) : trimOf(def.out)
    case 'transform':
    case 'promise':
      return () => new Misfit(`a ${def.type} cannot be written`)
    default: {
      const inner = wrappedBy(schema)
      return inner ? trimWrapper(schema, inner, trimOf(inner)) : trimLeaf(schema)
    }
  }
}

// Leaves such as enums and literals, which neither coerce nor hold other schemas.
function trimLeaf(schema: $ZodType): Trim {
  return (value) => {
    const { issues } = schema._zod.parse({ value, issues: [] }, {}) as ParsePayload
    return issues[0] ? misfitFrom(issues[0]) : value
  }
}

function withRules(schema: $ZodType, trim: Trim, heldOf: TrimOf): Trim {
  const rules = rulesOf(schema)
  if (!rules) return trim
  // Rules are written for the handler's side of a codec, and the copy holds the wire's.
  const isEncoded = contains(schema, isCodecSchema)
  // A rule on length needs no second copy.
  const hold = isEncoded && schema._zod.def.checks?.some(isUserRule) ? heldOf(schema) : keepWhole
  return (value, trimming) => {
    const copy = trim(value, trimming)
    if (copy instanceof Misfit) return copy
    const held = isEncoded ? hold(value, { kept: 0, depth: 0 }) : copy
    const checked = held instanceof Misfit ? held : rules(held)
    if (checked instanceof Misfit) return checked
    // What `.overwrite()` returns has not been trimmed.
    return checked === held ? copy : trim(checked, trimming)
  }
}

function only(expected: string, fits: (value: unknown) => boolean): Trim {
  return (value) => (fits(value) ? value : wrongType(expected, value))
}

function isCodecSchema(schema: $ZodType): boolean {
  const def = defOf(schema)
  return def.type === 'pipe' && isCodec(def)
}
