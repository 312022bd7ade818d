export type { AuthOptions, AuthorizeRule, Principal } from './auth/auth-options.js'
export type { CompiledClass } from './describe/compiled.js'
export type { GroupOptions } from './describe/group-options.js'
export type { Diagnostic } from './diagnostics/diagnostic.js'
export { MappingError } from './diagnostics/mapping-error.js'
export {
  ConflictError,
  ForbiddenError,
  NotFoundError,
  UnauthorizedError,
  ValidationError,
} from './errors/http-errors.js'
export { mapError } from './errors/map-error.js'
export type { Problem, ValidationFailure } from './errors/problem.js'
export { HttpContext } from './http-context.js'
export type { EndpointsOptions } from './options.js'
export type { EndpointFilter, FilterContext, FilterNext } from './request/filter.js'
export type { ServerSentEvent } from './results/content.js'
export { HttpResult } from './results/http-result.js'
export { pageOf, type Page } from './results/page.js'
export { Results } from './results/results.js'
export type { ServiceProvider, ServiceResolver, ServiceToken } from './services/providers.js'
