export { AllowAnonymous, Authorize, DisableAntiforgery } from '../decorators/authorization.js'
export type { BindingDecorator, InferredDecorator, TextDecorator } from '../decorators/binding-decorator.js'
export { Binder, From, Use, type BinderDecorator } from '../decorators/binders.js'
export { FromBody, FromForm, RawBody, Uploads, type BodyOptions } from '../decorators/body-bindings.js'
export type { EndpointDecorator } from '../decorators/endpoint-decorator.js'
export { EndpointModule, type ModuleDecorator } from '../decorators/endpoint-module.js'
export { EnabledWhen, EndpointGroup, Hidden, Tags } from '../decorators/grouping.js'
export { RouteOptions, Timeout, UseFilters } from '../decorators/handling.js'
export { AsParameters, Context, CurrentUser, FromServices, Signal } from '../decorators/object-bindings.js'
export { Operation } from '../decorators/operation.js'
export { Produces, Produces as ProducesResponse, type ProducesDecorator } from '../decorators/produces.js'
export { Service, type ServiceDecorator } from '../decorators/service.js'
export { FromCookie, FromHeader, FromQuery, FromRoute } from '../decorators/text-bindings.js'
export {
  Connect,
  Delete,
  Get,
  Head,
  Options,
  Patch,
  Post,
  Put,
  Trace,
  type VerbDecorator,
} from '../decorators/verbs.js'
export type { AuthOptions, AuthorizeRule, Principal } from './model/auth-options.js'
export type { CompiledClass } from './model/compiled.js'
export type { AuthorizationRule, EndpointRouteOptions } from './model/definition.js'
export type { OperationFields } from './model/operation-fields.js'
export type { Envelope } from './model/envelope.js'
export type { GroupOptions } from './model/group-options.js'
export type { Diagnostic, SourceLocation } from './diagnostics/diagnostic.js'
export { MappingError } from './diagnostics/mapping-error.js'
export {
  ConflictError,
  ForbiddenError,
  NotFoundError,
  UnauthorizedError,
  ValidationError,
} from './results/http-errors.js'
export { mapError } from './results/map-error.js'
export type { Problem, ProblemCause, RefusalCode, ValidationFailure } from './model/problem.js'
export { HttpContext } from './model/http-context.js'
export type {
  AntiforgeryOptions,
  DocumentOptions,
  EndpointsOptions,
  ErrorMapping,
  OpenApiOptions,
  UploadOptions,
  WarningsAsErrorsOptions,
} from './model/options.js'
export type { EndpointFilter, FilterContext, FilterNext } from './model/filter.js'
export type { FileContent, ServerSentEvent, StreamSource } from './results/content.js'
export type { FileOptions } from './results/file.js'
export type { RangedSource } from './results/ranged-content.js'
export { HttpResult } from './model/http-result.js'
export { pageOf, type Page } from './results/page.js'
export { Results } from './results/results.js'
export type { ServiceProvider, ServiceResolver, ServiceToken } from './model/providers.js'
export { endpointsPlugin } from './plugin.js'
export { RouteTable, type RouteInfo } from './model/route-table.js'
export { currentUser } from './request/auth/authorize.js'
export { boundValues, currentEndpoint, type BoundValue, type EndpointInfo } from './request/filter-context.js'
export { renderAnswer } from './request/render-answer.js'
export { ServiceScopes, type GetService } from './model/service-scopes.js'
export type { BinderToken } from './model/binders.js'
export { provider } from './services/provider.js'
export { resolveService } from './services/resolve-service.js'
