import type { Node, PropertySignatureDeclaration } from 'typescript/ast'
import type { Symbol } from 'typescript/sync'
import type { Scope, Written } from '../scope.js'
import type { Tag } from './tag.js'

/** How a type is written in the source, past its aliases: one entry for each option of a union. */
export type Spelling = readonly SpeltOption[]

/** One option, with the tags of the aliases that lead to it, the innermost first. */
export interface SpeltOption {
  readonly tags: readonly Tag[]
  /** More than one for an intersection, or for an interface and its bases. */
  readonly parts: readonly Part[]
  /** The innermost alias, with no type parameters, that leads to it. */
  readonly alias?: Symbol
  /** The member in which it is written out as an object type, where it is reached as `Table['key']`. */
  readonly entry?: PropertySignatureDeclaration
  /** The text of the member that it is reached through, as in `Query['size']`. */
  readonly description?: string | undefined
}

/** A piece of syntax that is no alias, union or intersection. */
export interface Part {
  readonly node: Node
  readonly scope: Scope
  /** The item of a list, or the items of a tuple. */
  readonly items?: readonly Written[]
  /** The key and the value of a record or an index signature. */
  readonly entry?: { readonly key: Written; readonly value: Written; readonly signature?: Node } | undefined
  /** The types that it is made from: its type arguments, or the branches of a conditional type. */
  readonly inputs?: readonly Written[]
}

/** A spelling with the tags of something that stands around it. */
export function withOuterTags(spelling: Spelling, tags: readonly Tag[]): Spelling {
  return tags.length === 0
    ? spelling
    : spelling.map((option) => ({ ...option, tags: [...option.tags, ...tags] }))
}

/** `A & (B | C)` is `(A & B) | (A & C)`. */
export function intersected(spellings: readonly Spelling[]): Spelling {
  return spellings.reduce((left, right) =>
    left.flatMap((one) =>
      right.map((other) => ({ tags: [...one.tags, ...other.tags], parts: [...one.parts, ...other.parts] })),
    ),
  )
}

/** The tags that all options have. */
export function sharedTags([first, ...others]: Spelling): Tag[] {
  return first?.tags.filter((tag) => others.every(({ tags }) => tags.includes(tag))) ?? []
}

/** The text of the member that a type is taken from. `| null` and `| undefined` beside it make no difference. */
export function descriptionIn(spelling: Spelling): string | undefined {
  if (!spelling.some(({ description }) => description)) return undefined
  const isAbsent = ({ parts }: SpeltOption): boolean =>
    /^(?:null|undefined)$/.test(parts[0]?.node.getText() ?? '')
  const texts = new Set(spelling.filter((option) => !isAbsent(option)).map(({ description }) => description))
  return texts.size === 1 ? [...texts][0] : undefined
}

/** A spelling of one part, with no tags. */
export function singlePart(part: Part): Spelling {
  return [{ tags: [], parts: [part] }]
}

/** A type that is made from another keeps its rules, but not its name or its documentation. */
export function onlyRules(spelling: Spelling): Spelling {
  return spelling.map(({ tags, parts }) => ({ tags: tags.filter(({ kind }) => kind !== 'note'), parts }))
}
