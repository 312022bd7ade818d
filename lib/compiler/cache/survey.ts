import { existsSync, readFileSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import type { SourceFile, StringLiteral } from 'typescript/ast'
import type { ModuleKind } from 'typescript/sync'
import { MARK } from '../generated-file.js'
import { awaitsAtTopLevel } from '../source/entry-files.js'
import type { Source } from '../source/source.js'
import { hasComputedAlias } from '../types/alias-names.js'
import { hashOf } from './hash.js'
import { importedByPackages, isInstalled } from './imported-by-packages.js'

/** What one of the app's files means to the others. */
export interface FileState {
  readonly hash: string
  readonly imports: readonly Import[]
  /** Whether it can change the types of files that do not import it. */
  readonly isGlobal: boolean
  readonly awaitsAtTopLevel: boolean
}

interface Import {
  readonly specifier: string
  readonly mode: ModuleKind
  /** The file that it leads to. */
  readonly target?: string | undefined
}

/** Everything that the compiler's results depend on. */
export interface Survey {
  /** A hash of TypeScript's version, the options, the installed files in use, and the `package.json` of every file. */
  readonly environment: string
  /** The files that are not installed ones, by path. */
  readonly files: ReadonlyMap<string, FileState>
  /** Whether no file has been written since TypeScript began, so that it saw what was hashed here. */
  readonly isSettled: boolean
}

// The clock of a file system lags a little behind that of a process.
const CLOCK_LAG_MS = 20

// Our generated file is large and changes often, and gives no class a type.
const GENERATED = { imports: [], isGlobal: false, awaitsAtTopLevel: false }

/** Surveys the program as it is now. Files are compared by content, and only those unlike `earlier` are parsed. */
export function surveyOf(source: Source, earlier: Survey | undefined): Survey {
  const paths = source.allPaths()
  let isSettled = true
  const read = (path: string): Buffer => {
    try {
      const bytes = readFileSync(path)
      isSettled &&= statSync(path).ctimeMs < source.startedAt - CLOCK_LAG_MS
      return bytes
    } catch {
      isSettled = false
      return Buffer.alloc(0)
    }
  }
  const installed = new Map(paths.filter(isInstalled).map((path) => [path, read(path)]))
  const shared = [...installed, ...manifestsAbove(paths).map((path) => [path, read(path)] as const)]
  const hashes = shared.map(([path, bytes]) => `${path} ${hashOf(bytes)}`).sort()
  const environment = hashOf(JSON.stringify([source.version, source.program.getCompilerOptions(), hashes]))
  const known = earlier?.environment === environment ? earlier.files : undefined
  const files = new Map<string, FileState>()
  const unknown = new Map<string, string>()
  for (const path of paths.filter((path) => !isInstalled(path)).map((path) => resolve(path))) {
    const bytes = read(path)
    const [hash, state] = [hashOf(bytes), known?.get(path)]
    if (state?.hash === hash) files.set(path, state)
    else if (bytes.indexOf(MARK) === 0) files.set(path, { ...GENERATED, hash })
    else unknown.set(path, hash)
  }
  for (const [path, state] of parse(source, unknown)) files.set(path, state)
  // We do not track which files use a package, so a file that a package imports may affect any other.
  for (const path of importedByPackages(source, installed)) {
    const state = files.get(path)
    if (state) files.set(path, { ...state, isGlobal: true })
  }
  return { environment, files: withTargets(source, files), isSettled }
}

function manifestsAbove(paths: readonly string[]): string[] {
  const folders = new Set(paths.map((path) => dirname(path)))
  for (const folder of folders) folders.add(dirname(folder))
  return [...folders].map((folder) => join(folder, 'package.json')).filter((path) => existsSync(path))
}

function parse(source: Source, hashes: ReadonlyMap<string, string>): [string, FileState][] {
  const parsed = [...hashes].map(([path, hash]) => {
    const file = source.filesAt([path])[0]!
    const augmented = file.moduleAugmentations.filter((name) => source.ast.isStringLiteral(name))
    return { path, hash, file, names: [...file.imports, ...augmented] as StringLiteral[] }
  })
  const modes = source
    .batch(
      parsed.flatMap(({ path, names }) =>
        names.map((name) => source.program.getModeForUsageLocation.gen(path, name)),
      ),
    )
    .values()
  return parsed.map(({ path, hash, file, names }) => [
    path,
    {
      hash,
      imports: names.map(({ text }) => ({ specifier: text, mode: modes.next().value! })),
      isGlobal: isGlobal(source, file),
      awaitsAtTopLevel: awaitsAtTopLevel(source, path),
    },
  ])
}

/** A script, a file with `declare global` or `declare module`, and one whose aliases may name any file's types. */
function isGlobal({ ast }: Source, file: SourceFile): boolean {
  return (
    !file.externalModuleIndicator ||
    file.moduleAugmentations.length > 0 ||
    hasComputedAlias(file.text) ||
    (file.isDeclarationFile &&
      [...file.statements].some((statement) => ast.isNamespaceExportDeclaration(statement)))
  )
}

/** Asks where every import leads, since a new file can take an import from a file that has not changed. */
function withTargets(source: Source, files: ReadonlyMap<string, FileState>): Map<string, FileState> {
  const keyOf = (path: string, { specifier, mode }: Import): string =>
    `${dirname(path)}\n${specifier}\n${mode}`
  const distinct = new Map(
    [...files].flatMap(([path, { imports }]) =>
      imports.map((each) => [keyOf(path, each), { path, ...each }]),
    ),
  )
  const answers = source.batch(
    [...distinct.values()].map(({ path, specifier, mode }) =>
      source.program.getResolvedModule.gen(path, specifier, mode),
    ),
  )
  const targets = new Map(
    [...distinct.keys()].map((key, index) => [
      key,
      answers[index] && resolve(answers[index].resolvedFileName),
    ]),
  )
  return new Map(
    [...files].map(([path, state]) => [
      path,
      {
        ...state,
        imports: state.imports.map((each) => ({ ...each, target: targets.get(keyOf(path, each)) })),
      },
    ]),
  )
}
