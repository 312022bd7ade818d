import type { InterfaceDeclaration, Node, TypeAliasDeclaration, TypeNode } from 'typescript/ast'
import type { Symbol, Type } from 'typescript/sync'
import { descriptionOf } from '../source/documentation.js'
import type { References } from '../source/references.js'
import type { Source } from '../source/source.js'
import type { CheckedTypes } from './checked-types.js'
import { instanceName, type Definitions } from './definitions.js'
import type { RetypedSchemas } from './retyped-schemas.js'
import type { SchemaMentions } from './schema-mentions.js'
import {
  boundIn,
  boundTo,
  referredName,
  scopeFor,
  typeArgumentsOf,
  type Scope,
  type Written,
} from './scope.js'
import {
  holdsSchema,
  isUnreachable,
  leavesOf,
  UNDEFINED,
  unionOf,
  unreachable,
  type Definition,
  type RefusedType,
  type Shape,
} from './shape.js'
import { isDescription } from './tags/tag.js'
import type { Tagging } from './tags/tagging.js'
import { walkShape } from './walk-shape.js'
import { statesItsFields } from './written-classes.js'
import { copiedShape, indexedShape, intersectionShape, utilityShape } from './written-derivations.js'
import { interfaceShape, membersShape, type SyntaxReader } from './written-objects.js'
import { inferredSide, schemaShape } from './written-schemas.js'

/** Follows the syntax of types that involve schemas, and hands every plain part to the checker. */
export class WrittenTypes implements SyntaxReader {
  private readonly identities = new Map<unknown, number>()

  constructor(
    readonly source: Source,
    private readonly references: References,
    private readonly retyped: RetypedSchemas,
    private readonly definitions: Definitions,
    private readonly mentions: SchemaMentions,
    private readonly checked: CheckedTypes,
    private readonly tagging: Tagging,
  ) {}

  involvesSchema(node: Node, scope: Scope): boolean {
    if (inferredSide(this.source, node) || this.mentions.in(node)) return true
    return boundIn(this.source, node, scope).some((bound) => this.involvesSchema(bound.node, bound.scope))
  }

  read(node: TypeNode, scope: Scope): Shape {
    const { source } = this
    const bound = boundTo(source, node, scope)
    if (bound) return this.read(bound.node, bound.scope)
    const shape = this.readSyntax(node, scope)
    if (boundIn(source, node, scope).length > 0) {
      const isDerived = shape.kind === 'derived'
      const refusal = (isDerived ? shape.operands : [shape]).flatMap(leavesOf).find(isUnreachable)
      return refusal && (isDerived || refusal === shape) ? { ...refusal, isGeneric: true } : shape
    }
    // A response falls back on the checker's type, which is complete only where the type arguments are given.
    const refusal = typeArgumentsOf({ node, scope }).length > 0 ? genericRefusalIn(shape) : undefined
    return refusal ? { ...refusal, isGeneric: false, loose: this.refuse(node).loose } : shape
  }

  private readSyntax(node: TypeNode, scope: Scope): Shape {
    const { source } = this
    const { ast } = source
    if (inferredSide(source, node))
      return schemaShape(source, this.references, this.retyped, { node, scope }, this.loose(node))
    if (!this.mentions.in(node) && boundIn(source, node, scope).length === 0)
      return this.checked.read(this.typeOf(node), this.tagging.spellings.of({ node, scope }))
    if (ast.isParenthesizedTypeNode(node)) return this.read(node.type, scope)
    if (ast.isTypeOperatorNode(node) && node.operator === ast.SyntaxKind.ReadonlyKeyword)
      return this.read(node.type, scope)
    if (ast.isArrayTypeNode(node)) return { kind: 'array', element: this.read(node.elementType, scope) }
    if (ast.isUnionTypeNode(node)) return unionOf([...node.types].map((option) => this.read(option, scope)))
    if (ast.isTypeLiteralNode(node)) return membersShape(this, [...node.members], scope, node)
    if (ast.isTupleTypeNode(node)) return this.tuple([...node.elements], scope) ?? this.refuse(node)
    if (ast.isIntersectionTypeNode(node)) return intersectionShape(this, node, scope)
    if (ast.isIndexedAccessTypeNode(node)) return indexedShape(this, node, scope) ?? this.refuse(node)
    if (ast.isMappedTypeNode(node)) return copiedShape(this, node, scope) ?? this.refuse(node)
    const name = referredName(source, node)
    const symbol = name && source.symbolAt(name)
    if (!symbol) return this.refuse(node)
    // A binder's value is what `bind` gives, whatever schemas its parameters mention.
    if (source.is(symbol, 'framework', 'From')) return this.checked.read(this.typeOf(node))
    if (symbol.flags & source.api.SymbolFlags.Class && statesItsFields(source, this.mentions, symbol))
      return this.checked.read(this.typeOf(node))
    const shape =
      source.originOf(symbol) === 'platform'
        ? utilityShape(this, symbol.name, { node, scope })
        : this.declared(symbol, typeArgumentsOf({ node, scope }))
    return shape ?? this.refuse(node)
  }

  /** The shape of an interface or an alias, with these type arguments. */
  declared(symbol: Symbol, typeArguments: readonly Written[]): Shape | undefined {
    const { source } = this
    const { SyntaxKind } = source.ast
    if (symbol.flags & source.api.SymbolFlags.Class || source.originOf(symbol) === 'zod') return undefined
    const [alias] = source.declarationsOf<TypeAliasDeclaration>(symbol, SyntaxKind.TypeAliasDeclaration)
    const interfaces = source.declarationsOf<InterfaceDeclaration>(symbol, SyntaxKind.InterfaceDeclaration)
    const declaration = alias ?? interfaces[0]
    if (!declaration) return undefined
    const key = `${this.identityOf(symbol)}<${typeArguments.map((argument) => this.keyOf(argument)).join()}>`
    const describe = (): Partial<Definition> => ({
      name:
        alias && !this.isStructure(alias.type)
          ? undefined
          : instanceName(
              symbol.name,
              typeArguments.map(({ node, scope }) => this.read(node, scope)),
            ),
      file: declaration.getSourceFile().path,
      isInstance: typeArguments.length > 0,
      description: descriptionOf(source, declaration),
    })
    return this.definitions.read(key, describe, () =>
      this.tagged(
        alias
          ? this.read(alias.type, scopeFor(alias, typeArguments))
          : interfaceShape(this, interfaces, typeArguments),
        declaration,
      ),
    )
  }

  tagged(shape: Shape, declaration: Node): Shape {
    const tags = this.tagging.tags.of(declaration).filter((tag) => !isDescription(tag))
    const { type } = declaration as { type?: TypeNode }
    return this.tagging.apply(shape, tags, type && holdsSchema(shape) ? this.loose(type) : undefined)
  }

  typeOf(node: Node): Type {
    return this.source.types.of(node)
  }

  loose(node: Node): () => Shape {
    return () => this.checked.structure(this.typeOf(node))
  }

  refuse(node: Node): RefusedType {
    const text = node.getText().replace(/\s+/g, ' ')
    const problem = `the rules of a schema cannot be followed through ${text.length > 80 ? `${text.slice(0, 80)}…` : text}`
    const fix = 'Build the schema that you mean with zod, export it, and use z.infer of that.'
    const loose = (): Shape => this.checked.schemaOrStructure(this.typeOf(node))
    return { ...unreachable(problem, fix, loose), isUncertain: true }
  }

  /** An alias that only renames a schema or another type is no component of its own. */
  private isStructure(node: Node): boolean {
    const name = referredName(this.source, node)
    if (!name) return !this.source.ast.isIndexedAccessTypeNode(node)
    return this.source.originOf(this.source.symbolAt(name)) === 'platform'
  }

  private tuple(nodes: readonly TypeNode[], scope: Scope): Shape | undefined {
    const { ast } = this.source
    const elements: Shape[] = []
    const trailing: Shape[] = []
    let rest: Shape | undefined
    for (const node of nodes) {
      const named = ast.isNamedTupleMember(node) ? node : undefined
      const inner =
        ast.isRestTypeNode(node) || ast.isOptionalTypeNode(node) ? node.type : (named?.type ?? node)
      const shape = this.read(inner, scope)
      if (named?.dotDotDotToken || ast.isRestTypeNode(node)) {
        if (rest || shape.kind !== 'array') return undefined
        rest = shape.element
      } else if (rest) trailing.push(shape)
      else
        elements.push(
          named?.questionToken || ast.isOptionalTypeNode(node) ? unionOf([shape, UNDEFINED]) : shape,
        )
    }
    return { kind: 'tuple', elements, rest, trailing }
  }

  /** Equal for type arguments that mean the same. The checker's identity would not tell two string schemas apart. */
  private keyOf({ node, scope }: Written): number {
    const { source } = this
    const bound = boundTo(source, node, scope)
    if (bound) return this.keyOf(bound)
    const symbols: number[] = []
    const visit = (part: Node): void => {
      if (source.ast.isIdentifier(part)) symbols.push(this.identityOf(source.symbolAt(part)))
      else part.forEachChild(visit)
    }
    visit(node)
    const used = boundIn(source, node, scope).map((argument) => this.keyOf(argument))
    return this.identityOf(`${node.getText()} ${symbols.join()} ${used.join()}`)
  }

  private identityOf(thing: unknown): number {
    if (!this.identities.has(thing)) this.identities.set(thing, this.identities.size)
    return this.identities.get(thing)!
  }
}

function genericRefusalIn(shape: Shape): RefusedType | undefined {
  let found: RefusedType | undefined
  walkShape(shape, (part) => {
    if (part.kind === 'refused' && part.isGeneric) found ??= part
  })
  return found
}
