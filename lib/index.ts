export { AllowAnonymous, Authorize, DisableAntiforgery } from '../decorators/authorization.js'
export {
  AsParameters,
  Context,
  CurrentUser,
  FromBody,
  FromCookie,
  FromForm,
  FromHeader,
  FromQuery,
  FromRoute,
  FromServices,
  Signal,
} from '../decorators/bindings.js'
export { EnabledWhen, EndpointGroup, EndpointModule, Hidden, Tags } from '../decorators/grouping.js'
export { RouteOptions, Timeout, UseFilters } from '../decorators/handling.js'
export { Produces, Produces as ProducesResponse } from '../decorators/produces.js'
export { Service } from '../decorators/service.js'
export { Connect, Delete, Get, Head, Options, Patch, Post, Put, Trace } from '../decorators/verbs.js'
export type { AuthOptions, AuthorizeRule, Principal } from './auth/auth-options.js'
export type { CompiledClass } from './describe/compiled.js'
export type { EndpointRouteOptions } from './describe/definition.js'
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
