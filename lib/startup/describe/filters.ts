import { isFilterClass, outwardRank, type EndpointFilter } from '../../model/filter.js'
import { argumentsOf } from '../../reflection/lineage.js'
import type { Subject } from '../../reflection/subject.js'
import type { GroupsAndLevels } from './authorization.js'

/** The filters of some layers, outermost first. */
export function filtersOf(layers: readonly GroupsAndLevels[], subject: Subject): EndpointFilter[] {
  const given: unknown[] = []
  for (const { groups, levels } of layers) {
    for (const group of groups) if ('filters' in group) given.push(...[group.filters].flat())
    for (const args of argumentsOf(levels, 'UseFilters')) given.push(...args)
  }
  return validFilters(given, subject)
}

/** Moves the filters that ask for it outside the others. */
export function inRunningOrder(filters: readonly EndpointFilter[]): EndpointFilter[] {
  return filters.toSorted((a, b) => outwardRank(b) - outwardRank(a))
}

/** Reports and drops whatever is not a filter. */
export function validFilters(given: readonly unknown[], subject: Subject): EndpointFilter[] {
  return given.filter((filter): filter is EndpointFilter => {
    const isValid =
      typeof filter === 'function' &&
      (isFilterClass(filter as EndpointFilter) || !/^class\b/.test(Function.prototype.toString.call(filter)))
    if (!isValid)
      subject.reject('a filter', filter, 'a function (context, next), or a class with an invoke method')
    return isValid
  })
}
