// Generated types reach their models by index, as in `components['schemas']['user']`, thousands of times in one file.
// A question to TypeScript's process is slow, so a table that is written out is read from its syntax.
import type {
  IndexedAccessTypeNode,
  InterfaceDeclaration,
  Node,
  PropertySignatureDeclaration,
  TypeLiteralNode,
} from 'typescript/ast'
import type { Symbol, Type } from 'typescript/sync'
import type { Source } from './source.js'

type Entries = ReadonlyMap<string | undefined, Node>

/** Finds the member that `Table['key']` stands for. */
export class Tables {
  private readonly entries = new Map<Node, Entries | undefined>()
  private readonly members = new Map<Type, ReadonlyMap<string, Symbol>>()

  constructor(private readonly source: Source) {}

  /** The member's declaration, if the syntax alone shows it. */
  entryAt({ objectType, indexType }: IndexedAccessTypeNode): PropertySignatureDeclaration | undefined {
    const key = this.keyAt(indexType)
    const entry = key === undefined ? undefined : this.entriesOf(objectType)?.get(key)
    return entry && this.source.ast.isPropertySignatureDeclaration(entry) ? entry : undefined
  }

  /** The text of an index that is written as a string or a number. */
  keyAt(index: Node): string | undefined {
    return this.source.ast.isLiteralTypeNode(index) ? this.textOf(index.literal) : undefined
  }

  /** A type's members by name. */
  membersOf(type: Type): ReadonlyMap<string, Symbol> {
    if (!this.members.has(type))
      this.members.set(type, new Map(type.getProperties().map((member) => [member.name, member])))
    return this.members.get(type)!
  }

  private entriesOf(node: Node): Entries | undefined {
    if (!this.entries.has(node)) {
      // Set first, so that a type which leads to itself ends there.
      this.entries.set(node, undefined)
      this.entries.set(node, this.read(node))
    }
    return this.entries.get(node)
  }

  private read(node: Node): Entries | undefined {
    const { ast } = this.source
    if (ast.isTypeLiteralNode(node) || (ast.isInterfaceDeclaration(node) && !node.heritageClauses))
      return this.writtenIn(node)
    const next = this.behind(node)
    return next && this.entriesOf(next)
  }

  private writtenIn({ members }: TypeLiteralNode | InterfaceDeclaration): Entries {
    return new Map([...members].map((member) => [this.textOf((member as { name?: Node }).name), member]))
  }

  /** The syntax that has the same members as `node`. */
  private behind(node: Node): Node | undefined {
    const { source } = this
    const { ast } = source
    if (ast.isIndexedAccessTypeNode(node)) return this.entryAt(node)?.type
    if (ast.isTypeAliasDeclaration(node)) return node.type
    if (!ast.isTypeReferenceNode(node)) return undefined
    const { typeName, typeArguments } = node
    const symbol = source.symbolAt(ast.isQualifiedName(typeName) ? typeName.right : typeName)
    if (source.is(symbol, 'platform', 'NonNullable')) return typeArguments?.[0]
    // An interface may be declared in several places.
    const isPlain = source.originOf(symbol) === 'other' && symbol?.declarations.length === 1
    return isPlain ? symbol.declarations[0]!.resolve() : undefined
  }

  private textOf(name: Node | undefined): string | undefined {
    const { ast } = this.source
    const isPlain =
      name && (ast.isIdentifier(name) || ast.isStringLiteral(name) || ast.isNumericLiteral(name))
    return isPlain ? name.text : undefined
  }
}
