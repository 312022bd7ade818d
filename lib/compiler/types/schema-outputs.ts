import type { Node, SourceFile } from 'typescript/ast'
import type { Type } from 'typescript/sync'
import { ZOD_PROPERTY } from '../../schemas/is-schema.js'
import type { References } from '../source/references.js'
import type { Source } from '../source/source.js'
import type { RetypedSchemas } from './retyped-schemas.js'
import type { Shape } from './shape.js'

/** Finds the exported schema behind an inferred object type, so that a response can reuse it. */
export class SchemaOutputs {
  /** The file of the class that is being read. */
  classFile: SourceFile | undefined
  /** Whether some type's schema was not in the files of its members, so that a class's imports were searched. */
  hasSearchedImports = false
  /** For each file that has been searched, its exported schemas by their output types. */
  private readonly byFile = new Map<SourceFile, Map<Type, Shape>>()
  private readonly imports = new Map<SourceFile, SourceFile[]>()

  constructor(
    private readonly source: Source,
    private readonly references: References,
    private readonly retyped: RetypedSchemas,
  ) {}

  /**
   * Most schemas stand where their members are written. One such as `User.pick(...)` may stand in any file that the
   * class reaches by imports. No other file counts, or one endpoint's schema would depend on the others.
   */
  schemaOf(type: Type): Shape | undefined {
    if (!this.isInferred(type)) return undefined
    const near = this.schemaBesideMembers(type)
    if (near || !this.classFile) return near
    this.hasSearchedImports = true
    return this.schemaIn(this.reachedFrom(this.classFile), type)
  }

  schemaBesideMembers(type: Type): Shape | undefined {
    return this.isInferred(type) ? this.schemaIn(filesOfMembers(type), type) : undefined
  }

  isInferred(type: Type): boolean {
    return type.isMappedType() && this.source.originOf(type.getSymbol()) === 'zod'
  }

  /** Searches the files of these types' members in one batch. */
  prefetch(inferred: readonly Type[]): void {
    this.search(inferred.flatMap(filesOfMembers))
  }

  private schemaIn(files: readonly SourceFile[], type: Type): Shape | undefined {
    this.search(files)
    return files.map((file) => this.byFile.get(file)!.get(type)).find(Boolean)
  }

  private search(files: readonly SourceFile[]): void {
    const { source } = this
    const { ast, checker } = source
    const names: Node[] = []
    for (const file of files) {
      if (this.byFile.has(file)) continue
      this.byFile.set(file, new Map())
      for (const statement of file.statements) {
        if (ast.isVariableStatement(statement))
          names.push(...[...statement.declarationList.declarations].map(({ name }) => name))
      }
    }
    const symbols = source.symbolsAt(names)
    const outputs = source.batch(
      source.types.ofAll(names).map(function* (type) {
        const internals = yield* checker.getTypeOfPropertyOfType.gen(type, ZOD_PROPERTY)
        return internals && (yield* checker.getTypeOfPropertyOfType.gen(internals, 'output'))
      }),
    )
    for (const [index, output] of outputs.entries()) {
      const [symbol, name] = [symbols[index], names[index]!]
      const schemas = this.byFile.get(name.getSourceFile())!
      if (!output || !symbol || schemas.has(output)) continue
      const reference = this.references.to(symbol, name)
      if (reference.exportName !== undefined)
        schemas.set(output, { kind: 'schema', reference, caveat: this.retyped.caveatOf(symbol) })
    }
  }

  /** A file and those of the app's files that it imports, however indirectly, the nearest first. */
  private reachedFrom(start: SourceFile): SourceFile[] {
    const { source } = this
    const reached = new Set([start])
    for (const file of reached) {
      if (!this.imports.has(file)) {
        const paths = source
          .symbolsAt([...file.imports])
          .flatMap((module) => module?.declarations[0]?.path ?? [])
        this.imports.set(file, source.filesAt(paths.filter((path) => source.isOwn(path))))
      }
      for (const imported of this.imports.get(file)!) reached.add(imported)
    }
    return [...reached]
  }
}

/** Where a type's members point, which is into the objects that were given to `z.object`. */
function filesOfMembers(type: Type): SourceFile[] {
  const handles = type.getProperties().flatMap(({ declarations }) => declarations[0] ?? [])
  const onePerFile = new Map(handles.map((handle) => [handle.path, handle]))
  return [...onePerFile.values()].flatMap((handle) => handle.resolve()?.getSourceFile() ?? [])
}

/** The input or output type of a zod 4 schema; `undefined` for anything else. */
export function sideOf({ checker }: Source, schema: Type, side: 'input' | 'output'): Type | undefined {
  const internals = checker.getTypeOfPropertyOfType(schema, ZOD_PROPERTY)
  return internals && checker.getTypeOfPropertyOfType(internals, side)
}
