import {
  isAbsent,
  isNeverPlain,
  isNeverSent,
  type Definition,
  type RefusedType,
  type Member,
  type Shape,
} from './shape.js'

type Visit = (shape: Shape, members: readonly Member[]) => void

/**
 * Visits a request's shape and all that it holds, the inside of each definition and object once. `members` lead
 * to the shape that is visited. Private members, and the options that a union does without, are passed over.
 */
export function walkShape(root: Shape, visit: Visit): void {
  walk(root, visit, isLeftOut)
}

/** Whether a shape holds a class with a private field, which a response sends and a request cannot set. */
export function holdsPrivateField(root: Shape): boolean {
  let isFound = false
  walkShape(
    root,
    (shape) => (isFound ||= shape.kind === 'object' && shape.members.some(({ isPrivate }) => isPrivate)),
  )
  return isFound
}

/** Whether a union does without an option, since no request can hold it. */
export function isLeftOut(option: Shape, union: Shape): boolean {
  if (!mayBeLeftOut(option, union)) return false
  let isRefused = isNeverSent(option)
  // What may be left out of a union within it cannot be the cause.
  if (!isRefused) walk(option, (part) => (isRefused ||= refusalIn(part) !== undefined), mayBeLeftOut)
  return isRefused
}

/** Why no request can hold this very shape, whatever its parts are. */
export function refusalIn(shape: Shape): RefusedType | undefined {
  const verdict = shape.kind === 'object' ? shape.instanceOf?.construction() : shape
  return verdict?.kind === 'refused' ? verdict : undefined
}

/** Only a union that also has plain data does without an option. In `Cat | Dog`, a class that cannot be data is a mistake. */
function mayBeLeftOut(option: Shape, union: Shape): boolean {
  return union.kind === 'union' && !isAbsent(option) && isNeverPlain(option) && !isNeverPlain(union)
}

function walk(root: Shape, visit: Visit, skips: (part: Shape, whole: Shape) => boolean): void {
  const seen = new Set<Definition | Shape>()
  const enter = (shape: Shape, members: readonly Member[]): void => {
    visit(shape, members)
    if (shape.kind === 'named' || shape.kind === 'object') {
      const identity = shape.kind === 'named' ? shape.definition : shape
      if (seen.has(identity)) return
      seen.add(identity)
    }
    if (shape.kind === 'named' && shape.definition.shape) enter(shape.definition.shape, members)
    if (shape.kind === 'object')
      for (const member of shape.members) if (!member.isPrivate) enter(member.shape, [...members, member])
    for (const part of partsOf(shape)) if (!skips(part, shape)) enter(part, members)
  }
  enter(root, [])
}

/** The shapes directly within one, other than its members and the definition of a name. */
export function partsOf(shape: Shape): readonly Shape[] {
  switch (shape.kind) {
    case 'template':
      return shape.parts.filter((part) => typeof part !== 'string')
    case 'array':
      return [shape.element]
    case 'tuple':
      return [shape.elements, shape.rest ?? [], shape.trailing ?? []].flat()
    case 'record':
      return [shape.key, shape.value]
    case 'object':
      return [shape.rest ?? [], ...(shape.signatures ?? []).map(({ key, value }) => [key, value])].flat()
    case 'union':
      return shape.options
    case 'derived':
      return shape.operands
    case 'withToJson':
      return [shape.output]
    default:
      return []
  }
}
