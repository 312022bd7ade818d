import type { Node } from 'typescript/ast'
import type { Mistake } from '../../diagnostics/catalogue.js'
import type { Reference } from '../source/references.js'
import type { Caveat } from './caveats.js'
import { isRule, type Tag } from './tags/tag.js'

/** A value that a type can name. */
export type Literal = string | number | boolean | bigint

/** What values a type allows. Reading a type always gives one: what has no schema is a `RefusedType` inside it. */
export type Shape = Structure & Remarks

/** The shape of an object with named members. */
export type ObjectShape = Extract<Shape, { kind: 'object' }>

interface Remarks {
  /** Its rules and documentation. A rule applies to those options that it fits. */
  readonly tags?: readonly Tag[]
  /** Whether its type says more than a schema's type can, as a brand does, so that tsc cannot compare the two. */
  readonly isNarrower?: true
  /** What goes wrong when a response has it. */
  readonly caveat?: Caveat | undefined
  /** What an enforced response is held to instead, where that sends less than a request may hold. */
  readonly enforced?: Shape
}

type Structure =
  | { readonly kind: 'string' | 'number' | 'boolean' | 'bigint' | 'date' | 'file' }
  | { readonly kind: 'null' | 'undefined' | 'unknown' | 'never' }
  /** `{}` and `object`. */
  | { readonly kind: 'nonNull' | 'nonPrimitive' }
  /** In an enforced return type: a value whose `toJSON` gives `output`. */
  | { readonly kind: 'withToJson'; readonly output: Shape; readonly isOptional: boolean }
  /** In an enforced return type: a function, a `Map` or another value of which JSON writes nothing. */
  | { readonly kind: 'notJson' }
  /** A typed array, in an enforced return type. */
  | { readonly kind: 'bytes' }
  | { readonly kind: 'literal'; readonly value: Literal }
  | { readonly kind: 'template'; readonly parts: readonly (string | Shape)[] }
  | { readonly kind: 'array'; readonly element: Shape }
  /** The `trailing` elements come after the rest, as in `[...string[], number]`. */
  | {
      readonly kind: 'tuple'
      readonly elements: readonly Shape[]
      readonly rest: Shape | undefined
      readonly trailing?: readonly Shape[]
    }
  /** Where the key is an enum's schema, every key is required unless `isPartial`. */
  | { readonly kind: 'record'; readonly key: Shape; readonly value: Shape; readonly isPartial?: boolean }
  /** `rest` is for every other key, and each of the `signatures` is for the keys that fit it. */
  | {
      readonly kind: 'object'
      readonly members: readonly Member[]
      readonly rest: Shape | undefined
      readonly signatures?: readonly IndexSignature[]
      readonly instanceOf?: ClassOfData
    }
  | { readonly kind: 'union'; readonly options: readonly Shape[] }
  | { readonly kind: 'named'; readonly definition: Definition }
  /** One of the app's own schemas. `asInput` where the type is its `z.input`. */
  | { readonly kind: 'schema'; readonly reference: Reference; readonly asInput?: boolean }
  | Derivation
  | RefusedType

/** An object's member. An optional one has `undefined` among the options of its shape. */
export interface Member {
  readonly name: string
  readonly shape: Shape
  readonly description: string | undefined
  readonly declaration?: Node | undefined
  /** A private or protected field of a class, which no request sets. */
  readonly isPrivate?: true
}

/** A class with only fields. */
export interface ClassOfData {
  /** How a request gets an instance of it, or why it cannot. */
  readonly construction: () => Construction | RefusedType
}

/** What the run time needs to make and check an instance of a class. */
export interface Construction {
  readonly kind: 'construction'
  readonly reference: Reference
  /** The exports of class-validator, if the class may have its rules. */
  readonly validator: readonly Reference[] | undefined
  /** The class, its bases and their members, whose decorators those rules come from. */
  readonly declarations: ReadonlySet<Node>
}

/** An index signature, such as `[key: number]: string`. */
export interface IndexSignature {
  readonly key: Shape
  readonly value: Shape
}

/** A type with a name, which becomes a component. `shape` is absent while it is being read. */
export interface Definition {
  readonly name: string
  readonly file: string
  readonly description: string | undefined
  /** Where the name is the key of a member: the names of the members and the type around it, the innermost first. */
  readonly owners?: readonly string[] | undefined
  /** Whether it is an instance of a generic type. */
  readonly isInstance?: boolean | undefined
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
  /** The structure alone, which a response has where the rules cannot be kept. */
  readonly loose: () => Shape
}

/** Whether a derivation gives only a part of an object, which a refinement of the whole cannot judge. */
export function takesPart({ operation }: Derivation): boolean {
  return ['pick', 'omit', 'partial', 'member'].includes(operation)
}

/** A type that no request can be checked against. In a parameter it is an error, and a response has `loose` instead. */
export interface RefusedType {
  readonly kind: 'refused'
  readonly mistake: Mistake
  readonly problem: string
  readonly fix: string
  /** Wherever this sends more or less than the type says, it has a caveat. */
  readonly loose: () => Shape
  /** Whether no JSON is a value of it, as with a class. A union that has other options does without it. */
  readonly isNeverSent?: true
  /** Whether it only mentions a schema, and so may have no rules to lose. */
  readonly isUncertain?: true
  /** Whether it stands inside a generic type, so that `loose` lacks the type arguments. */
  readonly isGeneric?: boolean
  /** Whether it has a `toJSON`, whose result `loose` describes. */
  readonly toJson?: 'required' | 'optional'
  /** The primitive that it is a brand of. */
  readonly brandOf?: Shape
}

export const UNKNOWN: Shape = { kind: 'unknown' }
export const NON_NULL: Shape = { kind: 'nonNull' }
export const NOT_JSON: Shape = { kind: 'unknown', enforced: { kind: 'notJson' } }
export const UNDEFINED: Shape = { kind: 'undefined' }

/** Refuses a type that no schema can stand for. Without `loose`, a response sends it whole, and that is reported. */
export function unsupported(
  problem: string,
  fix: string,
  loose = (): Shape => ({ ...UNKNOWN, caveat: { problem, fix } }),
): RefusedType {
  return { kind: 'refused', mistake: 'unsupportedType', problem, fix, loose }
}

/** Refuses a type whose schema would lose rules on the way. */
export function unreachable(problem: string, fix: string, loose?: () => Shape): RefusedType {
  return { ...unsupported(problem, fix, loose), mistake: 'unreachableSchema' }
}

/** Whether a shape was refused because a schema's rules would be lost. */
export function isUnreachable(shape: Shape): shape is RefusedType {
  return shape.kind === 'refused' && shape.mistake === 'unreachableSchema'
}

/** An object with some members and at least one index signature. */
export function keyedShape(members: readonly Member[], all: readonly IndexSignature[]): Shape {
  const general = all.find(({ key }) => behindName(key).kind === 'string')
  const signatures = all.filter((signature) => signature !== general)
  const object: Shape = {
    kind: 'object',
    members,
    rest: general?.value,
    ...(signatures.length > 0 && { signatures }),
  }
  if (members.length > 0 || all.length > 1) return object
  const record: Shape = { kind: 'record', ...all[0]! }
  // A request is told of a key that does not fit. A returned value may have more members, as any object may.
  const hasPattern = leavesOf(record.key).every(({ kind }) => kind === 'template' || kind === 'number')
  return hasPattern && !record.key.tags?.some(isRule) ? { ...record, enforced: object } : record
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
      options.set('boolean', withTags({ kind: 'boolean' }, shape.tags))
    else if (shape.kind === 'named' && !shape.tags) options.set(shape.definition, shape)
    else options.set(Object.keys(shape).length === 1 ? shape.kind : shape, shape)
  }
  const [first = { kind: 'never' }, second] = options.values()
  return second ? { kind: 'union', options: [...options.values()] } : first
}

/** A shape with more tags. */
export function withTags(shape: Shape, tags: readonly Tag[] = []): Shape {
  return tags.length === 0 ? shape : { ...shape, tags: [...new Set([...(shape.tags ?? []), ...tags])] }
}

/** The options of a union, each with the union's rules, or else the shape itself. */
export function optionsOf(shape: Shape): readonly Shape[] {
  if (shape.kind !== 'union') return [shape]
  const rules = shape.tags?.filter(isRule)
  return shape.options.map((option) => (isAbsent(option) ? option : withTags(option, rules)))
}

/** Whether a shape is `null` or `undefined`. */
export function isAbsent({ kind }: Shape): boolean {
  return kind === 'null' || kind === 'undefined'
}

/** What a value may be, past every name and union. */
export function leavesOf(shape: Shape): Shape[] {
  const seen = new Set<Definition>()
  const open = (part: Shape): Shape[] => {
    if (part.kind === 'union') return part.options.flatMap(open)
    if (part.kind !== 'named') return [part]
    const { definition } = part
    return definition.shape && !seen.has(definition) && seen.add(definition) ? open(definition.shape) : []
  }
  return open(shape)
}

/** Whether a value may be one of the app's schemas, whose kind only the run time can see. */
export function holdsSchema(shape: Shape): boolean {
  return leavesOf(shape).some(({ kind }) => kind === 'schema' || kind === 'derived')
}

/** Whether no request can hold any value of a shape. */
export function isNeverSent(shape: Shape): boolean {
  const leaves = leavesOf(shape).filter((leaf) => !isAbsent(leaf))
  return leaves.length > 0 && leaves.every((leaf) => leaf.kind === 'refused' && leaf.isNeverSent)
}

/** Whether a shape is that of a class with only fields. */
export function isInstance(shape: Shape): boolean {
  return shape.kind === 'object' && shape.instanceOf !== undefined
}

/** Whether every value of a shape is an instance of a class, or something else that is more than plain data. */
export function isNeverPlain(shape: Shape): boolean {
  return leavesOf(shape).every((leaf) => isAbsent(leaf) || isInstance(leaf) || isNeverSent(leaf))
}

/** A shape less its `undefined`. */
export function definedPart(shape: Shape): Shape {
  return unionOf(optionsOf(shape).filter(({ kind }) => kind !== 'undefined'))
}

/** What a name stands for, as far as that is read yet. */
export function behindName(shape: Shape): Shape {
  if (shape.kind !== 'named' || !shape.definition.shape) return shape
  return behindName(withTags(shape.definition.shape, shape.tags))
}
