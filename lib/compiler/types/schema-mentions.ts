import type {
  FunctionLikeBase,
  Node,
  PropertySignatureDeclaration,
  TypeAliasDeclaration,
} from 'typescript/ast'
import type { Symbol, Type } from 'typescript/sync'
import { ZOD_PROPERTY } from '../../schemas/is-schema.js'
import type { Source } from '../source/source.js'
import { inferredSide } from './written-schemas.js'

// What marks a schema of zod, of any other Standard Schema library, and of TypeBox.
const SCHEMA_MARKS = [[ZOD_PROPERTY], ['~standard'], ['static', 'params']]

/** What a search follows: a name's symbol, or the member that `Table['key']` stands for. */
type Lead = Symbol | PropertySignatureDeclaration

/**
 * Tells which types may come from a schema. To the checker `z.infer<typeof Email>` is just `string`, so it
 * may be trusted only with types that mention no schema at any depth. A doubt counts as a mention.
 */
export class SchemaMentions {
  private readonly known = new Map<Lead, boolean>()

  constructor(private readonly source: Source) {}

  /** Whether a piece of syntax leads to a schema. */
  in(node: Node): boolean {
    return this.ask((visited) => this.search(node, visited))
  }

  /** Whether a declared type leads to a schema. */
  behind(symbol: Symbol): boolean {
    return this.ask((visited) => this.follow(symbol, visited))
  }

  private ask(search: (visited: Set<Lead>) => boolean): boolean {
    const visited = new Set<Lead>()
    if (search(visited)) return true
    // Within a cycle, finding no schema is certain only once the outermost search has ended.
    for (const lead of visited) this.known.set(lead, false)
    return false
  }

  private search(root: Node, visited: Set<Lead>): boolean {
    const { names, entries } = this.mentionedIn(root)
    return [...this.source.symbolsAt(names), ...entries].some((lead) => this.follow(lead, visited))
  }

  private follow(lead: Lead | undefined, visited: Set<Lead>): boolean {
    if (!lead) return false
    const known = this.known.get(lead)
    if (known !== undefined || visited.has(lead)) return known ?? false
    visited.add(lead)
    if (!('kind' in lead ? this.search(lead, visited) : this.leadsToSchema(lead, visited))) return false
    this.known.set(lead, true)
    return true
  }

  private leadsToSchema(symbol: Symbol, visited: Set<Lead>): boolean {
    const { source } = this
    const { SymbolFlags } = source.api
    if (
      symbol.flags & (SymbolFlags.TypeParameter | SymbolFlags.Module | SymbolFlags.Enum) &&
      !(symbol.flags & (SymbolFlags.Interface | SymbolFlags.TypeAlias | SymbolFlags.Class))
    ) {
      return false
    }
    const origin = source.originOf(symbol)
    if (origin !== 'other') return origin === 'zod'
    const isValue = (symbol.flags & (SymbolFlags.Variable | SymbolFlags.Property)) !== 0
    if (symbol.flags & SymbolFlags.TypeAlias && this.infersSchema(symbol)) return true
    if (isValue && this.isSchema(source.symbolTypes.of(symbol))) return true
    return symbol.declarations.some((handle) => {
      // A library's functions and values are not where an app's schemas hide, and their types are vast.
      const isType = (symbol.flags & (SymbolFlags.Interface | SymbolFlags.TypeAlias)) !== 0
      if (!isType && handle.path.includes('/node_modules/')) return false
      const declaration = handle.resolve()
      return declaration !== undefined && this.search(declaration, visited)
    })
  }

  /** The usual `type S = z.infer<typeof S>` shows it without the costly type of the value `S`. */
  private infersSchema(symbol: Symbol): boolean {
    const { source } = this
    return source
      .declarationsOf<TypeAliasDeclaration>(symbol, source.ast.SyntaxKind.TypeAliasDeclaration)
      .some(({ type }) => inferredSide(source, type))
  }

  private isSchema(type: Type): boolean {
    return type.isObjectType() || type.isIntersectionType()
      ? SCHEMA_MARKS.some((marks) => marks.every((mark) => type.getProperty(mark)))
      : false
  }

  /** The names that a declaration's type depends on. Of a table, which may be vast, only the members in use count. */
  private mentionedIn(root: Node): { names: Node[]; entries: PropertySignatureDeclaration[] } {
    const { ast, tables } = this.source
    const names: Node[] = []
    const entries: PropertySignatureDeclaration[] = []
    const visit = (node: Node): void => {
      // Most of a large file of types is these, and the rest of their syntax is dear to fetch.
      if (ast.isPropertySignatureDeclaration(node) && node.type) return visit(node.type)
      if (ast.isDecorator(node) || this.takesNoRules(node)) return
      const entry = ast.isIndexedAccessTypeNode(node) && tables.entryAt(node)
      if (entry && !isInGeneric(entry)) return void entries.push(entry)
      if (ast.isIdentifier(node)) return void names.push(node)
      const { type, name, body, initializer } = node as Partial<
        FunctionLikeBase & Record<'name' | 'body' | 'initializer', Node>
      >
      const isDeclared = !ast.isPropertyAccessExpression(node)
      node.forEachChild((child) => {
        const isAnnotated = type !== undefined && (child === body || child === initializer)
        if (!isAnnotated && !(isDeclared && child === name)) visit(child)
      })
      if (ast.isShorthandPropertyAssignment(node)) this.addShorthand(node, names)
    }
    visit(root)
    return { names, entries }
  }

  private addShorthand(node: Node, names: Node[]): void {
    const declaration = this.source.checker
      .getShorthandAssignmentValueSymbol(node)
      ?.declarations[0]?.resolve()
    const name = (declaration as { name?: Node } | undefined)?.name
    if (name) names.push(name)
  }

  /** `keyof T` and `typeof Role.options` give a schema's keys and choices, not its values. */
  private takesNoRules(node: Node): boolean {
    const { ast } = this.source
    if (ast.isTypeOperatorNode(node)) return node.operator === ast.SyntaxKind.KeyOfKeyword
    if (!ast.isTypeQueryNode(node) || !ast.isQualifiedName(node.exprName)) return false
    return (
      this.source.is(this.source.symbolAt(node.exprName.right), 'zod', 'options', 'enum') &&
      this.holdsOnlyLiterals(node)
    )
  }

  private holdsOnlyLiterals(node: Node): boolean {
    const type = this.source.types.of(node)
    const element = type.getNumberIndexType()
    return !element || this.source.alternativesOf(element).every((option) => option.isLiteralType())
  }
}

/** Whether a node may use a type parameter, whose argument is written somewhere else. */
function isInGeneric({ parent }: Node): boolean {
  if (!parent) return false
  return (parent as { typeParameters?: unknown }).typeParameters !== undefined || isInGeneric(parent)
}
