import { everyPartOf, type Constant } from '../code/code.js'
import { placeOf, type Component } from '../code/component-ids.js'
import type { PendingEntry, Reading } from '../live/reading.js'
import type { Reference } from '../source/references.js'
import { keyOf, withNeededAmong } from './entry-graph.js'

/** The part of a reading that lasts from one start to the next. */
export type EarlierReading = Pick<Reading, 'entries' | 'components'>

/**
 * Joins the entries that are `kept` from an earlier reading with a fresh reading of the other classes. Gives
 * `undefined` wherever one reading of all the classes could give something else.
 */
export function mergeReadings(
  earlier: EarlierReading,
  kept: readonly PendingEntry[],
  fresh: Reading,
): Reading | undefined {
  const lasting = new Set(withNeededAmong(earlier.entries)(kept))
  const lastingPlaces = new Set([...lasting].flatMap(({ places }) => places))
  const components = earlier.components.filter((component) => lastingPlaces.has(placeOf(component)))

  // The first class that uses a type decides how it is written. So a type that both sides use, or used, must agree.
  const [before, now] = [byPlace(earlier.components), byPlace(fresh.components)]
  const [describeBefore, describeNow] = [describer(earlier.components), describer(fresh.components)]
  const replacedPlaces = earlier.entries.flatMap((entry) => (lasting.has(entry) ? [] : entry.places))
  const constants = new Map<Constant, Constant>()
  for (const place of new Set([...replacedPlaces, ...now.keys()])) {
    if (!lastingPlaces.has(place)) continue
    const [one, other] = [before.get(place), now.get(place)]
    if (!one || !other || describeBefore(one) !== describeNow(other)) return undefined
    constants.set(other.constant, one.constant)
  }

  const added = adopt(
    fresh.entries,
    constants,
    [...lasting].flatMap(({ references }) => references),
  )
  const roots = [...kept, ...added.filter(({ isRoot }) => isRoot)]
  const entries = withNeededAmong([...lasting, ...added, ...roots])(roots)
  // A class that the app listed at the last start may now be only another's dependency. Its entry would still register it.
  if (entries.slice(roots.length).some(({ isRoot }) => isRoot)) return undefined
  const addedComponents = fresh.components.filter(({ constant }) => !constants.has(constant))
  return { ...fresh, entries, components: [...components, ...addedComponents] }
}

/** Each component by its place, and `undefined` for a place that several have. */
function byPlace(components: readonly Component[]): Map<string, Component | undefined> {
  const found = new Map<string, Component | undefined>()
  for (const component of components)
    found.set(placeOf(component), found.has(placeOf(component)) ? undefined : component)
  return found
}

/** Makes the function that gives equal texts for equal components. Those within one are compared by themselves. */
function describer(components: readonly Component[]): (component: Component) => string {
  const places = new Map<unknown, string>(
    components.map((component) => [component.constant, placeOf(component)]),
  )
  return ({ description, constant }) =>
    JSON.stringify([description, constant.code], (_key, value: unknown) =>
      typeof value === 'object' ? (places.get(value) ?? value) : `${typeof value} ${value as string}`,
    )
}

/** Points fresh entries at the constants and references of the earlier reading, since both go by identity. */
function adopt(
  entries: readonly PendingEntry[],
  constants: ReadonlyMap<Constant, Constant>,
  references: readonly Reference[],
): PendingEntry[] {
  const known = new Map(references.map((reference) => [keyOf(reference), reference]))
  const adopted = (reference: Reference): Reference => known.get(keyOf(reference)) ?? reference
  for (const part of everyPartOf(entries.map(({ code }) => code))) {
    if (part.kind === 'import') Object.assign(part, { reference: adopted(part.reference) })
    if (part.kind === 'constant')
      Object.assign(part, { constant: constants.get(part.constant) ?? part.constant })
  }
  return entries.map((entry) => ({
    ...entry,
    reference: adopted(entry.reference),
    tokens: entry.tokens.map((token) => (typeof token === 'string' ? token : adopted(token))),
    references: entry.references.map(adopted),
  }))
}
