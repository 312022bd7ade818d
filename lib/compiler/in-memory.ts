import { dirname } from 'node:path'
import type { Class } from '../../decorators/annotations.js'
import type { CompiledClass } from '../describe/compiled.js'
import type { Diagnostic } from '../diagnostics/diagnostic.js'
import { MappingError } from '../diagnostics/mapping-error.js'
import type { Found } from '../discover/found.js'
import { isTypeScript } from '../discover/scan.js'
import type { EndpointsOptions } from '../options.js'
import { prefetch } from './classes/prefetch.js'
import { readClasses } from './classes/read-classes.js'
import { Reading } from './classes/reading.js'
import { referencesIn, type Code } from './code/code.js'
import { unitOf } from './code/entry-code.js'
import { evaluator } from './code/evaluate.js'
import { ambiguousClass, combined, compilerUnavailable, unloadable } from './live/failures.js'
import { entrySource, liveClasses, type LiveClass } from './live/live-classes.js'
import { awaitsAtTopLevel, ValueLoader } from './live/load-values.js'
import { locate } from './live/locate.js'
import { withSource } from './source/project.js'
import type { Source } from './source/source.js'
import { loadTypeScript } from './source/typescript.js'

/** What a generated file would hold. */
export interface Compiled {
  readonly entries: ReadonlyMap<Class, CompiledClass>
  /** Joins the compiler's mistakes with those that start-up finds with these entries. */
  readonly combine: (atStartUp: readonly Diagnostic[]) => Diagnostic[]
}

/** Reads the types of a running app. Gives `undefined` if none of its classes comes from TypeScript source. */
export async function compileInMemory(
  found: Found,
  options: EndpointsOptions,
): Promise<Compiled | undefined> {
  const live = liveClasses(found.classes, options)
  const unread = live.filter(({ type }) => !found.compiled.has(type))
  const files = unread.flatMap((each) => each.files).filter(isTypeScript)
  if (files.length === 0) return undefined
  const folder = dirname(files[0]!)
  const typescript = loadTypeScript([folder, process.cwd()])
  if (!typescript)
    return { entries: found.compiled, combine: (atStartUp) => [compilerUnavailable(), ...atStartUp] }

  const request = { folder, files: [...files, entrySource() ?? []].flat() }
  const { pending, loader, diagnostics, explanations, mayBeWaiting } = await withSource(
    typescript,
    request,
    (source) => plan(source, live, unread),
  )
  // One by one, so that modules are evaluated in the same order at every start.
  for (const { code } of pending)
    for (const reference of referencesIn([code], false)) await loader.load(reference)
  for (const reference of referencesIn(
    pending.map(({ code }) => code),
    true,
  )) {
    if (reference.specifier || !mayBeWaiting.has(reference.file)) await loader.load(reference)
  }

  const evaluate = evaluator(loader.values)
  const entries = new Map<Class, CompiledClass>()
  for (const { code, name, classes, isCertain } of pending) {
    const mistakes = referencesIn([code], false).flatMap((reference) => {
      const failure = loader.failures.get(reference)
      return failure ? [unloadable(name, reference, failure, classes.has(reference))] : []
    })
    try {
      const entry = mistakes.length === 0 ? (evaluate(code) as CompiledClass) : undefined
      if (entry) entries.set(entry.type, entry)
    } catch (error) {
      if (!(error instanceof MappingError)) throw error
      mistakes.push(
        ...error.diagnostics.map((mistake) => ({ ...mistake, message: `${name}: ${mistake.message}` })),
      )
    }
    ;(isCertain ? diagnostics : explanations).push(...mistakes)
  }
  return {
    entries: new Map([...entries, ...found.compiled]),
    combine: (atStartUp) => combined(diagnostics, explanations, atStartUp),
  }
}

/** An entry that waits for the app's values. */
interface Pending {
  readonly code: Code
  readonly name: string
  /** Those of its references that are classes, not schemas. */
  readonly classes: ReadonlySet<unknown>
  /** Whether the app surely uses the class. */
  readonly isCertain: boolean
}

interface Plan {
  readonly pending: readonly Pending[]
  readonly loader: ValueLoader
  readonly mayBeWaiting: ReadonlySet<string>
  readonly diagnostics: Diagnostic[]
  readonly explanations: Diagnostic[]
}

/** All that needs TypeScript, so that its process has ended before any of the app's files is imported. */
function plan(source: Source, live: readonly LiveClass[], unread: readonly LiveClass[]): Plan {
  const reading = new Reading(source, true)
  const { roots, types, ambiguous } = locate(reading, unread)
  prefetch(reading, roots)
  const { classes, diagnostics } = readClasses(reading, roots)
  const { entries } = unitOf(reading, classes)
  const files = new Set(
    referencesIn(
      entries.map(({ code }) => code),
      true,
    ).map(({ file }) => file),
  )
  const entry = entrySource()
  const mayBeWaiting = new Set([...files].filter((file) => file === entry || awaitsAtTopLevel(source, file)))
  const loader = new ValueLoader(live, mayBeWaiting)
  const pending = entries.map(({ code, facts }): Pending => {
    const type = types.get(facts.declaration)
    if (type) loader.values.set(facts.reference, type)
    const parameters = [
      facts.constructorParameters,
      facts.properties,
      ...facts.handlers.map((handler) => handler.parameters),
    ].flat()
    const tokens = parameters.map((parameter) => parameter.kind === 'service' && parameter.token)
    return {
      code,
      name: facts.name,
      classes: new Set([facts.reference, ...tokens]),
      isCertain: type !== undefined,
    }
  })
  return {
    pending,
    loader,
    mayBeWaiting,
    diagnostics: [...diagnostics],
    explanations: ambiguous.map(({ name }) => ambiguousClass(name)),
  }
}
