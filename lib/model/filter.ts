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

/** Whether a filter class asks to run outside all other filters, by `static readonly outermost = true`. */
export function isOutermost(filter: EndpointFilter): boolean {
  return (filter as { outermost?: unknown }).outermost === true
}

/** Whether a filter is a class for the container to make, not a function to call. */
export function isFilterClass(filter: EndpointFilter): filter is EndpointFilter & Class<FilterInstance> {
  return typeof (filter.prototype as Partial<FilterInstance> | undefined)?.invoke === 'function'
}
