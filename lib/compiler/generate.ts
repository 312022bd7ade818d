import { basename } from 'node:path'
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js'
import { withWarningsAsErrors } from '../diagnostics/warnings-as-errors.js'
import type { WarningsAsErrorsOptions } from '../model/options.js'
import { isTypeScript, scan } from '../startup/discover/scan.js'
import { checkLeaks } from './classes/check-leaks.js'
import { Compilation } from './classes/compilation.js'
import { providedClasses } from './classes/provided-classes.js'
import { mapsRoutes, readClasses } from './classes/read-classes.js'
import { checkRoutes } from './classes/route-rules.js'
import { scannedClasses } from './classes/scanned-classes.js'
import { unreadExports } from './classes/unread-exports.js'
import { referencesIn } from './code/code.js'
import { nameComponents } from './code/component-ids.js'
import { unitOf, type Unit } from './code/entry-code.js'
import { printFile } from './code/print-file.js'
import { startsApp } from './source/entry-files.js'
import { moduleExports } from './source/module-exports.js'
import { withSource } from './source/project.js'
import type { Source } from './source/source.js'
import { CompilerUnavailable } from './source/unavailable.js'

/** What to generate. Paths are absolute. */
export interface GenerateRequest {
  readonly folder: string
  readonly out: string
  readonly project: string | undefined
  readonly warningsAsErrors?: WarningsAsErrorsOptions | undefined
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
export async function generate(request: GenerateRequest): Promise<Generated> {
  const { folder, out, project } = request
  const paths = scan([folder], true).filter((file) => isTypeScript(file) && file !== out)
  const generated = await withSource({ folder, files: paths, project, ignored: out }, (source) =>
    generateFrom(source, paths, request),
  )
  if (!(generated instanceof CompilerUnavailable)) return generated
  return { endpointCount: 0, diagnostics: [generated.forGenerator()], files: [] }
}

function generateFrom(source: Source, paths: readonly string[], request: GenerateRequest): Generated {
  const { folder, out, warningsAsErrors } = request
  const files = source.ownPaths().filter((file) => file !== out)
  const broken = syntaxErrors(source, files)
  if (broken.length > 0) return { endpointCount: 0, diagnostics: broken, files }

  const compilation = new Compilation(source, false)
  const features = source.filesAt(paths)
  const exports = features.flatMap((file) => moduleExports(source, file))
  const scanned = scannedClasses(compilation, features, exports)
  const { classes, diagnostics: ofClasses } = readClasses(compilation, [
    ...scanned,
    ...providedClasses(compilation),
  ])
  const unread = unreadExports(compilation, exports, classes, out)
  const endpoints = classes.filter(({ declaration }) => scanned.has(declaration))
  const found = [...ofClasses, ...checkRoutes(compilation, classes, endpoints)]
  const leaks = checkLeaks(compilation, endpoints)
  const endpointCount = endpoints.reduce((count, { handlers }) => count + handlers.length, 0)
  const isEmpty =
    unread.length === 0 && !endpoints.some(({ declaration }) => mapsRoutes(compilation, declaration))
  if (isEmpty && found.length === 0) {
    const fix = 'Export a class with a verb such as @Get there, or name the right folder.'
    found.push(diagnostic('noEndpoints', `No endpoint was found in ${folder}.`, fix))
  }
  const unit = unitOf(compilation, classes, scanned)
  nameComponents(unit.components, source)
  found.push(...checkImports(source, unit))
  // Only start-up knows for sure whether `enforceReturnTypes` is on, so a leak never stops the generator.
  const diagnostics = [...withWarningsAsErrors(found, warningsAsErrors), ...leaks]
  if (diagnostics.some(({ severity }) => severity === 'error')) return { endpointCount, diagnostics, files }
  const options = source.program.getCompilerOptions()
  const keepExtensions = Boolean(
    options.allowImportingTsExtensions || options.rewriteRelativeImportExtensions,
  )
  return { text: printFile(unit, unread, out, keepExtensions), endpointCount, diagnostics, files }
}

/** The generated file cannot import the file that awaits the plugin: each would wait for the other. */
function checkImports(source: Source, { entries }: Unit): Diagnostic[] {
  return entries.flatMap(({ facts, code }) => {
    const needed = referencesIn([code], true).find(
      ({ file, specifier }) => !specifier && startsApp(source, file),
    )
    if (!needed) return []
    const problem = `${facts.name}: the generated file cannot import ${needed.name} from ${basename(needed.file)}, which starts the app.`
    const location = source.locationOf(facts.declaration.name ?? facts.declaration)
    return diagnostic('notExported', problem, `Move ${needed.name} into a file of its own.`, { location })
  })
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
