import type { MappedType, Symbol, Type } from 'typescript/sync'
import type { Source } from '../source/source.js'
import { addedMembers, extendedListShape, extendsList, isList } from './checked-lists.js'
import {
  NON_NULL,
  unionOf,
  UNKNOWN,
  unsupported,
  type Member,
  type RefusedType,
  type Shape,
} from './shape.js'

/** Reads the types inside one object type, each with the tags that are written for it. */
export interface PartReader {
  readonly member: (property: Symbol, type: Type) => Member
  readonly item: (type: Type, position: number) => Shape
  readonly key: (type: Type) => Shape
  readonly value: (type: Type) => Shape
  readonly other: (type: Type) => Shape
  /** The type whose members a mapped type copies. */
  readonly original: (type: MappedType) => Type | undefined
}

const USE_DATA =
  'Use plain data, or a zod schema that builds the value, with z.infer. ' +
  'A service takes a parameter of its own, typed by its name alone.'
const LONGEST_TYPE = 60

/** The shape of an object type or an intersection. */
export function objectShape(source: Source, type: Type, read: PartReader): Shape {
  const { api } = source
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
  if (isFunction(source, type)) return refuse('is a function', () => UNKNOWN)
  const isClass = symbol !== undefined && (symbol.flags & api.SymbolFlags.Class) !== 0
  const properties = type.getProperties()
  const toJson = properties.find(({ name }) => name === 'toJSON')
  const written = toJson && source.symbolTypes.of(toJson).getCallSignatures()[0]?.getReturnType()
  // A `toJSON` that gives the object itself changes nothing.
  if (written && written !== type)
    return { ...refuse(isClass ? 'is a class' : 'has methods', () => read.other(written)), hasToJson: true }
  if (extendsList(source, type)) {
    const list = (): Shape => extendedListShape(source, type, read.item)
    if (isClass) return refuse('is a class', list)
    if (hasTypiaRules(type)) return typiaRefusal(source, type, list)
    return addedMembers(source, type).length > 0 ? refuse('is a list with more members', list) : list()
  }

  const types = source.symbolTypes.ofAll(properties)
  const isData = properties.map((property, index) => !isBehaviour(source, property, types[index]!))
  const data = (): Shape => {
    const members = properties.flatMap((property, index) =>
      isData[index] ? [read.member(property, types[index]!)] : [],
    )
    return withIndexSignatures(source, type, members, read)
  }
  const isPlatform = source.originOf(symbol) === 'platform' && symbol!.flags & api.SymbolFlags.Interface
  const loose = (): Shape => (isPlatform ? UNKNOWN : data())
  if (isClass) return refuse('is a class', loose)
  if (properties.some((property, index) => !isData[index] && !isMarker(source, property)))
    return refuse('has methods', loose)
  if (properties.length > 0 || !isWrittenEmpty(source, type, read)) return data()
  return type.getConstructSignatures().length > 0 ? refuse('is a function', () => UNKNOWN) : NON_NULL
}

/** Whether a type is, or has, something to call. Those that every array has do not count. */
export function hasMethods(source: Source, type: Type): boolean {
  if (isFunction(source, type)) return true
  const properties = extendsList(source, type) ? addedMembers(source, type) : type.getProperties()
  if (properties.some(({ flags }) => flags & source.api.SymbolFlags.Method)) return true
  return source.symbolTypes.ofAll(properties).some((member) => isFunction(source, member))
}

function isFunction(source: Source, type: Type): boolean {
  return source
    .alternativesOf(type)
    .some((option) => mayBeCallable(source, option) && option.getCallSignatures().length > 0)
}

/** Whether a type's call signatures are worth asking for. */
export function mayBeCallable(source: Source, type: Type): boolean {
  const { ObjectLiteral, Mapped } = source.api.ObjectFlags
  if (!type.isObjectType()) return type.isIntersectionType()
  return !(type.objectFlags & (ObjectLiteral | Mapped)) && !isList(source, type)
}

/** What JSON leaves out: methods, accessors of a class, and members keyed by a symbol or a `#name`. */
function isBehaviour(source: Source, property: Symbol, type: Type): boolean {
  const { Method, Accessor, GetAccessor } = source.api.SymbolFlags
  if (property.flags & Method || /^__[@#]/.test(property.escapedName) || isFunction(source, type)) return true
  if (!(property.flags & Accessor)) return false
  // The getter of an object literal is an own property, which JSON writes.
  if (!(property.flags & GetAccessor) || source.originOf(property) === 'platform') return true
  const { parent } = property.declarations[0]!.resolve()!
  return source.ast.isClassDeclaration(parent) || source.ast.isClassExpression(parent)
}

/** An optional member under a symbol, with which a package marks a type. Data that lacks it still fits. */
function isMarker({ api }: Source, { flags, escapedName }: Symbol): boolean {
  return (flags & api.SymbolFlags.Optional) !== 0 && escapedName.startsWith('__@')
}

/**
 * Whether a type with no members is `{}`, an empty interface, or a copy of one. One that is left empty by `Pick` or `Omit`, the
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

function withIndexSignatures(
  source: Source,
  type: Type,
  members: readonly Member[],
  read: PartReader,
): Shape {
  const { TypeFlags } = source.api
  // JSON has no symbols, and a signature for all strings covers every other key.
  const signatures = type.getIndexInfos().filter(({ keyType }) => !(keyType.flags & TypeFlags.ESSymbolLike))
  const [first] = signatures
  if (!first) return { kind: 'object', members, rest: undefined }
  const general = signatures.find(({ keyType }) => keyType.flags & TypeFlags.String)
  if (
    signatures.every(({ valueType }) => valueType === first.valueType) &&
    (general || members.length === 0)
  ) {
    const value = read.value(first.valueType)
    if (members.length > 0) return { kind: 'object', members, rest: value }
    return {
      kind: 'record',
      key: unionOf((general ? [general] : signatures).map(({ keyType }) => read.key(keyType))),
      value,
    }
  }
  const loose = (): Shape => ({
    kind: 'object',
    members,
    rest: unionOf(signatures.map(({ valueType }) => read.value(valueType))),
  })
  return unsupported('its index signatures cannot be checked together', 'Keep one, keyed by string.', loose)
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

function textOf({ checker }: Source, type: Type): string {
  const text = checker.typeToString(type)
  return text.length > LONGEST_TYPE ? `${text.slice(0, LONGEST_TYPE)}…` : text
}
