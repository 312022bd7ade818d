// Generated types keep their models in a table, as in `components['schemas']['simple-user']`. To the checker such a
// type has no name, so it would be written out at every use. It is named after its key instead.
import type { Node, PropertySignatureDeclaration } from 'typescript/ast'
import type { Type } from 'typescript/sync'
import { descriptionOf } from '../source/documentation.js'
import type { Source } from '../source/source.js'
import { pascalCase } from './definitions.js'
import type { Definition } from './shape.js'
import type { SpeltOption, Spelling } from './tags/spelling.js'

// A media type or a status says nothing of its value.
const NAMES_A_TYPE = /^\p{L}[^/]*$/u

/** An option of a member's spelling, marked with that member if it is an object type which is written out there. */
export function withEntry({ ast }: Source, option: SpeltOption, members: readonly Node[]): SpeltOption {
  const [entry, ...others] = members
  if (!entry || others.length > 0 || !ast.isPropertySignatureDeclaration(entry)) return option
  if (option.alias || option.entry || !NAMES_A_TYPE.test(keyOf(entry))) return option
  const isWrittenOut = option.parts.some(
    ({ node }) =>
      ast.isTypeLiteralNode(node) &&
      node.members.length > 0 &&
      node.pos >= entry.pos &&
      node.end <= entry.end &&
      node.getSourceFile() === entry.getSourceFile(),
  )
  return isWrittenOut ? { ...option, entry } : option
}

/** The definition of an object type that its spelling reaches by an index, or `undefined` if it is no such type. */
export function indexedDefinition(source: Source, type: Type, spelling: Spelling): Definition | undefined {
  for (const entry of new Set(spelling.flatMap((option) => option.entry ?? []))) {
    const objects: Type[] = source
      .alternativesOf(source.types.of(entry.type!))
      .filter((option) => option.isIntersectionType() || option.isObjectType())
    if (!objects.includes(type)) continue
    const number = objects.length > 1 ? objects.indexOf(type) + 1 : ''
    return {
      name: `${pascalCase(keyOf(entry))}${number === '' ? '' : `Option${number}`}`,
      owners: ownersOf(entry),
      file: entry.getSourceFile().path,
      description: descriptionOf(source, entry),
    }
  }
  return undefined
}

function keyOf({ name }: PropertySignatureDeclaration): string {
  return (name as { text?: string }).text ?? ''
}

/** The names of the members and the type around a member, the innermost first. */
function ownersOf({ parent }: Node): string[] {
  if (!parent) return []
  const { name } = parent as { name?: { text?: string } }
  return [...(name?.text ? [pascalCase(name.text)] : []), ...ownersOf(parent)]
}
