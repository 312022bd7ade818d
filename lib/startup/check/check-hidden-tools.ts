import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js'
import type { EndpointDefinition } from '../../model/definition.js'
import { classLevel, has, lineageOf, memberLevel, type Annotations } from '../../reflection/lineage.js'
import { Subject } from '../../reflection/subject.js'
import { groupsOf } from '../describe/groups.js'

/** Warns of an endpoint that is hidden, while a `@Tool` further out would publish it. */
export function checkHiddenTool(endpoint: EndpointDefinition): Diagnostic[] {
  if (!isHiddenFromTools(endpoint)) return []
  const problem = `${endpoint.label}: it is hidden, so the @Tool of its class or base class does not make it a tool.`
  const fix =
    'Move @Tool to the methods that are meant to be tools. A @Tool beside @Hidden offers a hidden one.'
  return [diagnostic('hiddenTool', problem, fix)]
}

/**
 * Whether an endpoint is hidden further in than any `@Tool` is written: on a method of a marked class, or in a
 * subclass. Whoever wrote that `@Tool` did not have the hidden endpoint in mind.
 */
export function isHiddenFromTools({ type, member, isStatic, hidden }: EndpointDefinition): boolean {
  if (!hidden) return false
  const places = lineageOf(type).flatMap((link, depth) => [
    { depth, isMethod: false, level: classLevel(link) },
    { depth, isMethod: true, level: memberLevel(link, { key: member, isStatic }) },
  ])
  const tools = places.filter(({ level }) => has(level, 'Tool'))
  const isOverruled = ({ depth, isMethod }: (typeof places)[number]): boolean =>
    tools.some((tool) => tool.depth >= depth && (tool.isMethod || !isMethod))
  return tools.length > 0 && places.some((place) => hides(place.level) && !isOverruled(place))
}

function hides(level: Annotations): boolean {
  // The mistakes in a group were reported when the endpoint was described.
  const unheard = new Subject('', { compiled: new Map(), diagnostics: [] })
  return has(level, 'Hidden') || groupsOf([level], unheard).some((group) => group.hidden)
}
