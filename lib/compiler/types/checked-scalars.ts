import type { Type } from 'typescript/sync'
import type { Source } from '../source/source.js'
import { sentWhole } from './caveats.js'
import { NOT_JSON, UNDEFINED, UNKNOWN, unsupported, type RefusedType, type Shape } from './shape.js'

const NAME_A_TYPE = 'Name the type, or take a zod schema with z.infer.'

/** The shape of any type but an object, a union or an intersection. `read` is for the holes of a template. */
export function scalarShape(source: Source, type: Type, read: (type: Type) => Shape): Shape | undefined {
  const { TypeFlags } = source.api
  const { flags } = type
  if (flags & TypeFlags.String) return { kind: 'string' }
  if (flags & (TypeFlags.Number | TypeFlags.Enum)) return { kind: 'number' }
  if (flags & TypeFlags.Boolean) return { kind: 'boolean' }
  if (flags & TypeFlags.BigInt) return { kind: 'bigint' }
  if (flags & TypeFlags.Null) return { kind: 'null' }
  if (flags & (TypeFlags.Undefined | TypeFlags.Void)) return UNDEFINED
  if (flags & TypeFlags.Never) return { kind: 'never' }
  if (flags & TypeFlags.NonPrimitive) return { kind: 'nonPrimitive' }
  // JSON has no infinity, and tsc would take a printed one for any number.
  if (type.isNumberLiteralType() && !Number.isFinite(type.value)) return { kind: 'never' }
  if (type.isLiteralType()) return { kind: 'literal', value: type.value }
  if (type.isTemplateLiteralType()) {
    const holes = type
      .getTypes()
      .map((hole): Shape => (hole.flags & TypeFlags.Any ? { kind: 'string' } : read(hole)))
    const parts = type.texts.flatMap((text, index) => [text, holes[index] ?? ''])
    // zod builds the type hole by hole, and tsc takes a start such as `${string}${string}` for one `string`.
    const losesHoles = [0, 1].every((at) => type.texts[at] === '' && holes[at]?.kind === 'string')
    return losesHoles ? { kind: 'template', parts, isNarrower: true } : { kind: 'template', parts }
  }
  if (isImpossible(source, type)) return { kind: 'never' }
  if (flags & (TypeFlags.Object | TypeFlags.Union | TypeFlags.Intersection)) return undefined
  if (type.isErrorType()) {
    const fix = 'Fix what tsc reports about it, or first build the project that it comes from.'
    return unsupported('its type cannot be resolved', fix)
  }
  if (flags & (TypeFlags.Any | TypeFlags.Unknown)) return UNKNOWN
  const text = source.checker.typeToString(type)
  if (flags & TypeFlags.ESSymbolLike) return { ...tooVague(text), isNeverSent: true, loose: () => NOT_JSON }
  if (!type.isStringMappingType()) return tooVague(text)
  const problem = `${text} cannot be checked`
  const fix = 'Write string, with a @pattern if you want one.'
  return unsupported(problem, NAME_A_TYPE, () => ({ kind: 'string', caveat: { problem, fix } }))
}

/** The checker leaves `{ kind: 'a' } & { kind: 'b' }` as an intersection with no members, until it is asked. */
function isImpossible({ api }: Source, type: Type): boolean {
  if (!type.isIntersectionType() || type.getProperties().length > 0) return false
  return (type.getReducedType().flags & api.TypeFlags.Never) !== 0
}

/** Refuses a type that allows any value, such as an open type parameter or a whole parameter typed `any`. */
export function tooVague(type: string): RefusedType {
  const caveat = sentWhole(`the type ${type} does not say what to send`)
  return unsupported(`the type ${type} does not say what to accept`, NAME_A_TYPE, () => ({
    ...UNKNOWN,
    caveat,
  }))
}
