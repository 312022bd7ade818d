import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Node, SourceFile } from 'typescript/ast'
import type { APIRequest } from 'typescript/proto'
import type { API, Checker, Program, Symbol, Type, TypeReference } from 'typescript/sync'
import type { SourceLocation } from '../../diagnostics/diagnostic.js'
import { MARK } from '../generated-file.js'
import { CachedQuery } from './cached-query.js'
import { ImportedNames } from './imported-names.js'
import { Packages } from './packages.js'
import { Tables } from './tables.js'
import type { TypeScript } from './typescript.js'

/** Who declares a symbol. `platform` is the language and Node; `other` is the app and its other packages. */
export type Origin = 'framework' | 'zod' | 'fastify' | 'platform' | 'other'

const BATCH = 5000
const PLATFORM = /^(?:@types\/node|undici-types|typescript|@typescript\/.*)$/

/** An app's source as TypeScript sees it. Each question is a call to another process, so answers are kept. */
export class Source {
  readonly ast: TypeScript['ast']
  readonly api: TypeScript['api']
  readonly version: TypeScript['version']
  readonly checker: Checker
  readonly packages = new Packages()
  readonly tables: Tables = new Tables(this)
  /** The types at nodes. */
  readonly types = new CachedQuery((nodes: Node[]) => this.checker.getTypeAtLocation(nodes))
  readonly symbolTypes = new CachedQuery((symbols: Symbol[]) => this.checker.getTypeOfSymbol(symbols))
  readonly typeArguments = this.batched((type: TypeReference) => this.checker.getTypeArguments.gen(type))
  readonly awaitedTypes = this.batched((type: Type) => this.checker.getAwaitedType.gen(type))
  readonly signatures = this.batched((node: Node) => this.checker.getSignatureFromDeclaration.gen(node))
  // One by one, since a batch would carry their binary syntax as base64.
  private readonly files = new CachedQuery((paths: string[]) =>
    paths.map((path) => this.program.getSourceFile(path)),
  )
  private readonly targets = this.batched((alias: Symbol) => this.checker.getAliasedSymbol.gen(alias))
  private readonly distinctSymbols = new CachedQuery((names: Node[]) => {
    const written = this.checker.getSymbolAtLocation(names)
    const targets = this.targetsOf(written)
    return names.map((name, index) => this.meantBy(name, written[index], targets[index]))
  })
  private readonly symbols = new CachedQuery((names: Node[]) =>
    this.distinctSymbols.ofAll(names.map((name) => this.namesake(name))),
  )
  private readonly importedNames: ImportedNames
  private readonly namesakes = new Map<string, Node>()
  private readonly origins = new Map<string, Origin>()
  private texts: ReadonlyMap<string, string> | undefined
  private paths: readonly string[] | undefined

  constructor(
    typescript: TypeScript,
    readonly session: API,
    readonly program: Program,
    /** A folder of the app. */
    readonly folder: string,
    /** The time before TypeScript read its first file. */
    readonly startedAt: number,
  ) {
    this.ast = typescript.ast
    this.api = typescript.api
    this.version = typescript.version
    this.checker = program.getProject().checker
    this.importedNames = new ImportedNames(this.ast, this.packages)
  }

  /** The syntax of some files. */
  filesAt(paths: readonly string[]): SourceFile[] {
    return this.files.ofAll(paths).filter((file) => file !== undefined)
  }

  /** The paths of all files, libraries included. */
  allPaths(): readonly string[] {
    return (this.paths ??= this.program.getSourceFileNames())
  }

  /** The paths of the app's own TypeScript files, sorted. */
  ownPaths(): string[] {
    const isOwn = (file: string): boolean => !/\.d\.[cm]?ts$|\/node_modules\/|\.json$/.test(file)
    return this.allPaths()
      .filter(isOwn)
      .map((file) => resolve(file))
      .sort()
  }

  /** Whether the app can edit a file: it is not installed, nor the built output of another package. */
  isOwn(path: string): boolean {
    if (path.includes('/node_modules/')) return false
    const rootOf = (file: string): string | undefined => this.packages.of(resolve(file))?.root
    return !/\.d\.[cm]?ts$/.test(path) || rootOf(path) === rootOf(resolve(this.folder, 'index.ts'))
  }

  /** The texts of the app's own files, for a quick search. Generated ones are left out, so that no run sways the next. */
  ownTexts(): ReadonlyMap<string, string> {
    return (this.texts ??= new Map(
      this.ownPaths()
        .map((path) => [path, readFileSync(path, 'utf8')] as const)
        .filter(([, text]) => !text.includes(MARK)),
    ))
  }

  /** What a name stands for, past imports and re-exports. */
  symbolAt(name: Node): Symbol | undefined {
    return this.symbols.of(name)
  }

  /** The same for many names, in two calls. */
  symbolsAt(names: readonly Node[]): (Symbol | undefined)[] {
    return this.symbols.ofAll(names)
  }

  /** What some symbols stand for, where they are imports or re-exports. */
  targetsOf(symbols: readonly (Symbol | undefined)[]): (Symbol | undefined)[] {
    const isAlias = (symbol: Symbol | undefined): symbol is Symbol =>
      ((symbol?.flags ?? 0) & this.api.SymbolFlags.Alias) !== 0
    this.targets.ofAll(symbols.filter(isAlias))
    return symbols.map((symbol) => (isAlias(symbol) ? this.targets.of(symbol) : symbol))
  }

  /** Sends requests together. In slices, since they are passed as arguments. */
  batch<Answer>(requests: readonly Generator<APIRequest, Answer>[]): Answer[] {
    const answers: Answer[][] = []
    for (let start = 0; start < requests.length; start += BATCH)
      answers.push(this.session.batch(...requests.slice(start, start + BATCH)))
    return answers.flat(1) as Answer[]
  }

  /** A symbol's declarations of one kind. Only those are fetched. */
  declarationsOf<Kind extends Node>(symbol: Symbol | undefined, kind: Kind['kind']): Kind[] {
    const handles = symbol?.declarations.filter((handle) => handle.kind === kind) ?? []
    return handles.flatMap((handle) => (handle.resolve() as Kind | undefined) ?? [])
  }

  originOf(symbol: Symbol | undefined): Origin {
    const path = symbol?.declarations[0]?.path
    if (!path) return 'other'
    if (!this.origins.has(path)) this.origins.set(path, this.originOfFile(path))
    return this.origins.get(path)!
  }

  /** Whether a symbol is the one that `origin` declares as `name`. */
  is(symbol: Symbol | undefined, origin: Origin, ...names: string[]): boolean {
    return symbol !== undefined && names.includes(symbol.name) && this.originOf(symbol) === origin
  }

  /** The alternatives of a union, or else the type itself. */
  alternativesOf(type: Type): readonly Type[] {
    return type.isUnionType() ? type.getTypes().filter((option) => !this.isBinderMark(option)) : [type]
  }

  /** Whether a type is `Value & BinderMark<B>`, the option of a `From<B>` that keeps `B` in view and describes no data. */
  isBinderMark(option: Type): boolean {
    const parts = option.isIntersectionType() ? option.getTypes() : []
    return parts.some((part) => part.isObjectType() && this.is(part.getSymbol(), 'framework', 'BinderMark'))
  }

  /** Whether a type is a `From<B>`, or a union with one. */
  hasBinderMark(type: Type): boolean {
    return type.isUnionType() && type.getTypes().some((option) => this.isBinderMark(option))
  }

  locationOf(node: Node): SourceLocation {
    const file = node.getSourceFile()
    const { line, character } = file.getLineAndCharacterOfPosition(node.getStart())
    return { file: resolve(file.fileName), line: line + 1, column: character + 1 }
  }

  private batched<Question, Answer>(
    request: (question: Question) => Generator<APIRequest, Answer>,
  ): CachedQuery<Question, Answer> {
    return new CachedQuery((questions) => this.batch(questions.map(request)))
  }

  /** A file may import the schema `User` and declare the type `User`. They are one symbol, which is also an alias. */
  private meantBy(name: Node, written: Symbol | undefined, target: Symbol | undefined): Symbol | undefined {
    const { Alias, TypeAlias, Interface } = this.api.SymbolFlags
    const both = [written, target].find(
      (symbol) => symbol && symbol.flags & Alias && symbol.flags & (TypeAlias | Interface),
    )
    if (!both) return target
    return isTypeName(this.ast, name) ? both : this.targets.of(both)
  }

  /** The first name that was met with the same meaning. */
  private namesake(name: Node): Node {
    const key = this.importedNames.keyOf(name)
    if (key === undefined) return name
    if (!this.namesakes.has(key)) this.namesakes.set(key, name)
    return this.namesakes.get(key)!
  }

  private originOfFile(path: string): Origin {
    const { name = '', root = '' } = this.packages.of(path) ?? {}
    if (name === 'zod' || name === 'fastify') return name
    if (name === 'fastify-endpoints' && path.startsWith('/dist/', root.length)) return 'framework'
    return PLATFORM.test(name) ? 'platform' : 'other'
  }
}

/** Whether a name stands where a type is meant, and not a value or a namespace. */
function isTypeName(ast: TypeScript['ast'], name: Node): boolean {
  const { parent } = name
  if (ast.isQualifiedName(parent)) return parent.right === name && isTypeName(ast, parent)
  if (ast.isImportTypeNode(parent)) return !parent.isTypeOf
  return ast.isTypeReferenceNode(parent)
}
