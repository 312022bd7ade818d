// TypeScript loads the program at every start, so which files there are and where imports lead is never remembered.
// The checker is asked only about the classes that a change can reach. In any doubt, it is asked about all of them.
import type { LiveClass } from '../live/live-classes.js'
import { readLiveClasses, type PendingEntry, type Reading } from '../live/reading.js'
import type { Source } from '../source/source.js'
import { affectedFiles } from './affected-files.js'
import { CacheFile } from './cache-file.js'
import { keyOf, withNeededAmong } from './entry-graph.js'
import { mergeReadings, type EarlierReading } from './merge-readings.js'
import { surveyOf, type Survey } from './survey.js'

/** What a start leaves for the next. */
interface Cached extends EarlierReading {
  readonly survey: Survey
  /** The files with warnings. They are read at every start, which finds the warnings again. */
  readonly warned: readonly string[]
}

/** Gives what `readLiveClasses` gives, with the help of the last start's results. */
export function readWithCache(
  source: Source,
  live: readonly LiveClass[],
  enforceReturnTypes: boolean,
): Reading & { readonly survey: Survey } {
  const file = CacheFile.near<Cached>(source.folder, `${source.folder} ${enforceReturnTypes}`)
  const cached = file?.read()
  const survey = surveyOf(source, cached?.survey)
  const read = (classes: readonly LiveClass[]): Reading =>
    readLiveClasses(source, classes, enforceReturnTypes)
  const reading = (cached && update(cached, survey, live, read)) ?? read(live)

  const { entries, components, diagnostics } = reading
  const warned = diagnostics.map(({ location }) => location?.file ?? '')
  if (survey.isSettled && isReusable(reading) && warned.every((path) => survey.files.has(path)))
    file?.write({ survey, entries, components, warned })
  return { ...reading, survey }
}

/** Reads only the classes that have to be read. Gives `undefined` if all of them must be read. */
function update(
  cached: Cached,
  survey: Survey,
  live: readonly LiveClass[],
  read: (classes: readonly LiveClass[]) => Reading,
): Reading | undefined {
  const affected = affectedFiles(cached.survey, survey, cached.warned)
  // A function may make one declaration into several classes, which only a reading of them all shows.
  const names = new Set(live.map(({ type, files }) => `${type.name} ${files[0]}`))
  if (!affected || names.size < live.length) return undefined
  const kept = keptEntries(cached, live, affected)
  const fresh = read(live.filter((each) => !kept.has(each)))
  if (kept.size === 0) return fresh
  // A warning about another file may not hold once that file's other users are seen.
  const hasOwnWarnings = fresh.diagnostics.every(({ location }) => affected.has(location?.file ?? ''))
  if (!isReusable(fresh) || fresh.hasSearchedImports || !hasOwnWarnings) return undefined
  const merged = mergeReadings(cached, [...kept.values()], fresh)
  return merged && inOrderOf(live, merged)
}

/** The entries that still hold, by their classes. */
function keptEntries(
  { entries }: Cached,
  live: readonly LiveClass[],
  affected: ReadonlySet<string>,
): Map<LiveClass, PendingEntry> {
  const byId = new Map(entries.map((entry) => [entry.liveId, entry]))
  const withNeeded = withNeededAmong(entries)
  const kept = new Map<LiveClass, PendingEntry>()
  const checkedTokens = new Set<string>()
  for (const each of live) {
    const entry = byId.get(each.id)
    if (!entry) continue
    const needed = withNeeded([entry])
    const files = needed.flatMap(({ location, references }) =>
      [location, ...references].map(({ file }) => file),
    )
    if ([...each.files, ...files].some((file) => affected.has(file))) continue
    // One user of each interface is read again, so that another interface of the same name is noticed.
    const interfaces = needed.flatMap(({ tokens }) => tokens.filter((token) => typeof token === 'string'))
    if (interfaces.every((token) => checkedTokens.has(token))) kept.set(each, entry)
    for (const token of interfaces) checkedTokens.add(token)
  }
  return kept
}

/** Whether a reading has no error, and can be taken apart by its classes. */
function isReusable({ entries, diagnostics, explanations, isInterdependent }: Reading): boolean {
  if (isInterdependent || explanations.length > 0 || diagnostics.some(({ severity }) => severity === 'error'))
    return false
  const references = new Set(entries.flatMap(({ references }) => references))
  const reached = withNeededAmong(entries)(entries.filter(({ isRoot }) => isRoot))
  return new Set([...references].map(keyOf)).size === references.size && reached.length === entries.length
}

/** The app's modules are imported in the order of the entries, which must not depend on what was edited. */
function inOrderOf(live: readonly LiveClass[], reading: Reading): Reading {
  const positions = new Map<string | undefined, number>(
    live.flatMap(({ id, type }, index) => [
      [id, index],
      [type.name, index],
    ]),
  )
  const positionOf = ({ isRoot, liveId, name }: PendingEntry): number =>
    (isRoot ? positions.get(liveId ?? name) : undefined) ?? live.length
  return { ...reading, entries: reading.entries.toSorted((a, b) => positionOf(a) - positionOf(b)) }
}
