import type { Type } from 'typescript/sync'
import type { Reading } from './reading.js'
import { definedTypes } from './slot.js'

/** Whether a data type could be taken for the signed-in user: it is built on `Principal`, or has its very shape. */
export function isLikePrincipal({ source, principal }: Reading, type: Type): boolean {
  if (!principal) return false
  const { checker } = source
  const isBuiltOn = (candidate: Type): boolean => {
    if (source.is(candidate.getSymbol(), 'framework', 'Principal')) return true
    if (candidate.isIntersectionType()) return candidate.getTypes().some(isBuiltOn)
    return candidate.isClassOrInterface() && (candidate.getBaseTypes() ?? []).some(isBuiltOn)
  }
  const keysOf = (owner: Type): string =>
    JSON.stringify(
      owner
        .getProperties()
        .map(({ name }) => name)
        .sort(),
    )
  return definedTypes(source, type).some((option) => {
    if (!option.isObjectType() && !option.isIntersectionType()) return false
    return (
      isBuiltOn(option) ||
      (checker.isTypeAssignableTo(option, principal) && keysOf(option) === keysOf(principal))
    )
  })
}
