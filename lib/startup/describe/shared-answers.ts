// The answers that an endpoint shares with others: those that its filter classes and its groups declare.
import type { Answerer, SharedAnswers } from '../../model/definition.js'
import { isFilterClass, type EndpointFilter } from '../../model/filter.js'
import type { GroupOptions } from '../../model/group-options.js'
import { classLevel, lineageOf, memberLevel } from '../../reflection/lineage.js'
import { Subject } from '../../reflection/subject.js'
import { declaredResponses } from './responses.js'

const INVOKE = { key: 'invoke', isStatic: false }

/** What an endpoint's filters and groups add to its answers. */
export function sharedAnswersOf(
  filters: readonly EndpointFilter[],
  groups: readonly GroupOptions[],
  subject: Subject,
): SharedAnswers[] {
  const ofFilters = filters.filter(isFilterClass).map((filter) => {
    const lineage = lineageOf(filter)
    const levels = [...lineage.map(classLevel), ...lineage.map((link) => memberLevel(link, INVOKE))]
    const ofFilter = Subject.of(filter, subject.describeContext)
    return { filter, ...answerer(ofFilter.label, declaredResponses(levels, ofFilter)) }
  })
  const statuses = new Set(groups.flatMap((group) => statusesOf(group, subject)))
  const ofGroups = answerer(
    subject.label,
    Array.from(statuses, (status) => ({ status })),
  )
  return [...ofFilters, ofGroups].filter(({ responses }) => responses.length > 0)
}

function answerer(label: string, responses: Answerer['responses']): Answerer {
  return { label, responses, inferredResponses: [] }
}

function statusesOf(group: GroupOptions, subject: Subject): readonly number[] {
  if (!('produces' in group)) return []
  const { produces } = group
  const isRefusal = (status: number): boolean => Number.isInteger(status) && status >= 300 && status <= 599
  if (Array.isArray(produces) && produces.every(isRefusal)) return produces
  return (
    subject.reject(`its group's "produces"`, produces, 'statuses from 300 to 599, as in [403, 429]') ?? []
  )
}
