import type { ClassDeclaration, SourceFile } from 'typescript/ast'
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js'
import { isTypeScript, scan } from '../discover/scan.js'
import { prefetch } from './classes/prefetch.js'
import { isDecorated, readClasses } from './classes/read-classes.js'
import { Reading } from './classes/reading.js'
import { checkRoutes } from './classes/route-rules.js'
import { unitOf } from './code/entry-code.js'
import { printFile } from './code/print-file.js'
import { withSource } from './source/project.js'
import type { Source } from './source/source.js'
import { INSTALL_TYPESCRIPT, loadTypeScript } from './source/typescript.js'

/** What to generate. Paths are absolute. */
export interface GenerateRequest {
  readonly folder: string
  readonly out: string
  readonly project: string | undefined
}

/** The outcome of one run. */
export interface Generated {
  /** Absent after an error. */
  readonly text?: string
  readonly endpointCount: number
  readonly diagnostics: readonly Diagnostic[]
  /** The app's files that were read. */
  readonly files: readonly string[]
}

/** Works out a folder's generated file. It writes nothing, and runs none of the app's code. */
export async function generate({ folder, out, project }: GenerateRequest): Promise<Generated> {
  const typescript = loadTypeScript([folder, process.cwd()])
  if (!typescript) {
    const missing = diagnostic(
      'compilerUnavailable',
      'The generator needs TypeScript 7.',
      `${INSTALL_TYPESCRIPT}.`,
    )
    return { endpointCount: 0, diagnostics: [missing], files: [] }
  }
  const paths = scan([folder], true).filter((file) => isTypeScript(file) && file !== out)
  return withSource(typescript, { folder, files: paths, project, ignored: out }, (source) => {
    const files = source.ownPaths().filter((file) => file !== out)
    const broken = syntaxErrors(source, files)
    if (broken.length > 0) return { endpointCount: 0, diagnostics: broken, files }

    const reading = new Reading(source, false)
    const { classes, diagnostics: found } = readClasses(reading, classesOf(reading, source.filesAt(paths)))
    const diagnostics = [...found, ...checkRoutes(reading, classes)]
    const endpointCount = classes.reduce((count, { handlers }) => count + handlers.length, 0)
    const hasModule = classes.some(
      ({ declaration }) => reading.decorators.named(declaration, 'EndpointModule').length > 0,
    )
    if (endpointCount === 0 && !hasModule && diagnostics.length === 0) {
      const fix = 'Export a class with a verb such as @Get there, or name the right folder.'
      diagnostics.push(diagnostic('noEndpoints', `No endpoint was found in ${folder}.`, fix))
    }
    if (diagnostics.some(({ severity }) => severity === 'error')) return { endpointCount, diagnostics, files }
    const options = source.program.getCompilerOptions()
    const keepExtensions = Boolean(
      options.allowImportingTsExtensions || options.rewriteRelativeImportExtensions,
    )
    return {
      text: printFile(unitOf(reading, classes), out, keepExtensions),
      endpointCount,
      diagnostics,
      files,
    }
  })
}

/** The classes that a scan would find, in its order, and the endpoints that it would miss for want of an export. */
function classesOf(reading: Reading, files: readonly SourceFile[]): ClassDeclaration[] {
  const { source, decorators } = reading
  const { ast } = source
  prefetch(
    reading,
    files.flatMap(({ statements }) =>
      [...statements].filter((statement) => ast.isClassDeclaration(statement)),
    ),
  )
  const exported = new Set(files.flatMap((file) => exportedClasses(source, file)))
  const hidden = files
    .flatMap(({ statements }) => [...statements].filter((statement) => ast.isClassDeclaration(statement)))
    .filter((declaration) => !exported.has(declaration) && isDecorated(reading, declaration))
    .filter(
      (declaration) =>
        decorators.named(declaration, 'EndpointModule').length > 0 ||
        [declaration, ...declaration.members].some((node) => decorators.verbsOn(node).length > 0),
    )
  return [...exported, ...hidden]
}

/** A file's classes by the names of their exports, which is how a module lists them. */
function exportedClasses(source: Source, file: SourceFile): ClassDeclaration[] {
  const { ast, checker } = source
  const byName = (a: { name: string }, b: { name: string }): number => (a.name < b.name ? -1 : 1)
  const statements = [...file.statements]
  if (
    !statements.some((statement) => ast.isExportDeclaration(statement) || ast.isExportAssignment(statement))
  ) {
    return statements
      .filter((statement) => ast.isClassDeclaration(statement))
      .filter(({ modifierFlags }) => modifierFlags & ast.ModifierFlags.Export)
      .map((node) => ({
        node,
        name: node.modifierFlags & ast.ModifierFlags.Default ? 'default' : node.name!.text,
      }))
      .sort(byName)
      .map(({ node }) => node)
  }
  const module = source.symbolAt(file)
  const symbols = source.targetsOf(module ? checker.getExportsOfModule(module).toSorted(byName) : [])
  return symbols.flatMap((symbol) =>
    source.declarationsOf<ClassDeclaration>(symbol, ast.SyntaxKind.ClassDeclaration),
  )
}

/** A file that does not parse may have lost classes or members, which the generated file would lose with it. */
function syntaxErrors(source: Source, files: readonly string[]): Diagnostic[] {
  const found = files.length === 0 ? [] : source.program.getSyntacticDiagnostics(files)
  return found.map(({ fileName = '', pos, text }) => {
    const { line, character } = source.filesAt([fileName])[0]!.getLineAndCharacterOfPosition(pos)
    const location = { file: fileName, line: line + 1, column: character + 1 }
    return diagnostic(
      'importFailed',
      `The file does not parse: ${text}`,
      'Mend it, and run the generator again.',
      { location },
    )
  })
}
