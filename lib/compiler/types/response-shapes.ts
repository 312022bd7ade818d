// A response may have types that no request can, such as classes. This is what stands for them, and where that falls short.
import { INHERITED_SIGNATURE, type Caveat } from './caveats.js'
import {
  isInstance,
  leavesOf,
  withTags,
  type Definition,
  type Derivation,
  type RefusedType,
  type Shape,
} from './shape.js'
import { partsOf } from './walk-shape.js'

/** Gives the shape that a response has in place of one that no request may have. */
export type Loosen = (shape: Derivation | RefusedType) => Shape

/** A caveat, with the path of the member that it is about. The path is empty for the whole body. */
export interface PlacedCaveat extends Caveat {
  readonly path: string
}

/** What a response's shape holds, at any depth. */
export interface Inspection {
  readonly caveats: readonly PlacedCaveat[]
  /** Whether the handler's value must be enforced by another shape than the one that describes what is sent. */
  readonly hasEnforcedForm: boolean
}

/** The shape that an enforced value is held to, where that is not the shape that the document shows. */
export function enforcedForm(shape: Shape, loosen: Loosen): Shape | undefined {
  const form: Shape | undefined =
    shape.kind === 'refused' && shape.toJson
      ? { kind: 'withToJson', output: loosen(shape), isOptional: shape.toJson === 'optional' }
      : shape.enforced
  return form && withTags(form, shape.tags)
}

/** What stands for a refused operand may have other members than its type, as a class with `toJSON` has. */
export function isSentByStructure({ operands }: Derivation): boolean {
  return operands.flatMap(leavesOf).some((leaf) => leaf.kind === 'refused' || isInstance(leaf))
}

/** The parts in which an inspection has found nothing. Many endpoints share the same large types. */
const unremarkable = new WeakSet<Shape | Definition>()

/** Visits all that an enforced response is made of. A part that is met twice is reported at its shortest path. */
export function inspectResponse(root: Shape, loosen: Loosen): Inspection {
  const caveats: PlacedCaveat[] = []
  let hasEnforcedForm = false
  const seen = new Set<Shape | Definition>()
  const queue: [Shape, string][] = [[root, '']]
  for (const [shape, path] of queue) {
    const caveat = caveatOf(shape, loosen)
    if (caveat) caveats.push({ ...caveat, path })
    const identity = shape.kind === 'named' ? shape.definition : shape
    if (seen.has(identity) || unremarkable.has(identity)) continue
    // A refusal leads only to its stand-in, whose caveat is wanted at each member.
    if (shape.kind !== 'refused') seen.add(identity)
    const form = enforcedForm(shape, loosen)
    hasEnforcedForm ||= form !== undefined
    for (const part of form ? [form] : sentPartsOf(shape, loosen)) queue.push([part, path])
    if (!form && shape.kind === 'object')
      for (const { name, shape: member } of shape.members)
        queue.push([member, path ? `${path}.${name}` : name])
  }
  if (caveats.length === 0 && !hasEnforcedForm) for (const part of seen) unremarkable.add(part)
  return { caveats, hasEnforcedForm }
}

function caveatOf(shape: Shape, loosen: Loosen): Caveat | undefined {
  if (shape.kind !== 'derived' || isSentByStructure(shape)) return shape.caveat
  // A derived schema keeps the catchall of its operands, and only the checker can tell where that came from.
  const { caveat, enforced } = loosen(shape)
  return caveat ?? (enforced?.kind === 'object' && !enforced.rest ? INHERITED_SIGNATURE : undefined)
}

function sentPartsOf(shape: Shape, loosen: Loosen): readonly Shape[] {
  if (shape.kind === 'refused' || (shape.kind === 'derived' && isSentByStructure(shape)))
    return [loosen(shape)]
  return shape.kind === 'named' ? [shape.definition.shape!] : partsOf(shape)
}
