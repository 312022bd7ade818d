import type { BinderToken } from './binders.js'
import type { ServiceToken } from './providers.js'

/** Gives a service of a job's scope, or with `From(B)` the value of a binder. */
export interface GetService {
  <Value>(token: BinderToken<Value>): Promise<Value>
  <Instance = unknown>(token: ServiceToken<Instance>): Promise<Instance>
}

/**
 * A built-in service that runs a job in a scope of its own, outside any request.
 *
 * @example await scopes.run(async (get) => (await get(BookingStore)).purge())
 */
export abstract class ServiceScopes {
  /** Runs the job and gives its result, once the binders that wrap it have ended and its services are disposed. */
  abstract run<Result>(job: (get: GetService) => Result | PromiseLike<Result>): Promise<Result>
}
