import type { Class } from '../../decorators/annotations.js'
import type { EndpointFilter, FilterContext, FilterNext } from '../request/filter.js'
import type { Layer } from './authorization.js'
import { argumentsOf } from './lineage.js'
import type { Subject } from './subject.js'

/** An instance of a filter class. */
export interface FilterInstance {
  invoke(context: FilterContext, next: FilterNext): unknown
}

/** Whether a filter is a class for the container to make, not a function to call. */
export function isFilterClass(filter: EndpointFilter): filter is EndpointFilter & Class<FilterInstance> {
  return typeof (filter.prototype as Partial<FilterInstance> | undefined)?.invoke === 'function'
}

/** The filters of some layers, outermost first. */
export function filtersOf(layers: readonly Layer[], subject: Subject): EndpointFilter[] {
  const given: unknown[] = []
  for (const { groups, levels } of layers) {
    for (const group of groups) if ('filters' in group) given.push(...[group.filters].flat())
    for (const args of argumentsOf(levels, 'UseFilters')) given.push(...args)
  }
  return validFilters(given, subject)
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
