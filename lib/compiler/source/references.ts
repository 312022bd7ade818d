import { join, resolve } from 'node:path'
import type { ImportDeclaration, ModifiersBase, Node, SourceFile, StringLiteral } from 'typescript/ast'
import type { Symbol } from 'typescript/sync'
import { valueExports } from './module-exports.js'
import type { Source } from './source.js'

/** How to reach one of the app's values at run time. */
export interface Reference {
  /** Its name in the source. */
  readonly name: string
  /** The file that declares it; with `specifier`, one that imports it. */
  readonly file: string
  /** The package that it comes from. */
  readonly specifier?: string
  /** Absent if nothing exports it, and `*` for the whole module. */
  readonly exportName: string | undefined
  /** Properties to follow from the export. */
  readonly path: readonly string[]
}

/** Finds where classes and schemas can be imported from. */
export class References {
  private readonly found = new Map<Symbol, Map<string, Reference>>()
  private readonly exports = new Map<Symbol, Map<Symbol | undefined, string>>()

  constructor(private readonly source: Source) {}

  /** The way to a value that `user` mentions, or to a property within it. One value always gives the same object. */
  to(symbol: Symbol, user: Node, path: readonly string[] = []): Reference {
    if (!this.found.has(symbol))
      this.found.set(symbol, new Map([['', this.find(symbol, user.getSourceFile())]]))
    const byPath = this.found.get(symbol)!
    const [root, key] = [byPath.get('')!, path.map((name) => `\n${name}`).join('')]
    if (!byPath.has(key)) byPath.set(key, { ...root, path: [...root.path, ...path] })
    return byPath.get(key)!
  }

  private find(symbol: Symbol, user: SourceFile): Reference {
    const { ast, packages, folder } = this.source
    const declaration = (symbol.valueDeclaration ?? symbol.declarations[0]!).resolve()!
    const home = declaration.getSourceFile()
    const name = (declaration as { name?: { text?: string } }).name?.text ?? symbol.name
    const isInstalled = home.fileName.includes('/node_modules/')
    const isBuilt =
      home.isDeclarationFile || packages.of(home.fileName) !== packages.of(join(folder, 'index.ts'))
    const fromPackage = isInstalled || isBuilt ? this.fromPackage(symbol, name, home, user) : undefined
    if (fromPackage) return fromPackage
    const statement = ast.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration
    if (ast.isModuleBlock(statement.parent) && this.isMarked(statement, 'Export')) {
      const namespace = this.to(this.source.checker.getSymbolOfNode(statement.parent.parent)!, user)
      return { ...namespace, path: [...namespace.path, name] }
    }
    const file = resolve(home.fileName).replace(/\.d\.([cm]?)ts$/, '.$1js')
    return {
      name,
      file,
      exportName: isInstalled ? undefined : this.exportName(symbol, name, statement),
      path: [],
    }
  }

  private exportName(symbol: Symbol, name: string, statement: Node): string | undefined {
    const file = statement.getSourceFile()
    if (statement.parent === file && this.isMarked(statement, 'Export')) {
      return this.isMarked(statement, 'Default') ? 'default' : name
    }
    const module = this.source.checker.getSymbolAtLocation(file)
    return module && this.exportsOf(module).get(symbol)
  }

  /** Only an import that the app has written shows which of a package's entry points gives the value. */
  private fromPackage(
    symbol: Symbol,
    name: string,
    home: SourceFile,
    user: SourceFile,
  ): Reference | undefined {
    const { source } = this
    const search = (files: readonly SourceFile[]): Reference | undefined => {
      for (const statement of files.flatMap((file) => [...file.statements])) {
        if (!source.ast.isImportDeclaration(statement)) continue
        const reference = this.through(statement, symbol, name, home)
        if (reference) return reference
      }
      return undefined
    }
    return search(user.isDeclarationFile ? [] : [user]) ?? search(source.filesAt(source.ownPaths()))
  }

  private through(
    statement: ImportDeclaration,
    symbol: Symbol,
    name: string,
    home: SourceFile,
  ): Reference | undefined {
    const { source } = this
    const specifier = (statement.moduleSpecifier as StringLiteral).text
    const module = specifier.startsWith('.') ? undefined : source.symbolAt(statement.moduleSpecifier)
    if (!module) return undefined
    const from = { name, file: resolve(statement.getSourceFile().fileName), specifier }
    const imported = statement.importClause?.name && source.symbolAt(statement.importClause.name)
    if (imported === symbol) return { ...from, exportName: 'default', path: [] }
    const exports = this.exportsOf(module)
    const [exportName, ...path] = this.namesOf(symbol, module)
    // A path alias looks like a package too, but only TypeScript can follow it.
    if (exportName === undefined || (!home.isDeclarationFile && this.isAlias(specifier, home)))
      return undefined
    // Node cannot always see the names that a CommonJS package exports.
    const isCommonJs = imported !== undefined && ![...exports.values()].includes('default')
    return isCommonJs
      ? { ...from, exportName: 'default', path: [exportName, ...path] }
      : { ...from, exportName, path, ...(path.length > 0 && { name: exportName }) }
  }

  /** The name under which a module exports a value, or those of an `export * as` and of the value within it. */
  private namesOf(symbol: Symbol, module: Symbol): string[] {
    const exports = this.exportsOf(module)
    if (exports.has(symbol)) return [exports.get(symbol)!]
    const { SourceFile } = this.source.ast.SyntaxKind
    for (const [inner, name] of exports) {
      const isFile = inner?.declarations.some(({ kind }) => kind === SourceFile)
      const within = isFile && this.source.originOf(inner) === 'other' && this.exportsOf(inner!).get(symbol)
      if (within) return [name, within]
    }
    return []
  }

  private isAlias(specifier: string, home: SourceFile): boolean {
    return !`${specifier}/`.startsWith(`${this.source.packages.of(home.fileName)?.name}/`)
  }

  private exportsOf(module: Symbol): ReadonlyMap<Symbol | undefined, string> {
    if (!this.exports.has(module)) {
      const values = valueExports(this.source, module)
      this.exports.set(module, new Map(values.map(({ name, target }) => [target, name])))
    }
    return this.exports.get(module)!
  }

  private isMarked(node: Node, modifier: 'Export' | 'Default'): boolean {
    return ((node as ModifiersBase).modifierFlags & this.source.ast.ModifierFlags[modifier]) !== 0
  }
}
