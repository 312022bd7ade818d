import type { Class } from './annotations.js'
import type { HttpContext } from './http-context.js'

/** What a filter sees. */
export interface FilterContext extends HttpContext {
  /** The handler's arguments, bound and validated. A filter may change them. */
  readonly args: unknown[]
}

/** Runs the rest of the filters and the handler, and gives their result. */
export type FilterNext = () => Promise<unknown>

/**
 * Runs around a handler; what it returns is the result. A class is made by the container.
 *
 * @example
 * const timed: EndpointFilter = async ({ request }, next) => {
 *   const start = performance.now()
 *   const result = await next()
 *   request.log.info({ ms: performance.now() - start })
 *   return result
 * }
 */
export type EndpointFilter =
  | ((context: FilterContext, next: FilterNext) => unknown)
  | (new (...args: never[]) => { invoke(context: FilterContext, next: FilterNext): unknown })

/** An instance of a filter class. */
export interface FilterInstance {
  invoke(context: FilterContext, next: FilterNext): unknown
}

/** How far outside the other filters a class asks to run, by its `static readonly outermost`. `true` counts as 1. */
export function outwardRank(filter: EndpointFilter): number {
  const { outermost } = filter as { outermost?: unknown }
  return typeof outermost === 'number' ? outermost : Number(outermost === true)
}

/** Whether a filter is a class for the container to make, not a function to call. */
export function isFilterClass(filter: EndpointFilter): filter is EndpointFilter & Class<FilterInstance> {
  return typeof (filter.prototype as Partial<FilterInstance> | undefined)?.invoke === 'function'
}
