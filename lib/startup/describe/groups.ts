import type { GroupOptions } from '../../model/group-options.js'
import { argumentsOf, type Annotations } from '../../reflection/lineage.js'
import type { Subject } from '../../reflection/subject.js'

const FIELDS: readonly (keyof GroupOptions)[] = [
  'prefix',
  'tags',
  'authorize',
  'hidden',
  'enabled',
  'filters',
  'produces',
  'operation',
  'envelope',
  'unknownMembers',
  'parent',
]

/** The groups that some levels name, parents first and each once, less those already `outer`. */
export function groupsOf(
  levels: readonly Annotations[],
  subject: Subject,
  outer: readonly GroupOptions[] = [],
): GroupOptions[] {
  const groups: GroupOptions[] = []
  for (const [given] of argumentsOf(levels, 'EndpointGroup')) {
    const chain = typeof given === 'string' ? [{ prefix: given }] : withParents(given, subject)
    for (const group of chain) if (!outer.includes(group) && !groups.includes(group)) groups.push(group)
  }
  return groups
}

/** A group with its parents before it. */
export function withParents(innermost: unknown, subject: Subject): GroupOptions[] {
  const chain: GroupOptions[] = []
  for (let group = innermost; isGroup(group, chain.length > 0, subject); group = group.parent) {
    if (chain.includes(group)) {
      subject.report(
        'invalidDeclaration',
        'its group is its own parent.',
        'Remove the "parent" that closes the loop.',
      )
      break
    }
    chain.unshift(group)
    if (!('parent' in group)) break
  }
  return chain
}

function isGroup(group: unknown, isParent: boolean, subject: Subject): group is GroupOptions {
  if (typeof group !== 'object' || group === null) {
    subject.reject(isParent ? "its group's parent" : 'its group', group, 'a GroupOptions object')
    return false
  }
  subject.rejectUnknownFields('its group', group, FIELDS)
  return true
}

/** The `unknownMembers` of the innermost group that has the field. */
export function unknownMembersOf(groups: readonly GroupOptions[], subject: Subject): 'drop' | 'refuse' {
  const given = groups.findLast((group) => 'unknownMembers' in group) ?? { unknownMembers: 'drop' }
  if (given.unknownMembers === 'drop' || given.unknownMembers === 'refuse') return given.unknownMembers
  return subject.reject("its group's unknownMembers", given.unknownMembers, "'drop' or 'refuse'") ?? 'drop'
}

/** The prefixes of the `group` option, before it has been checked. */
export function groupPrefixes(group: unknown): string[] {
  const chain = new Set<GroupOptions>()
  for (let link = group as GroupOptions | undefined; link && !chain.has(link); link = link.parent)
    chain.add(link)
  return Array.from(chain, ({ prefix = '' }) => prefix).reverse()
}
