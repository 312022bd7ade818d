// Generated types reach their models by index, as in `components['schemas']['user']`, thousands of times in one file.
// A question to TypeScript's process is slow, so each table is asked for once, however often it is written.
import type { Node } from 'typescript/ast'
import type { Symbol, Type } from 'typescript/sync'
import type { Source } from './source.js'

/** Finds the types and the members that `Table['key']` is made of. */
export class Tables {
  private readonly firstMentions = new Map<Symbol, Map<string, Node>>()
  private readonly members = new Map<Type, ReadonlyMap<string, Symbol>>()

  constructor(private readonly source: Source) {}

  /** The type at a node. For a name followed by keys, it is that of the first node which said the same. */
  typeAt(node: Node): Type {
    const { source } = this
    const { ast } = source
    const keys: (string | undefined)[] = []
    let root = node
    for (; ast.isIndexedAccessTypeNode(root); root = root.objectType) keys.push(this.keyAt(root.indexType))
    const name = ast.isTypeReferenceNode(root) && !root.typeArguments ? root.typeName : undefined
    const symbol = name && ast.isIdentifier(name) && !keys.includes(undefined) && source.symbolAt(name)
    // Within a conditional type, the same words may stand for a narrower type.
    if (!symbol || symbol.flags & source.api.SymbolFlags.TypeParameter) return source.types.of(node)
    const mentions = this.firstMentions.get(symbol) ?? this.firstMentions.set(symbol, new Map()).get(symbol)!
    const path = JSON.stringify(keys)
    if (!mentions.has(path)) mentions.set(path, node)
    return source.types.of(mentions.get(path)!)
  }

  /** The text of an index that is written as a string. */
  keyAt(index: Node): string | undefined {
    const { ast } = this.source
    return ast.isLiteralTypeNode(index) && ast.isStringLiteral(index.literal) ? index.literal.text : undefined
  }

  /** A type's members by name. */
  membersOf(type: Type): ReadonlyMap<string, Symbol> {
    if (!this.members.has(type))
      this.members.set(type, new Map(type.getProperties().map((member) => [member.name, member])))
    return this.members.get(type)!
  }
}
