import type { Type } from 'typescript/sync'
import type { Source } from '../source/source.js'
import { EMPTY_TYPE, notJson, sentWhole } from './caveats.js'
import { withoutErrorInsides } from './checked-errors.js'
import { addedMembers, extendedListShape, extendsList } from './checked-lists.js'
import { dataPropertiesOf, isFunction, needsBehaviour, type PartReader } from './checked-members.js'
import { withIndexSignatures } from './checked-signatures.js'
import { toJsonOf, toJsonShape } from './checked-to-json.js'
import { NON_NULL, NOT_JSON, UNKNOWN, unsupported, type RefusedType, type Shape } from './shape.js'

const USE_DATA =
  'Use plain data, or a zod schema that builds the value, with z.infer. ' +
  'A service takes a parameter of its own, typed by its name alone.'
const LONGEST_TYPE = 60
/** Besides what can be iterated, these are the platform's types that JSON writes as `{}`. */
const WRITTEN_EMPTY = ['Promise', 'PromiseLike', 'RegExp', 'WeakMap', 'WeakSet', 'ArrayBuffer', 'Iterator']

/** The shape of an object type or an intersection. */
export function objectShape(source: Source, type: Type, read: PartReader): Shape {
  const { SymbolFlags } = source.api
  const symbol = type.getSymbol()
  if (source.is(symbol, 'platform', 'Date')) return { kind: 'date' }
  if (source.is(symbol, 'platform', 'File', 'Blob')) return { kind: 'file' }
  if (source.is(symbol, 'platform', 'Object')) return NON_NULL
  const branded = brandedShape(source, type, read)
  if (branded) return branded

  const refuse = (what: string, loose: () => Shape): RefusedType => ({
    ...unsupported(`${textOf(source, type)} ${what}, and a request holds only data`, USE_DATA, loose),
    isNeverSent: true,
  })
  if (isFunction(source, type) || source.is(symbol, 'platform', 'Function'))
    return refuse('is a function', () => NOT_JSON)
  const isClass = symbol !== undefined && (symbol.flags & SymbolFlags.Class) !== 0
  const toJson = toJsonOf(source, type)
  if (toJson) {
    const loose = (): Shape => toJsonShape(source, type, toJson, read, textOf(source, type))
    return {
      ...refuse(isClass ? 'is a class' : 'has methods', loose),
      toJson: toJson.symbol.flags & SymbolFlags.Optional ? 'optional' : 'required',
    }
  }
  if (extendsList(source, type)) {
    const list = (): Shape => extendedListShape(source, type, read.item)
    if (isClass) return refuse('is a class', list)
    if (hasTypiaRules(type)) return typiaRefusal(source, type, list)
    return addedMembers(source, type).length > 0 ? refuse('is a list with more members', list) : list()
  }
  if (isClass) return refuse('is a class', () => instanceShape(source, type, read))
  if (needsBehaviour(source, type)) return refuse('has methods', () => instanceShape(source, type, read))
  if (!isWrittenEmpty(source, type, read)) return dataShape(source, type, read)
  if (type.getConstructSignatures().length > 0) return refuse('is a function', () => NOT_JSON)
  // `{}` says that any value will do, but an interface may only be waiting for its members.
  return type.isClassOrInterface() || type.isMappedType() ? { ...NON_NULL, caveat: EMPTY_TYPE } : NON_NULL
}

/** A type as a message shows it. */
export function textOf({ checker }: Source, type: Type): string {
  const text = checker.typeToString(type)
  return text.length > LONGEST_TYPE ? `${text.slice(0, LONGEST_TYPE)}…` : text
}

function dataShape(source: Source, type: Type, read: PartReader): Shape {
  const members = dataPropertiesOf(source, type).map((property) =>
    read.member(property.symbol, property.type),
  )
  const shape = withIndexSignatures(source, type, members, read)
  return shape.kind === 'object' ? withoutErrorInsides(source, type, shape) : shape
}

/** What is sent of a class's instance, or of anything else with methods. */
function instanceShape(source: Source, type: Type, read: PartReader): Shape {
  const symbol = type.getSymbol()
  const properties = type.getProperties().filter((property) => source.originOf(property) === 'platform')
  const isBytes = properties.some(({ name }) => name === 'BYTES_PER_ELEMENT')
  if (isBytes) return { ...UNKNOWN, enforced: { kind: 'bytes' } }
  const text = textOf(source, type)
  const isIterable = properties.some(({ escapedName }) => /^__@(?:iterator|asyncIterator)@/.test(escapedName))
  const caveat = isIterable || source.is(symbol, 'platform', ...WRITTEN_EMPTY) ? notJson(text) : undefined
  // Only a list is sent with its items.
  if (type.isTypeReference() && source.is(symbol, 'platform', 'Iterable'))
    return { kind: 'array', element: read.item(source.typeArguments.of(type)[0]!, 0), caveat }
  // The members that the platform declares are mostly getters, which JSON leaves out.
  const isPlatform =
    source.originOf(symbol) === 'platform' && symbol!.flags & source.api.SymbolFlags.Interface
  if (isPlatform)
    return caveat ? { ...NOT_JSON, caveat } : { ...UNKNOWN, caveat: sentWhole(`${text} has no schema`) }
  const shape = dataShape(source, type, read)
  return caveat ? { ...shape, caveat } : shape
}

/**
 * Whether a type is `{}`, an empty interface, or a copy of one. One that is left empty by `Pick` or `Omit`, the
 * value `{}`, and a `Principal` that the app has given no members, are objects to be trimmed.
 */
function isWrittenEmpty(source: Source, type: Type, read: PartReader): boolean {
  // The symbol is asked, since a value's type loses its own mark when it is widened.
  const isValue = (type.getSymbol()?.flags ?? 0) & source.api.SymbolFlags.ObjectLiteral
  if (!type.isObjectType() || isValue) return false
  if (type.getProperties().length > 0 || type.getIndexInfos().length > 0) return false
  const isEmpty = (other: Type | undefined): boolean =>
    other !== undefined && isWrittenEmpty(source, other, read)
  if (type.isMappedType()) return isEmpty(read.original(type))
  if (source.originOf(type.getSymbol()) !== 'other') return false
  return !type.isClassOrInterface() || (type.getBaseTypes() ?? []).every(isEmpty)
}

/** A primitive with more to it, such as `string & { brand: 'Id' }`. */
function brandedShape(source: Source, type: Type, read: PartReader): Shape | undefined {
  const parts = type.isIntersectionType() ? type.getTypes() : []
  const primitive = parts.find(({ flags }) => flags & source.api.TypeFlags.Primitive)
  if (!primitive) return undefined
  const plain = read.other(primitive)
  if (parts.every((part) => part === primitive || (part.isObjectType() && part.getProperties().length === 0)))
    return plain
  if (hasTypiaRules(type)) return typiaRefusal(source, type, () => plain)
  const problem = `${textOf(source, type)} is a brand, and nothing says which values earn it`
  const fix =
    'Give it a rule in JSDoc, such as @format uuid, or take it from a schema with .brand(), with z.infer.'
  return { ...unsupported(problem, fix, () => plain), brandOf: plain }
}

/** typia writes its rules into the type, as in `string[] & tags.MinItems<1>`. */
function hasTypiaRules(type: Type): boolean {
  return type.getProperties().some(({ name }) => name === 'typia.tag')
}

function typiaRefusal(source: Source, type: Type, loose: () => Shape): RefusedType {
  const fix = 'Write them as JSDoc rules, such as @minItems 1.'
  return unsupported(`the rules of typia in ${textOf(source, type)} cannot be applied`, fix, loose)
}
