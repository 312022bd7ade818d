import type { Symbol, Type, TypeReference } from 'typescript/sync'
import type { Source } from '../source/source.js'
import { definedPart, UNDEFINED, unionOf, UNKNOWN, type Shape } from './shape.js'

/** Reads the type of the item at a position. */
type ReadItem = (type: Type, position: number) => Shape

const POSITION = /^(?:0|[1-9]\d*)$/

/** Whether a type is an array or a tuple. */
export function isList(source: Source, type: Type): boolean {
  return type.isTupleType() || source.is(type.getSymbol(), 'platform', 'Array', 'ReadonlyArray')
}

/** Whether a type is built on an array, as `interface Tags extends Array<string>` and `string[] & { 0: string }` are. */
export function extendsList(source: Source, type: Type): boolean {
  if (!(type.isObjectType() || type.isIntersectionType()) || isList(source, type)) return false
  // A schema's object type is no list, and asking for the members of each would be slow.
  if (source.originOf(type.getSymbol()) === (type.isMappedType() ? 'zod' : 'platform')) return false
  const members = type.getProperties()
  // Only arrays have both of these members.
  return ['concat', 'flatMap'].every((name) => members.some((member) => source.is(member, 'platform', name)))
}

/** The required members that such a type adds to an array's, other than its positions and its length. */
export function addedMembers(source: Source, type: Type): Symbol[] {
  const { Optional } = source.api.SymbolFlags
  return type
    .getProperties()
    .filter((member) => source.originOf(member) !== 'platform' && !(member.flags & Optional))
    .filter(({ name }) => name !== 'length' && !POSITION.test(name))
}

/** The shape of an array or a tuple. */
export function listShape(source: Source, type: TypeReference & Type, read: ReadItem): Shape {
  const items = source.typeArguments.of(type)
  const target = type.isTupleType() ? type.getTarget() : undefined
  if (!target) return { kind: 'array', element: read(items[0]!, 0) }
  const flags = target.elementFlags
  const shapes = items.slice(0, flags.length).map((item, position) => {
    const shape = read(item, position)
    // The checker folds the `undefined` of an optional element into `unknown`.
    return flags[position]! & source.api.ElementFlags.Optional ? unionOf([shape, UNDEFINED]) : shape
  })
  const restAt = flags.findIndex((flag) => flag & source.api.ElementFlags.Variable)
  if (restAt < 0) return { kind: 'tuple', elements: shapes, rest: undefined }
  return {
    kind: 'tuple',
    elements: shapes.slice(0, restAt),
    rest: shapes[restAt],
    trailing: shapes.slice(restAt + 1),
  }
}

/** The list that a type built on an array is, with the positions and the length that it requires. */
export function extendedListShape(source: Source, type: Type, read: ReadItem): Shape {
  // `[...string[], number] & object` adds nothing to its one list, whose last items only that type shows.
  const [list, ...others] = (type.isIntersectionType() ? type.getTypes() : []).filter((part) =>
    isAboutItems(source, part),
  )
  if (list?.isTypeReference() && isList(source, list) && others.length === 0)
    return { ...listShape(source, list, read), isNarrower: true }
  const members = new Map(type.getProperties().map((member) => [member.name, member]))
  const typeAt = (name: string | number): Type | undefined => {
    const member = members.get(String(name))
    return member && source.symbolTypes.of(member)
  }
  const item = type.getNumberIndexType()
  const shapeAt = (position: number, given = item): Shape => (given ? read(given, position) : UNKNOWN)
  const elementsUpTo = (count: number): Shape[] =>
    Array.from({ length: count }, (_, position) => shapeAt(position, typeAt(position)))
  const lengths = source.alternativesOf(typeAt('length')!)
  if (lengths.every((length) => length.isNumberLiteralType())) {
    const tuples = lengths.map(({ value }): Shape => ({
      kind: 'tuple',
      elements: elementsUpTo(value).map(definedPart),
      rest: undefined,
    }))
    return { ...unionOf(tuples), isNarrower: true }
  }
  const positions = [...members.values()].filter(({ name }) => POSITION.test(name))
  const countOf = (some: readonly Symbol[]): number =>
    Math.max(0, ...some.map(({ name }) => Number(name) + 1))
  const least = countOf(positions.filter(({ flags }) => !(flags & source.api.SymbolFlags.Optional)))
  const elements = elementsUpTo(countOf(positions)).map((shape, position) =>
    position < least ? shape : unionOf([shape, UNDEFINED]),
  )
  const rest = shapeAt(elements.length)
  return elements.length === 0
    ? { kind: 'array', element: rest, isNarrower: true }
    : { kind: 'tuple', elements, rest, isNarrower: true }
}

/** Whether one side of `&` says anything of a list's items or its length. */
function isAboutItems(source: Source, part: Type): boolean {
  if (isList(source, part) || part.getIndexInfos().length > 0) return true
  return part.getProperties().some(({ name }) => name === 'length' || POSITION.test(name))
}
