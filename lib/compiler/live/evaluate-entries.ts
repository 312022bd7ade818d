import { withDetails, type Diagnostic } from '../../diagnostics/diagnostic.js'
import { MappingError } from '../../diagnostics/mapping-error.js'
import type { Class } from '../../model/annotations.js'
import type { CompiledClass } from '../../model/compiled.js'
import { referencesIn } from '../code/code.js'
import { evaluator } from '../code/evaluate.js'
import { unloadable } from './failures.js'
import type { LiveClass } from './live-classes.js'
import { ValueLoader } from './load-values.js'
import type { Reading } from './reading.js'
import type { CompilerRun } from './remembered.js'

/** The entries of a reading, and all of its mistakes. */
export interface Evaluated extends Pick<CompilerRun, 'entries' | 'files'> {
  readonly diagnostics: readonly Diagnostic[]
  readonly explanations: readonly Diagnostic[]
}

/** Imports the app's values, and evaluates the entries with them. `mayBeWaiting` holds the files that may await the plugin. */
export async function evaluateEntries(
  reading: Reading,
  live: readonly LiveClass[],
  mayBeWaiting: ReadonlySet<string>,
): Promise<Evaluated> {
  const loader = new ValueLoader(live, mayBeWaiting)
  const types = new Map(live.map(({ id, type }) => [id, type]))
  for (const { reference, liveId } of reading.entries)
    if (liveId) loader.values.set(reference, types.get(liveId))
  const codes = reading.entries.map(({ code }) => code)
  // One by one, so that modules are evaluated in the same order at every start.
  for (const reference of referencesIn(codes, false)) await loader.load(reference)
  for (const reference of new Set(reading.entries.flatMap(({ references }) => references))) {
    if (reference.specifier || !mayBeWaiting.has(reference.file)) await loader.load(reference)
  }

  const evaluate = evaluator(loader.values)
  const entries = new Map<Class, CompiledClass>()
  const files = new Map<Class, string>()
  const [diagnostics, explanations] = [[...reading.diagnostics], [...reading.explanations]]
  for (const { code, name, location, reference: own, tokens, liveId } of reading.entries) {
    // Entries share large schemas, so one is searched by itself only to tell who has suffered from a failure.
    const needed = loader.failures.size > 0 ? referencesIn([code], false) : []
    const mistakes = needed.flatMap((reference) => {
      const failure = loader.failures.get(reference)
      return failure ? [unloadable(name, reference, failure, [own, ...tokens].includes(reference))] : []
    })
    try {
      const entry = mistakes.length === 0 ? (evaluate(code) as CompiledClass) : undefined
      if (entry) {
        entries.set(entry.type, entry)
        files.set(entry.type, location.file)
      }
    } catch (error) {
      if (!(error instanceof MappingError)) throw error
      mistakes.push(
        ...error.diagnostics.map((mistake) => ({ ...mistake, message: `${name}: ${mistake.message}` })),
      )
    }
    const list = liveId ? diagnostics : explanations
    for (const mistake of mistakes)
      list.push(
        withDetails(mistake, { declaration: { className: name }, location: mistake.location ?? location }),
      )
  }
  return { entries, files, diagnostics, explanations }
}
