import type { Type } from 'typescript/sync'
import type { Source } from '../source/source.js'

/**
 * Orders a union's options so that none comes before a richer one that would pass as it. zod takes the first
 * option that fits, so `Person | Employee` would strip every employee down to a person.
 */
export function richestFirst<Option>(
  source: Source,
  options: readonly Option[],
  types: readonly Type[],
): Option[] {
  const objects = types.filter((type) => type.isObjectType() || type.isIntersectionType())
  const pairs = objects.flatMap((one) => objects.flatMap((other) => (one === other ? [] : { one, other })))
  const fits = source.batch(pairs.map(({ one, other }) => source.checker.isTypeAssignableTo.gen(one, other)))
  const passesAs = new Map(types.map((type) => [type, new Set<Type>()]))
  for (const { one, other } of pairs.filter((_, index) => fits[index])) passesAs.get(one)!.add(other)
  // Two that pass as each other differ in optional members.
  const isRicher = (one: Type, other: Type): boolean =>
    passesAs.get(one)!.has(other) &&
    (!passesAs.get(other)!.has(one) || one.getProperties().length > other.getProperties().length)

  const order: number[] = []
  for (const [index, type] of types.entries()) {
    const poorer = order.findIndex((earlier) => isRicher(type, types[earlier]!))
    order.splice(poorer < 0 ? order.length : poorer, 0, index)
  }
  return order.map((index) => options[index]!)
}
