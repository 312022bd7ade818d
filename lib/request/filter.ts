import type { HttpContext } from '../http-context.js'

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
