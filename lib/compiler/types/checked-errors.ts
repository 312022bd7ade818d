import type { Type } from 'typescript/sync'
import type { Source } from '../source/source.js'
import { ERROR_INSIDES } from './caveats.js'
import type { ObjectShape } from './shape.js'

/** Whether a type extends `Error`. Data that takes members from it, as with `Pick`, has its `stack` too. */
export function isError(source: Source, type: Type): boolean {
  if (source.is(type.getSymbol(), 'platform', 'Error')) return true
  if (!type.getProperties().some((property) => source.is(property, 'platform', 'stack'))) return false
  const declared = type.isTypeReference() ? type.getTarget() : type
  const bases = declared.isClassOrInterface()
    ? source.checker.getBaseTypes(declared)
    : declared.isIntersectionType()
      ? declared.getTypes()
      : []
  return bases.some((base) => isError(source, base))
}

/** An error is sent without its `stack` and its `cause`. A type that only copies them may mean it, so it is reported. */
export function withoutErrorInsides(source: Source, type: Type, shape: ObjectShape): ObjectShape {
  const insides = type
    .getProperties()
    .filter((property) => source.is(property, 'platform', 'stack', 'cause'))
    .map(({ name }) => name)
  if (insides.length === 0) return shape
  if (!isError(source, type)) return { ...shape, caveat: ERROR_INSIDES }
  const members = shape.members.filter(({ name }) => !insides.includes(name))
  return { ...shape, enforced: { ...shape, members } }
}
