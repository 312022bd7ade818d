// Which members of an object type are data.
import type { MappedType, Symbol, Type } from 'typescript/sync'
import type { Source } from '../source/source.js'
import { addedMembers, extendsList, isList } from './checked-lists.js'
import type { Member, Shape } from './shape.js'

/** Reads the types inside one object type, each with the tags that are written for it. */
export interface PartReader {
  readonly member: (property: Symbol, type: Type) => Member
  readonly item: (type: Type, position: number) => Shape
  readonly key: (type: Type) => Shape
  readonly value: (type: Type) => Shape
  readonly other: (type: Type) => Shape
  /** The type whose members a mapped type copies. */
  readonly original: (type: MappedType) => Type | undefined
  /** The reader for the parts of another object type. */
  readonly within: (type: Type) => PartReader
}

/** A member of an object type, with its type there. */
export interface Property {
  readonly symbol: Symbol
  readonly type: Type
}

/** The members of a type that JSON writes. */
export function dataPropertiesOf(source: Source, owner: Type): Property[] {
  const symbols = owner.getProperties()
  return source.symbolTypes
    .ofAll(symbols)
    .map((type, index) => ({ symbol: symbols[index]!, type }))
    .filter((property) => !isBehaviour(source, property) && !isClassName(source, property))
}

/** Whether a type has a member that no JSON can give it, such as a method. */
export function needsBehaviour(source: Source, owner: Type): boolean {
  const symbols = owner.getProperties()
  return source.symbolTypes
    .ofAll(symbols)
    .some(
      (type, index) =>
        isBehaviour(source, { symbol: symbols[index]!, type }) && !isMarker(source, symbols[index]!),
    )
}

/** Whether a type is, or has, something to call. Those that every array has do not count. */
export function hasMethods(source: Source, type: Type): boolean {
  if (isFunction(source, type)) return true
  const properties = extendsList(source, type) ? addedMembers(source, type) : type.getProperties()
  if (properties.some(({ flags }) => flags & source.api.SymbolFlags.Method)) return true
  return source.symbolTypes.ofAll(properties).some((member) => isFunction(source, member))
}

/** Whether a type, or one of its options, can be called. */
export function isFunction(source: Source, type: Type): boolean {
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
function isBehaviour(source: Source, { symbol, type }: Property): boolean {
  const { Method, Accessor, GetAccessor } = source.api.SymbolFlags
  if (symbol.flags & Method || /^__[@#]/.test(symbol.escapedName) || isOnlyFunction(source, type)) return true
  if (!(symbol.flags & Accessor)) return false
  // The getter of an object literal is an own property, which JSON writes.
  if (!(symbol.flags & GetAccessor) || source.originOf(symbol) === 'platform') return true
  const { parent } = symbol.declarations[0]!.resolve()!
  return source.ast.isClassDeclaration(parent) || source.ast.isClassExpression(parent)
}

/** `string | (() => string)` may be data, and `(() => void) | undefined` never is. */
function isOnlyFunction(source: Source, type: Type): boolean {
  const { Undefined, Null } = source.api.TypeFlags
  const present = source.alternativesOf(type).filter(({ flags }) => !(flags & (Undefined | Null)))
  return present.length > 0 && present.every((option) => isFunction(source, option))
}

/** An optional member under a symbol, with which a package marks a type. Data that lacks it still fits. */
function isMarker({ api }: Source, { flags, escapedName }: Symbol): boolean {
  return (flags & api.SymbolFlags.Optional) !== 0 && escapedName.startsWith('__@')
}

/** `constructor: { name: 'RowDataPacket' }`, as mysql2 has it, describes a value's class and not a member. */
function isClassName(source: Source, { symbol, type }: Property): boolean {
  if (symbol.name !== 'constructor' || !type.isObjectType()) return false
  const [only, ...others] = type.getProperties()
  return only?.name === 'name' && others.length === 0 && source.symbolTypes.of(only).isStringLiteralType()
}
