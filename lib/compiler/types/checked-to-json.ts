// What a value with a `toJSON` sends, as ORMs' models and money classes have.
import type { FunctionLikeBase, Node } from 'typescript/ast'
import type { Signature, Symbol, Type } from 'typescript/sync'
import type { Source } from '../source/source.js'
import { openToJson } from './caveats.js'
import { extendsList, isList } from './checked-lists.js'
import { dataPropertiesOf, type PartReader, type Property } from './checked-members.js'
import { signaturesOf, withIndexSignatures } from './checked-signatures.js'
import { UNDEFINED, unionOf, UNKNOWN, type Member, type Shape } from './shape.js'

// What a `toJSON` gives is not checked, so this lets any scalar through.
const ANY_SCALAR: Shape = { kind: 'string' }

/** A type's `toJSON`. */
export interface ToJson {
  readonly symbol: Symbol
  readonly signatures: readonly Signature[]
}

/** The `toJSON` of a type, if it has one. In a `Partial` it is optional. */
export function toJsonOf(source: Source, type: Type): ToJson | undefined {
  const symbol = type.getProperties().find(({ name }) => name === 'toJSON')
  if (!symbol) return undefined
  const signatures = source
    .alternativesOf(source.symbolTypes.of(symbol))
    .flatMap((option) => option.getCallSignatures())
  return signatures.length > 0 ? { symbol, signatures } : undefined
}

/**
 * The shape of what a type's `toJSON` gives. `Omit<User, 'hash'>` still has the `toJSON` of `User`, whose return type
 * has `hash`. So where a type lacks some of its model's members, only those that it has are kept.
 */
export function toJsonShape(
  source: Source,
  type: Type,
  toJson: ToJson,
  read: PartReader,
  text: string,
): Shape {
  const model = modelOf(source, type, read)
  const properties = dataPropertiesOf(source, type)
  const inModel = model ? dataPropertiesOf(source, model) : []
  const isPart = !model || inModel.some(({ symbol }) => !named(properties, symbol.name))
  const memberOf = ({ symbol, type: own }: Property): Member => read.member(symbol, own)
  const optionalMemberOf = (property: Property): Member => {
    const member = memberOf(property)
    return { ...member, shape: unionOf([member.shape, UNDEFINED]) }
  }
  const isChanged = ({ symbol, type: own }: Property): boolean => {
    const before = named(inModel, symbol.name)?.type
    const { checker } = source
    return (
      !before || (before !== own && checker.getNonNullableType(before) !== checker.getNonNullableType(own))
    )
  }

  const shapeOf = (returned: Type): Shape => {
    if (isOpen(source, returned)) {
      if (!isPart) return { ...UNKNOWN, caveat: openToJson(text) }
      const inherited = properties.filter(({ symbol }) => isOfPackageBase(source, symbol, model))
      const members = properties.filter((property) => !inherited.includes(property)).map(optionalMemberOf)
      const scalars = inherited.map(({ symbol }) => ({
        name: symbol.name,
        shape: ANY_SCALAR,
        description: undefined,
      }))
      const object: Shape = { kind: 'object', members, rest: undefined }
      return scalars.length > 0
        ? { ...object, enforced: { ...object, members: [...members, ...scalars] } }
        : object
    }
    if (!isRecordOfMembers(source, returned)) return read.other(returned)
    const given = dataPropertiesOf(source, returned)
    // A generic `toJSON` in a base class also gives what its return type cannot name, such as Sequelize's associations.
    const inBase = declaringTypeOf(source, toJson)?.getProperties() ?? []
    const added = properties.filter(
      ({ symbol: { name } }) => !named(given, name) && !inBase.some((each) => each.name === name),
    )
    // JSON does not call the `toJSON` of what a `toJSON` gives.
    const isAsReturned =
      !isPart && added.length === 0 && !properties.some(isChanged) && !toJsonOf(source, returned)
    if (isAsReturned) return read.other(returned)
    const readReturned = read.within(returned)
    const kept = given.flatMap(({ symbol, type: member }) => {
      const own = named(properties, symbol.name)
      if (own && isChanged(own)) return memberOf(own)
      return own || !isPart ? readReturned.member(symbol, member) : []
    })
    const members = [...kept, ...added.map(optionalMemberOf)]
    return isPart
      ? { kind: 'object', members, rest: undefined }
      : withIndexSignatures(source, returned, members, readReturned)
  }

  const returned = returnTypeOf(source, toJson)
  const options = source.alternativesOf(returned)
  // A union of scalars is read whole, so that it keeps its name.
  return options.some((option) => isOpen(source, option) || isRecordOfMembers(source, option))
    ? unionOf(options.map(shapeOf))
    : read.other(returned)
}

/** Of several overloads, the one that JSON's call means. Sequelize's is `toJSON<T extends Attributes>(): T`. */
function returnTypeOf(source: Source, { signatures }: ToJson): Type {
  const takesNothing = ({ declaration }: Signature): boolean =>
    [...((declaration?.resolve() as FunctionLikeBase | undefined)?.parameters ?? [])].every(
      ({ questionToken, initializer, dotDotDotToken }) => questionToken ?? initializer ?? dotDotDotToken,
    )
  const type = (signatures.find(takesNothing) ?? signatures[0]!).getReturnType()
  return (type.isTypeParameter() && source.checker.getBaseConstraintOfType(type)) || type
}

/** The type that a mapped type took its `toJSON` from, or else the type itself. It is absent if it cannot be found. */
function modelOf(source: Source, type: Type, read: PartReader): Type | undefined {
  if (type.isMappedType()) {
    const original = read.original(type)
    return original && modelOf(source, original, read)
  }
  const declared = type.isTypeReference() ? type.getTarget() : type
  const parts = type.isIntersectionType() ? type.getTypes() : (declared.getBaseTypes() ?? [])
  const { symbol } = toJsonOf(source, type) ?? {}
  const part = parts.find(
    (each) =>
      toJsonOf(source, each)?.symbol.declarations[0]?.resolve() === symbol?.declarations[0]?.resolve(),
  )
  const model = part && modelOf(source, part, read)
  return model === part ? type : model
}

function declaringTypeOf(source: Source, { symbol }: ToJson): Type | undefined {
  const owner = symbol.declarations[0]?.resolve()?.parent as (Node & { name?: Node }) | undefined
  return owner && source.types.of(owner.name ?? owner)
}

/**
 * Whether a member comes from a package's base class. Most of those are its workings, as Sequelize's `dataValues` is, so
 * their types are not read. A scalar that `toJSON` gives under such a name is still sent, as Mongoose's `_id` must be.
 */
function isOfPackageBase(
  source: Source,
  { declarations: [first] }: Symbol,
  model: Type | undefined,
): boolean {
  return (
    first !== undefined &&
    !source.isOwn(first.path) &&
    first.path !== model?.getSymbol()?.declarations[0]?.path
  )
}

/** Whether a type names no members, as `any`, `object` and `Record<string, unknown>` do not. */
function isOpen(source: Source, type: Type): boolean {
  const { Any, Unknown, NonPrimitive, TypeParameter } = source.api.TypeFlags
  if (type.flags & (Any | Unknown | NonPrimitive | TypeParameter)) return true
  if (!isRecordOfMembers(source, type) || type.getProperties().length > 0) return false
  const signatures = signaturesOf(source, type)
  return signatures.length > 0 && signatures.every(({ valueType }) => valueType.flags & (Any | Unknown))
}

function isRecordOfMembers(source: Source, type: Type): boolean {
  const isObject = type.isIntersectionType()
    ? type.getTypes().every((part) => part.isObjectType())
    : type.isObjectType()
  return (
    isObject &&
    !isList(source, type) &&
    !extendsList(source, type) &&
    !source.is(type.getSymbol(), 'platform', 'Date')
  )
}

function named(properties: readonly Property[], name: string): Property | undefined {
  return properties.find(({ symbol }) => symbol.name === name)
}
