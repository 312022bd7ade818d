import type { Mistake } from '../../diagnostics/catalogue.js'
import type { Reference } from '../source/references.js'

/** A value that a type can name. */
export type Literal = string | number | boolean | bigint

/** What values a type allows. Reading a type always gives one: what has no schema is a `Refusal` inside it. */
export type Shape =
  | { readonly kind: 'string' | 'number' | 'boolean' | 'bigint' | 'date' | 'file' }
  | { readonly kind: 'null' | 'undefined' | 'unknown' | 'never' }
  | { readonly kind: 'literal'; readonly value: Literal }
  | { readonly kind: 'template'; readonly parts: readonly (string | Shape)[] }
  | { readonly kind: 'array'; readonly element: Shape }
  | { readonly kind: 'tuple'; readonly elements: readonly Shape[]; readonly rest: Shape | undefined }
  /** Where the key is an enum's schema, every key is required unless `isPartial`. */
  | { readonly kind: 'record'; readonly key: Shape; readonly value: Shape; readonly isPartial?: boolean }
  | { readonly kind: 'object'; readonly members: readonly Member[]; readonly rest: Shape | undefined }
  | { readonly kind: 'union'; readonly options: readonly Shape[] }
  | { readonly kind: 'named'; readonly definition: Definition }
  /** One of the app's own schemas. `asInput` where the type is its `z.input`. */
  | { readonly kind: 'schema'; readonly reference: Reference; readonly asInput?: boolean }
  | Derivation
  | Refusal

/** An object's member. An optional one has `undefined` among the options of its shape. */
export interface Member {
  readonly name: string
  readonly shape: Shape
  readonly description: string | undefined
}

/** A type with a name, which becomes a component. `shape` is absent while it is being read. */
export interface Definition {
  readonly name: string
  readonly file: string
  readonly description: string | undefined
  shape?: Shape
}

/** A type such as `Partial<T>` over the app's own schemas, which only the run time can look into. */
export interface Derivation {
  readonly kind: 'derived'
  readonly operation:
    | 'pick'
    | 'omit'
    | 'partial'
    | 'required'
    | 'merge'
    | 'member'
    | 'element'
    | 'nonNullable'
  readonly operands: readonly Shape[]
  readonly keys: readonly string[]
  /** The type as written. */
  readonly text: string
  /** The structure alone, which is enough for a response. */
  readonly loose: () => Shape
}

/** A type that cannot be validated: an error in a parameter, and less documentation in a response. */
export interface Refusal {
  readonly kind: 'refused'
  readonly mistake: Mistake
  readonly problem: string
  readonly fix: string
  readonly loose: () => Shape
}

export const UNKNOWN: Shape = { kind: 'unknown' }
export const UNDEFINED: Shape = { kind: 'undefined' }

/** Refuses a type that no schema can stand for. */
export function unsupported(problem: string, fix: string, loose = (): Shape => UNKNOWN): Refusal {
  return { kind: 'refused', mistake: 'unsupportedType', problem, fix, loose }
}

/** Refuses a type whose schema would lose rules on the way. */
export function unreachable(problem: string, fix: string, loose: () => Shape): Refusal {
  return { kind: 'refused', mistake: 'unreachableSchema', problem, fix, loose }
}

/** A flat union, or its only option. */
export function unionOf(shapes: readonly Shape[]): Shape {
  const all = shapes.flatMap(optionsOf).filter(({ kind }) => kind !== 'never')
  const isLiteral = (shape: Shape, value: boolean): boolean =>
    shape.kind === 'literal' && shape.value === value
  const hasBoth = [true, false].every((value) => all.some((shape) => isLiteral(shape, value)))
  const options = new Map<unknown, Shape>()
  for (const shape of all) {
    if (hasBoth && (isLiteral(shape, true) || isLiteral(shape, false)))
      options.set('boolean', { kind: 'boolean' })
    else if (shape.kind === 'named') options.set(shape.definition, shape)
    else options.set(Object.keys(shape).length === 1 ? shape.kind : shape, shape)
  }
  const [first = { kind: 'never' }, second] = options.values()
  return second ? { kind: 'union', options: [...options.values()] } : first
}

/** The options of a union, or else the shape itself. */
export function optionsOf(shape: Shape): readonly Shape[] {
  return shape.kind === 'union' ? shape.options : [shape]
}

/** A shape less its `undefined`. */
export function definedPart(shape: Shape): Shape {
  return unionOf(optionsOf(shape).filter(({ kind }) => kind !== 'undefined'))
}

/** What a name stands for, as far as that is read yet. */
export function behindName(shape: Shape): Shape {
  return shape.kind === 'named' && shape.definition.shape ? behindName(shape.definition.shape) : shape
}

/** Visits a shape and all that it holds, each definition once. `path` leads to the member that holds it. */
export function walkShape(root: Shape, visit: (shape: Shape, path: string) => void): void {
  const seen = new Set<Definition>()
  const walk = (shape: Shape, path: string): void => {
    visit(shape, path)
    if (shape.kind === 'named' && !seen.has(shape.definition)) {
      seen.add(shape.definition)
      walk(shape.definition.shape!, path)
    }
    if (shape.kind === 'object') {
      for (const member of shape.members) walk(member.shape, path ? `${path}.${member.name}` : member.name)
    }
    for (const part of partsOf(shape)) if (typeof part === 'object') walk(part, path)
  }
  walk(root, '')
}

function partsOf(shape: Shape): readonly (Shape | string | undefined)[] {
  switch (shape.kind) {
    case 'template':
      return shape.parts
    case 'array':
      return [shape.element]
    case 'tuple':
      return [...shape.elements, shape.rest]
    case 'record':
      return [shape.key, shape.value]
    case 'object':
      return [shape.rest]
    case 'union':
      return shape.options
    case 'derived':
      return shape.operands
    default:
      return []
  }
}
