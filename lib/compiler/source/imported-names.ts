import { dirname, extname, join } from 'node:path'
import type { Node, SourceFile } from 'typescript/ast'
import type { Packages } from './packages.js'
import type { TypeScript } from './typescript.js'

const SCOPES = [
  'Block',
  'ModuleBlock',
  'MappedType',
  'ConditionalType',
  'ClassExpression',
  'ArrowFunction',
  'FunctionExpression',
] as const

/** Spots names that must mean the same, such as `Get` from one package or a type in one file, so that one is resolved. */
export class ImportedNames {
  private readonly byFile = new Map<SourceFile, ReadonlyMap<string, string>>()
  private readonly scopes: ReadonlySet<Node['kind']>

  constructor(
    private readonly ast: TypeScript['ast'],
    private readonly packages: Packages,
  ) {
    this.scopes = new Set(SCOPES.map((kind) => ast.SyntaxKind[kind]))
  }

  /** A text that is equal for names with one meaning; `undefined` wherever an inner declaration could hide the file's. */
  keyOf(name: Node): string | undefined {
    const { ast } = this
    if (!ast.isIdentifier(name)) return undefined
    const { parent } = name
    if (ast.isQualifiedName(parent) && parent.right === name) {
      const left = ast.isTypeReferenceNode(parent.parent) ? this.keyOf(parent.left) : undefined
      return left && `${left}\n${name.text}`
    }
    const isCalled =
      ast.isCallExpression(parent) && parent.expression === name && ast.isDecorator(parent.parent)
    const isType =
      ast.isTypeReferenceNode(parent) ||
      (ast.isQualifiedName(parent) && ast.isTypeReferenceNode(parent.parent))
    if (!isCalled && !isType) return undefined
    let scope: Node = parent
    for (; !ast.isSourceFile(scope); scope = scope.parent) if (this.mayDeclare(scope)) return undefined
    const { text } = name
    // One word may name a type, a namespace and a value.
    return this.importsOf(scope).get(text) ?? `${scope.fileName}\n${parent.kind} ${text}`
  }

  private mayDeclare(node: Node): boolean {
    return this.scopes.has(node.kind) || (node as { typeParameters?: unknown }).typeParameters !== undefined
  }

  private importsOf(file: SourceFile): ReadonlyMap<string, string> {
    const known = this.byFile.get(file)
    if (known) return known
    const { ast } = this
    const { fileName } = file
    const keys = new Map<string, string>()
    const declared: string[] = []
    for (const statement of file.statements) {
      if (!ast.isImportDeclaration(statement)) {
        declared.push((statement as { name?: { text?: string } }).name?.text ?? '')
        continue
      }
      const { importClause, moduleSpecifier, attributes } = statement
      const bindings = importClause?.namedBindings
      if (!bindings || attributes || !ast.isStringLiteral(moduleSpecifier)) continue
      const { text } = moduleSpecifier
      const target = text.startsWith('.')
        ? join(dirname(fileName), text)
        : `${this.packages.of(fileName)?.root} ${text}`
      const module = `${target} ${extname(fileName)}`
      if (ast.isNamespaceImport(bindings)) keys.set(bindings.name.text, module)
      else
        for (const { name, propertyName } of bindings.elements)
          keys.set(name.text, `${module}\n${(propertyName ?? name).text}`)
    }
    // A file may import a value and declare a type of the same name.
    for (const name of declared) keys.delete(name)
    this.byFile.set(file, keys)
    return keys
  }
}
