import type { MappedTypeNode, Node } from 'typescript/ast'
import type { MappedType, Symbol, Type } from 'typescript/sync'
import type { Source } from '../../source/source.js'
import { isList } from '../checked-lists.js'
import { copiesIn, wrapsMembers } from './mapped-types.js'

/** Where a member of an object type was written. */
export interface MemberOrigin {
  /** More than one in an intersection. */
  readonly declarations: readonly Node[]
  /** The declarations in base types that those replace, the nearest first. */
  readonly replaced: readonly Node[]
  /** The mapped types that have put its value inside another type, the innermost first. */
  readonly wrappers?: readonly MappedTypeNode[]
}

const NOWHERE: MemberOrigin = { declarations: [], replaced: [] }
const DEEPEST_TEMPLATE = 6

/**
 * Finds the declarations whose tags apply to a member. The checker's own will not do for mapped types: it has none
 * for Kysely's `Insertable<T>`, and has them for `{ [K in keyof T]: string }`, whose values are not those of `T`.
 */
export class MemberOrigins {
  private readonly copied = new Map<Type, Type | undefined>()

  constructor(private readonly source: Source) {}

  of(type: Type, name: string): MemberOrigin {
    if (type.isIntersectionType()) return joined(type.getTypes().map((part) => this.of(part, name)))
    if (type.isUnionType()) return common(type.getTypes().map((option) => this.of(option, name)))
    const member = this.source.tables.membersOf(type).get(name)
    if (!member || !mayHaveTags(this.source, member)) return NOWHERE
    if (type.isMappedType()) {
      const original = this.originalOf(type)
      const node = this.syntaxOf(type)
      if (original) {
        const origin = this.of(original, this.nameIn(original, type, name))
        const isWrapped = node && wrapsMembers(this.source, node)
        return isWrapped ? { ...origin, wrappers: [...(origin.wrappers ?? []), node] } : origin
      }
      // The syntax may show a `T[K]` that the checker's template has hidden.
      if (!node || copiesIn(this.source, node).length === 0) return NOWHERE
      if (wrapsMembers(this.source, node))
        return {
          declarations: member.declarations.flatMap((handle) => handle.resolve() ?? []),
          replaced: [],
          wrappers: [node],
        }
    }
    const declarations = member.declarations.flatMap((handle) => handle.resolve() ?? [])
    const inherited = joined(this.basesOf(type).map((base) => this.of(base, name)))
    const own = this.declarationsOf(type)
    if (inherited !== NOWHERE && !declarations.some(({ parent }) => own.includes(parent))) {
      return inherited.declarations.length > 0 ? inherited : { declarations, replaced: [] }
    }
    return { declarations, replaced: [...inherited.declarations, ...inherited.replaced] }
  }

  private declarationsOf(type: Type): Node[] {
    if (!type.isClassOrInterface() && !type.isTypeReference()) return []
    const { InterfaceDeclaration, ClassDeclaration } = this.source.ast.SyntaxKind
    return [InterfaceDeclaration, ClassDeclaration].flatMap((kind) =>
      this.source.declarationsOf(type.getSymbol(), kind),
    )
  }

  private basesOf(type: Type): readonly Type[] {
    const hasBases = this.declarationsOf(type).some(
      (node) => (node as { heritageClauses?: unknown }).heritageClauses,
    )
    return (hasBases && (type.isTypeReference() ? type.getTarget() : type).getBaseTypes()) || []
  }

  /** A mapped type may rename its keys, as from `first_name` to `firstName` or to `newFirstName`. */
  private nameIn(original: Type, mapped: MappedType, name: string): string {
    const renamed = mapped.getNameType()
    const texts = renamed?.isTemplateLiteralType() ? renamed.texts : ['']
    const stem = name.slice(texts[0]!.length, name.length - texts.at(-1)!.length)
    const members = this.source.tables.membersOf(original)
    const bare = (key: string): string => key.replace(/[_-]/g, '').toLowerCase()
    return members.has(stem) ? stem : ([...members.keys()].find((key) => bare(key) === bare(stem)) ?? name)
  }

  /** The `T` of a mapped type whose values are made from `T[K]`. */
  originalOf(type: MappedType): Type | undefined {
    if (!this.copied.has(type)) this.copied.set(type, this.indexedIn(type.getTemplateType(), 0))
    return this.copied.get(type)
  }

  private indexedIn(template: Type, depth: number): Type | undefined {
    if (template.isIndexedAccessType()) {
      const owner = template.getObjectType()
      if (owner.isObjectType() || owner.isIntersectionType() || owner.isUnionType()) return owner
    }
    for (const part of depth < DEEPEST_TEMPLATE ? this.partsOf(template) : []) {
      const found = this.indexedIn(part, depth + 1)
      if (found) return found
    }
    return undefined
  }

  private partsOf(type: Type): readonly Type[] {
    if (type.isUnionType() || type.isIntersectionType()) return type.getTypes()
    if (type.isIndexedAccessType()) return [type.getObjectType()]
    if (type.isTypeReference() && isList(this.source, type)) return this.source.typeArguments.of(type)
    if (type.isConditionalType()) return [type.getCheckType(), ...type.getAliasTypeArguments()]
    return type.isMappedType() ? type.getAliasTypeArguments() : []
  }

  private syntaxOf(type: MappedType): MappedTypeNode | undefined {
    const { source } = this
    if (source.originOf(type.getSymbol()) !== 'other') return undefined
    return source.declarationsOf<MappedTypeNode>(type.getSymbol(), source.ast.SyntaxKind.MappedType)[0]
  }
}

/** Whether tags are read on a symbol: the app's, a package's or ours, but not the platform's, zod's or Fastify's. */
export function mayHaveTags(source: Source, symbol: Symbol): boolean {
  return ['other', 'framework'].includes(source.originOf(symbol))
}

function joined(origins: readonly MemberOrigin[]): MemberOrigin {
  if (origins.length === 0) return NOWHERE
  return {
    declarations: [...new Set(origins.flatMap(({ declarations }) => declarations))],
    replaced: origins.flatMap(({ replaced }) => replaced),
    wrappers: origins.find(({ wrappers }) => wrappers?.length)?.wrappers ?? [],
  }
}

/** A member that the options of a union share keeps its tags only where they all write it alike. */
function common(origins: readonly MemberOrigin[]): MemberOrigin {
  const declared = origins.filter(({ declarations }) => declarations.length > 0)
  const texts = declared.map(({ declarations }) =>
    declarations.map((node) => node.getFullText().trim()).join(),
  )
  return new Set(texts).size === 1 ? declared[0]! : NOWHERE
}
