// To the checker, `Quantity[]` is `number[]`: it forgets an alias of a primitive, and the alias's tags with it.
// So the syntax is followed beside the checker's types. It only adds tags, and never decides what a type is.
import type {
  FunctionLikeBase,
  IndexedAccessTypeNode,
  MappedTypeNode,
  Node,
  TypeAliasDeclaration,
  TypeNode,
} from 'typescript/ast'
import type { Symbol, Type } from 'typescript/sync'
import { descriptionOf } from '../../source/documentation.js'
import type { Source } from '../../source/source.js'
import { withEntry } from '../indexed-names.js'
import {
  boundTo,
  NO_SCOPE,
  referredName,
  scopeFor,
  typeArgumentsOf,
  unaliased,
  type Scope,
  type Written,
} from '../scope.js'
import { copiesIn } from './mapped-types.js'
import { mayHaveTags, type MemberOrigin, type MemberOrigins } from './member-origins.js'
import { intersected, onlyRules, singlePart, withOuterTags, type Spelling } from './spelling.js'
import type { TagReader } from './tag-reader.js'
import { isRule, type Tag } from './tag.js'

// The language's generic types whose values are values of their first argument.
const NARROWING = ['NonNullable', 'Exclude', 'Extract', 'NoInfer', 'Awaited']
const RESHAPING = ['Partial', 'Required', 'Readonly', 'Pick', 'Omit']
// A recursive alias may expand without end.
const MAX_DEPTH = 40

/** Reads how types are spelt in the source. */
export class Spellings {
  private readonly known = new WeakMap<Scope, Map<Node, Spelling>>()
  private depth = 0

  constructor(
    private readonly source: Source,
    private readonly tags: TagReader,
    private readonly origins: MemberOrigins,
  ) {}

  /** The spelling of a written type. */
  of({ node, scope }: Written): Spelling {
    const known = this.known.get(scope) ?? this.known.set(scope, new Map()).get(scope)!
    if (!known.has(node)) {
      // Set first, so that a type which leads to itself ends there.
      known.set(node, singlePart({ node, scope }))
      if (++this.depth <= MAX_DEPTH) known.set(node, this.read(node, scope))
      this.depth--
    }
    return known.get(node)!
  }

  /** The spelling of what an alias, an interface or a class declares. Without `given`, its type parameters stay open. */
  ofDeclared(symbol: Symbol, given?: readonly Written[]): Spelling {
    const { source } = this
    const { TypeAliasDeclaration, InterfaceDeclaration, ClassDeclaration } = source.ast.SyntaxKind
    const scopeOf = (node: Node): Scope => {
      const declaration = node as TypeAliasDeclaration
      return given && declaration.typeParameters ? scopeFor(declaration, given) : NO_SCOPE
    }
    const [alias] = source.declarationsOf<TypeAliasDeclaration>(symbol, TypeAliasDeclaration)
    if (alias) {
      const [spelling, tags] = [this.of({ node: alias.type, scope: scopeOf(alias) }), this.tags.of(alias)]
      // The documentation of a generic alias, such as `Generated<T>`, is about the alias and not about the value.
      if (alias.typeParameters) return withOuterTags(spelling, tags.filter(isRule))
      return withOuterTags(spelling, tags).map((option) => ({ alias: symbol, ...option }))
    }
    const owners = [InterfaceDeclaration, ClassDeclaration].flatMap((kind) =>
      source.declarationsOf(symbol, kind),
    )
    return owners.length === 0
      ? []
      : intersected(owners.map((node) => this.of({ node: node as TypeNode, scope: scopeOf(node) })))
  }

  /** The spelling of a member, with the type arguments that its `owner` is spelt with. */
  ofMember(owner: Spelling, origin: MemberOrigin): Spelling {
    const { wrappers = [] } = origin
    const declared = this.ofDeclarations(owner, origin)
    if (wrappers.length === 0) return declared
    const tags = this.tagsOfMember({ ...origin, wrappers: [] })
    return wrappers.reduce(
      (inner, node) => this.wrapped(inner, node),
      onlyRules(withOuterTags(declared, tags)),
    )
  }

  /** The spelling of a mapped type's value, where each `T[K]` is spelt as `inner`. */
  private wrapped(inner: Spelling, node: MappedTypeNode): Spelling {
    const copies = copiesIn(this.source, node)
    const scope = new Map<Node, Written>()
    for (const copy of copies) scope.set(copy, { node: copy, scope })
    this.known.set(scope, new Map(copies.map((copy) => [copy, inner])))
    return this.of({ node: node.type!, scope })
  }

  private ofDeclarations(owner: Spelling, { declarations }: MemberOrigin): Spelling {
    const parts = owner.flatMap((option) => option.parts)
    if (declarations.length === 0) return this.ofValues(owner)
    const spellings = declarations.flatMap((declaration) => {
      const { type: node, parent } = declaration as Node & { type?: TypeNode }
      const scopes = parts
        .filter((part) => part.node === parent || part.node === parent.parent)
        .map(({ scope }) => scope)
      const spelling = node
        ? (scopes.length > 0 ? scopes : [NO_SCOPE]).flatMap((scope) => this.of({ node, scope }))
        : this.ofInitializer((declaration as { initializer?: Node }).initializer)
      return spelling.length > 0 ? [spelling] : []
    })
    return spellings.length === 0 ? [] : intersected(spellings)
  }

  /** The spelling that a value is given, as in `1 as Quantity` or Drizzle's `integer().$type<Quantity>().array()`. */
  private ofInitializer(node: Node | undefined): Spelling {
    const { ast } = this.source
    if (node && ast.isAsExpression(node)) return this.of({ node: node.type, scope: NO_SCOPE })
    if (!node || !ast.isCallExpression(node) || !ast.isPropertyAccessExpression(node.expression)) return []
    const { name, expression } = node.expression
    const [given] = typeArgumentsOf({ node, scope: NO_SCOPE })
    if (name.text === '$type' && given) return this.of(given)
    if (name.text !== 'array') return this.ofInitializer(expression)
    return singlePart({
      node,
      scope: NO_SCOPE,
      items: [{ node: expression as Node as TypeNode, scope: NO_SCOPE }],
    })
  }

  /** The tags on a member itself. One that is declared again keeps the rules that it does not state anew. */
  tagsOfMember({ declarations, replaced, wrappers = [] }: MemberOrigin): Tag[] {
    const tags = declarations.flatMap((declaration) => this.tags.of(declaration))
    for (const declaration of replaced) {
      const stated = tags.filter(isRule).map(({ rule }) => rule.rule)
      const inherited = this.tags
        .of(declaration)
        .filter((tag) => (isRule(tag) ? !stated.includes(tag.rule.rule) : tag.kind === 'foreign'))
      tags.unshift(...inherited)
    }
    // The rules of a wrapped member are about the value inside.
    return wrappers.length > 0 ? tags.filter((tag) => !isRule(tag)) : tags
  }

  /** The spelling of a record's keys. */
  ofKeys(record: Spelling): Spelling {
    return record.flatMap(({ parts }) => parts.flatMap(({ entry }) => (entry ? this.of(entry.key) : [])))
  }

  /** The spelling of a list's items, or of the item at one position of a tuple. */
  ofItem(list: Spelling, position = 0): Spelling {
    const { ast } = this.source
    return list
      .flatMap(({ parts }) => parts)
      .flatMap(({ items = [] }) => {
        const item = items[position] ?? items.at(-1)
        if (!item) return []
        const { node } = item
        const isRest = ast.isRestTypeNode(node) || (node as { dotDotDotToken?: Node }).dotDotDotToken
        return isRest ? this.ofItem(this.of(item)) : this.of(item)
      })
  }

  /** The spelling of a record's values. */
  ofValues(record: Spelling): Spelling {
    return record
      .flatMap(({ parts }) => parts.flatMap(({ entry }) => entry ?? []))
      .flatMap(({ value, signature }) =>
        withOuterTags(this.of(value), signature ? this.tags.of(signature) : []),
      )
  }

  private read(node: Node, scope: Scope): Spelling {
    const { source } = this
    const { ast } = source
    const at = (part: Node): Written => ({ node: part as TypeNode, scope })
    const bound = boundTo(source, node, scope)
    if (bound) return this.of(bound)
    if (ast.isUnionTypeNode(node)) return [...node.types].flatMap((option) => this.of(at(option)))
    if (ast.isIntersectionTypeNode(node)) return intersected([...node.types].map((part) => this.of(at(part))))
    if (ast.isArrayTypeNode(node)) return singlePart({ node, scope, items: [at(node.elementType)] })
    if (ast.isTupleTypeNode(node)) return singlePart({ node, scope, items: [...node.elements].map(at) })
    if ((ast.isNamedTupleMember(node) || ast.isParameterDeclaration(node)) && node.type)
      return withOuterTags(this.of(at(node.type)), this.tags.of(node))
    if (ast.isParenthesizedTypeNode(node) || ast.isOptionalTypeNode(node) || ast.isRestTypeNode(node))
      return this.of(at(node.type))
    if (ast.isTypeOperatorNode(node) && node.operator === ast.SyntaxKind.ReadonlyKeyword)
      return this.of(at(node.type))
    if (ast.isIndexedAccessTypeNode(node)) return this.indexed(node, scope)
    if (ast.isCallExpression(node)) return this.ofInitializer(node)
    if (ast.isMappedTypeNode(node)) return this.mapped(node, scope)
    if (ast.isTypeLiteralNode(node) || ast.isInterfaceDeclaration(node) || ast.isClassDeclaration(node)) {
      const signature = [...node.members].find((member) => ast.isIndexSignatureDeclaration(member))
      const entry = signature && {
        key: at(signature.parameters[0]!.type!),
        value: at(signature.type!),
        signature,
      }
      const { heritageClauses = [] } = node as { heritageClauses?: readonly { types: readonly Node[] }[] }
      const bases = [...heritageClauses].flatMap(({ types }) =>
        [...types].map((base) => onlyRules(this.of(at(base)))),
      )
      return intersected([singlePart({ node, scope, entry, inputs: [...scope.values()] }), ...bases])
    }
    if (ast.isConditionalTypeNode(node)) {
      // Most give back what they test. A package's branches are not followed, since they can be vast.
      const inputs = source.isOwn(node.getSourceFile().fileName)
        ? [at(node.trueType), at(node.falseType)]
        : [...scope.values()]
      return [...this.of(at(node.checkType)), ...singlePart({ node, scope, inputs })]
    }
    const name = referredName(source, node)
    const symbol = name && source.symbolAt(name)
    const referred = symbol ? this.referred(symbol, at(node)) : []
    return referred.length > 0 ? referred : singlePart({ node, scope })
  }

  private referred(symbol: Symbol, written: Written): Spelling {
    const given = typeArgumentsOf(written)
    const foreign = this.tags.ofReference(symbol, written)
    // With `inputs`, it also stands for a type that is mapped from it.
    if (foreign.length > 0) return [{ tags: foreign, parts: [written, { ...written, inputs: [] }] }]
    if (mayHaveTags(this.source, symbol)) return this.ofDeclared(symbol, given)
    const [first, second] = given
    if (this.source.originOf(symbol) !== 'platform' || !first) return []
    if (symbol.name === 'Array' || symbol.name === 'ReadonlyArray')
      return singlePart({ ...written, items: [first] })
    if (symbol.name === 'Record' && second)
      return singlePart({ ...written, entry: { key: first, value: second } })
    if (symbol.name === 'Parameters') return singlePart({ ...written, items: this.parametersOf(first) })
    if (RESHAPING.includes(symbol.name)) return onlyRules(this.of(first))
    return NARROWING.includes(symbol.name) ? this.of(first) : []
  }

  /** The parameters of a function type. Of several overloads, TypeScript takes the last. */
  private parametersOf(written: Written): Written[] {
    const { node, scope } = unaliased(this.source, written)
    const signature = this.source.types.of(node).getCallSignatures().at(-1)?.declaration?.resolve()
    return [...((signature as FunctionLikeBase | undefined)?.parameters ?? [])]
      .filter(({ name }) => name.getText() !== 'this')
      .map((parameter) => ({ node: parameter as Node as TypeNode, scope }))
  }

  private mapped(node: MappedTypeNode, scope: Scope): Spelling {
    const original = copiesIn(this.source, node)[0]?.objectType
    if (original) return onlyRules(this.of({ node: original, scope }))
    const { typeParameter, type } = node
    const entry = type && { key: { node: typeParameter.constraint!, scope }, value: { node: type, scope } }
    return singlePart({ node, scope, entry })
  }

  /** `T['key']` has the member's tags, and `T[number]` the item's. */
  private indexed(node: IndexedAccessTypeNode, scope: Scope): Spelling {
    const { source } = this
    const owner = this.of({ node: node.objectType, scope })
    return this.selectedBy(node, scope).flatMap((selected) => {
      const origin = typeof selected === 'number' ? undefined : selected
      const item = typeof selected === 'number' ? this.ofItem(owner, selected) : []
      const found =
        item.length > 0 ? item : this.ofMember(owner, origin ?? { declarations: [], replaced: [] })
      const spelling = found.length > 0 ? found : singlePart({ node, scope })
      if (!origin) return spelling
      const text = origin.declarations.map((declaration) => descriptionOf(source, declaration)).find(Boolean)
      return withOuterTags(spelling, this.tagsOfMember(origin)).map((given) => {
        const option = withEntry(source, given, origin.declarations)
        // A component has that text itself.
        return option.entry !== given.entry ? option : { ...option, description: text ?? option.description }
      })
    })
  }

  /** The members, or the positions in a list, that an index selects. */
  private selectedBy(node: IndexedAccessTypeNode, scope: Scope): (MemberOrigin | number)[] {
    const { source } = this
    const entry = source.tables.entryAt(node)
    if (entry) return [{ declarations: [entry], replaced: [] }]
    const typeOf = (part: TypeNode): Type => source.types.of(unaliased(source, { node: part, scope }).node)
    return source.alternativesOf(typeOf(node.indexType)).map((key) => {
      if (key.isStringLiteralType()) return this.origins.of(typeOf(node.objectType), key.value)
      return key.isNumberLiteralType() ? key.value : 0
    })
  }
}
