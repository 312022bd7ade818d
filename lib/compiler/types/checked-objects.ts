import type { IntersectionType, Symbol, Type } from 'typescript/sync'
import { descriptionOf } from '../source/documentation.js'
import type { Source } from '../source/source.js'
import { UNDEFINED, unionOf, UNKNOWN, unsupported, type Member, type Shape } from './shape.js'

const USE_DATA =
  'Use plain data, or a zod schema that builds the value, with z.infer. ' +
  'A service takes a parameter of its own, typed by its name alone.'

/** The shape of an object type or an intersection, with `read` for the types in it. */
export function objectShape(source: Source, type: Type, read: (type: Type) => Shape): Shape {
  const { api, checker } = source
  const symbol = type.getSymbol()
  if (source.is(symbol, 'platform', 'Date')) return { kind: 'date' }
  if (source.is(symbol, 'platform', 'File', 'Blob')) return { kind: 'file' }
  const primitive = type.isIntersectionType() && brandedShape(source, type, read)
  if (primitive) return primitive

  const refuse = (what: string, loose: () => Shape): Shape =>
    unsupported(`${checker.typeToString(type)} ${what}, and a request holds only data`, USE_DATA, loose)
  if (isFunction(source, type)) return refuse('is a function', () => UNKNOWN)
  const properties = type.getProperties()
  const types = source.symbolTypes.ofAll(properties)
  const isData = properties.map((property, index) => !isBehaviour(source, property, types[index]!))
  const data = (): Shape => {
    const members = properties.flatMap((property, index) =>
      isData[index] ? [memberOf(source, property, read(types[index]!))] : [],
    )
    return withIndex(type, members, read)
  }
  const loose = (): Shape => {
    const toJson = types[properties.findIndex(({ name }) => name === 'toJSON')]?.getCallSignatures()[0]
    if (toJson) return read(toJson.getReturnType())
    return source.originOf(symbol) === 'platform' && symbol!.flags & api.SymbolFlags.Interface
      ? UNKNOWN
      : data()
  }
  if (symbol && symbol.flags & api.SymbolFlags.Class) return refuse('is a class', loose)
  return isData.includes(false) ? refuse('has methods', loose) : data()
}

/** Whether a type is, or has, something to call. */
export function hasMethods(source: Source, type: Type): boolean {
  if (isFunction(source, type)) return true
  const properties = type.getProperties()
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

/** Whether a type is an array or a tuple. */
export function isList(source: Source, type: Type): boolean {
  return type.isTupleType() || source.is(type.getSymbol(), 'platform', 'Array', 'ReadonlyArray')
}

/** What JSON leaves out: methods, accessors of a class, and members keyed by a symbol or a `#name`. */
function isBehaviour(source: Source, property: Symbol, type: Type): boolean {
  const { Method, Accessor } = source.api.SymbolFlags
  return (
    (property.flags & (Method | Accessor)) !== 0 ||
    /^__[@#]/.test(property.escapedName) ||
    isFunction(source, type)
  )
}

function memberOf(source: Source, property: Symbol, shape: Shape): Member {
  const isOptional = property.flags & source.api.SymbolFlags.Optional
  const isDocumented = source.originOf(property) === 'other'
  return {
    name: property.name,
    shape: isOptional ? unionOf([shape, UNDEFINED]) : shape,
    description: isDocumented ? descriptionOf(source, property.declarations[0]?.resolve()) : undefined,
  }
}

function withIndex(type: Type, members: readonly Member[], read: (type: Type) => Shape): Shape {
  const [index, second] = type.getIndexInfos()
  if (!index) return { kind: 'object', members, rest: undefined }
  const [key, value] = [read(index.keyType), read(index.valueType)]
  if (!second && members.length === 0) return { kind: 'record', key, value }
  if (!second && key.kind === 'string') return { kind: 'object', members, rest: value }
  return unsupported('its index signatures cannot be checked together', 'Keep one, keyed by string.')
}

/** A primitive with more to it, such as `string & { brand: 'Id' }`. */
function brandedShape(
  source: Source,
  type: IntersectionType,
  read: (type: Type) => Shape,
): Shape | undefined {
  const parts = type.getTypes()
  const primitive = parts.find((part) => !part.isObjectType())
  if (!primitive) return undefined
  const isPlain = parts.every(
    (part) => part === primitive || (part.isObjectType() && part.getProperties().length === 0),
  )
  if (isPlain) return read(primitive)
  const problem = `${source.checker.typeToString(type)} is a brand, and nothing says which values earn it`
  return unsupported(problem, 'Take it from a schema with .brand(), with z.infer.', () => read(primitive))
}
