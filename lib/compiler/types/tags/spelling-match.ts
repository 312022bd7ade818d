import type { Type } from 'typescript/sync'
import type { Source } from '../../source/source.js'
import { extendsList, isList } from '../checked-lists.js'
import type { Part, Spelling } from './spelling.js'
import type { Spellings } from './spellings.js'
import { isDescription } from './tag.js'

// The spelling of a recursive generic type can expand without end.
const DEEPEST = 8
const DEEPEST_INPUT = 3

/** Pairs the checker's types with the options of their spelling. */
export class SpellingMatcher {
  private readonly keys = new WeakMap<Part, string[]>()

  constructor(
    private readonly source: Source,
    private readonly spellings: Spellings,
  ) {}

  /**
   * The options that may be the spelling of `type`, which is no union. A computed type such as Kysely's
   * `Generated<Quantity>` has none, and then the types that it is made from are searched.
   */
  optionsFor(type: Type, spelling: Spelling): Spelling {
    let level = spelling
    for (let depth = 0; depth <= DEEPEST_INPUT && level.length > 0; depth++) {
      const found = level.filter(({ parts }) => parts.some((part) => this.mayBe(part, type)))
      if (found.length > 0) return found
      level = level.flatMap(({ tags, parts }) =>
        parts
          .flatMap(({ inputs = [], items = [] }) => [...inputs, ...items])
          .flatMap((input) => this.spellings.of(input))
          .map((option) => ({
            ...option,
            tags: [...option.tags, ...(parts.some(({ items }) => items) ? [] : tags)],
          })),
      )
    }
    return []
  }

  /** The types in an option that the checker has merged into the primitive `type`, as `'all'` into `string`. */
  typesIn(parts: readonly Part[], type: Type): Type[] {
    const family = this.familyOf(type)
    const { source } = this
    return parts
      .filter(({ inputs, items, entry }) => !inputs && !items && !entry)
      .flatMap(({ node }) => source.alternativesOf(source.types.of(node)))
      .filter((option) => this.familyOf(option) === family)
  }

  /** Tells spellings of one type apart by the tags and the table entries inside them. It is empty where there are none. */
  keyOf(spelling: Spelling, depth = 0): string {
    const keys = spelling.map(({ tags, parts, entry }) => {
      const ids =
        depth === 0
          ? []
          : [...tags.filter((tag) => !isDescription(tag)).map(({ id }) => id), entry ? `@${entry.pos}` : '']
      return [...ids, ...parts.map((part) => this.keyOfPart(part, depth))]
        .filter((key) => key !== '')
        .join('&')
    })
    return keys.some((key) => key !== '') ? [...new Set(keys)].join('|') : ''
  }

  private keyOfPart(part: Part, depth: number): string {
    const { items = [], inputs = [], entry } = part
    if (depth > DEEPEST || (items.length + inputs.length === 0 && !entry)) return ''
    const known = this.keys.get(part) ?? this.keys.set(part, []).get(part)!
    if (known[depth] === undefined) {
      const inner = [...items, ...inputs, entry?.key ?? []]
        .flat()
        .map((written) => this.spellings.of(written))
      if (entry) inner.push(this.spellings.ofValues([{ tags: [], parts: [part] }]))
      const keys = inner.map((spelling) => this.keyOf(spelling, depth + 1))
      known[depth] = keys.some((key) => key !== '') ? `<${keys.join()}>` : ''
    }
    return known[depth]
  }

  private mayBe(part: Part, type: Type): boolean {
    const { source } = this
    if (this.familyOf(type) !== undefined) {
      const types = this.typesIn([part], type)
      return type.isLiteralType() || type.isTemplateLiteralType() ? types.includes(type) : types.length > 0
    }
    if (isList(source, type) || extendsList(source, type)) return part.items !== undefined
    if (part.items) return false
    if (type.isMappedType() || type.isIntersectionType())
      return part.inputs !== undefined || part.entry !== undefined || this.isWritten(part, type)
    const isDeclaration = type
      .getSymbol()
      ?.declarations.some((handle) => handle.kind === part.node.kind && handle.resolve() === part.node)
    return isDeclaration || this.isWritten(part, type)
  }

  private isWritten({ node, inputs }: Part, type: Type): boolean {
    const { source } = this
    return !inputs && source.alternativesOf(source.types.of(node)).includes(type)
  }

  private familyOf({ flags }: Type): number | undefined {
    const { StringLike, NumberLike, BigIntLike, BooleanLike } = this.source.api.TypeFlags
    return [StringLike, NumberLike, BigIntLike, BooleanLike].find((family) => flags & family)
  }
}
