import type { Source } from '../source/source.js'
import { pascalCase } from '../types/definitions.js'
import type { Definition } from '../types/shape.js'
import { derive, literal, object, type Constant } from './code.js'

/** The schema of a named type. */
export interface Component extends Omit<Definition, 'shape'> {
  readonly constant: Constant
  /** Whether a parameter uses it, and not only responses. */
  readonly isInput: boolean
}

const FRAMEWORK_IDS = ['Problem', 'ValidationProblem']
const WRITTEN_ID = /\bid['"]?\s*:\s*['"`]([\w.-]+)['"`]/g

/** Puts an id and the description on the schemas of all of an app's components. */
export function nameComponents(components: readonly Component[], source: Source): void {
  // `Box<Todo>` is read with Todo's rules where it is written, and without as an inferred result. One name is enough.
  const taken = new Set<string>()
  const distinct = components.filter((component) => {
    const isRepeat = component.file !== '' && !component.isInput && taken.has(placeOf(component))
    taken.add(placeOf(component))
    return !isRepeat
  })
  for (const [{ constant, description }, id] of componentIds(distinct, source)) {
    const meta = {
      id: literal(id),
      description: description === undefined ? undefined : literal(description),
    }
    constant.code = derive('withMeta', constant.code, object(meta))
  }
}

/** A component's file and name. Two instances of a generic type may share them. */
export function placeOf({ file, name, owners = [] }: Component): string {
  return [file, name, ...owners].join(' ')
}

/**
 * Gives each definition an id that is legal in OpenAPI and is its alone. Namesakes all gain a part of their path,
 * so that none depends on the order in which they were met.
 */
function componentIds(definitions: readonly Component[], source: Source): Map<Component, string> {
  const ids = new Map<Component, string>()
  if (definitions.length === 0) return ids
  const taken = new Set([...FRAMEWORK_IDS, ...[...source.ownTexts().values()].flatMap(idsWrittenIn)])
  const sorted = definitions.toSorted((a, b) => (a.file === b.file ? 0 : a.file < b.file ? -1 : 1))
  // A type with a name of its own goes before one that is named after a key.
  for (const isKey of [false, true])
    giveIds(
      sorted.filter(({ owners }) => (owners !== undefined) === isKey),
      taken,
      ids,
    )
  return ids
}

function giveIds(definitions: readonly Component[], taken: Set<string>, ids: Map<Component, string>): void {
  let rest = definitions
  for (let parts = 0; parts <= 2; parts++) {
    const counts = new Map<string, number>()
    const candidates = rest.map((definition) => qualified(definition, parts))
    for (const id of candidates) counts.set(id, (counts.get(id) ?? 0) + 1)
    rest = rest.filter((definition, index) => {
      const id = candidates[index]!
      if (counts.get(id)! > 1 || taken.has(id)) return true
      taken.add(id)
      ids.set(definition, id)
      return false
    })
  }
  for (const definition of rest) {
    let count = 2
    const stem = qualified(definition, 0)
    while (taken.has(`${stem}${count}`)) count++
    const id = taken.has(stem) ? `${stem}${count}` : stem
    taken.add(id)
    ids.set(definition, id)
  }
}

/**
 * A component's id. `parts` chooses the prefix of its name: 0 for none, 1 for its folder, 2 for its file. A key is
 * prefixed with that many of its owners.
 */
function qualified({ name, file, owners }: Component, parts: number): string {
  // In lower case, as paths arrive on some systems, so that every system gives the same id.
  const [folder = '', base = ''] = file
    .toLowerCase()
    .replace(/(?:\.d)?\.\w+$/, '')
    .split('/')
    .slice(-2)
  const id = (owners?.slice(0, parts).reverse().join('') ?? pascalCase(['', folder, base][parts]!)) + name
  return id
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/[^\w.-]/gu, (letter) => `u${letter.codePointAt(0)!.toString(16)}`)
}

/** Component names avoid any text that could be a schema's id. At worst, that makes a name longer. */
function idsWrittenIn(text: string): string[] {
  return /\b(?:meta|register|globalRegistry)\b/.test(text)
    ? [...text.matchAll(WRITTEN_ID)].map(([, id]) => id!)
    : []
}
