import { isNeverSent, type Definition, type Member, type Shape } from './shape.js'

/**
 * Visits a request's shape and all that it holds, each definition once. `members` lead to the shape that is visited.
 * A union's options that no request can hold are passed over where it has others.
 */
export function walkShape(root: Shape, visit: (shape: Shape, members: readonly Member[]) => void): void {
  const seen = new Set<Definition>()
  const walk = (shape: Shape, members: readonly Member[]): void => {
    visit(shape, members)
    if (shape.kind === 'named' && shape.definition.shape && !seen.has(shape.definition)) {
      seen.add(shape.definition)
      walk(shape.definition.shape, members)
    }
    if (shape.kind === 'object') for (const member of shape.members) walk(member.shape, [...members, member])
    const mayBeLeftOut = shape.kind === 'union' && !isNeverSent(shape)
    for (const part of partsOf(shape)) if (!(mayBeLeftOut && isNeverSent(part))) walk(part, members)
  }
  walk(root, [])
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
