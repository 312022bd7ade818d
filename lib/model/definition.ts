import type { RouteShorthandOptions } from 'fastify'
import type { $ZodType } from 'zod/v4/core'
import type { AcceptedBody } from './accepted-body.js'
import type { Class, HttpMethod } from './annotations.js'
import { valueBindings, type Binding, type Dependency } from './bindings.js'
import type { Declaration } from './declaration.js'
import type { Envelope } from './envelope.js'
import type { EndpointFilter } from './filter.js'
import type { OperationFields } from './operation-fields.js'
import type { ResponseKind } from './result-kinds.js'
import type { RouteTemplate } from './route-template.js'

export * from './bindings.js'

/** Fastify's route options, less those that the endpoint itself decides. */
export type EndpointRouteOptions = Omit<
  RouteShorthandOptions,
  'schema' | 'handler' | 'validatorCompiler' | 'serializerCompiler' | 'attachValidation' | 'config'
> & {
  /** As on a route written by hand, it may hold fields of the app's own. */
  config?: RouteShorthandOptions['config'] | (RouteShorthandOptions['config'] & Record<string, unknown>)
}

/** One answer that an endpoint can give. */
export interface ResponseDefinition {
  readonly status: number
  readonly schema?: $ZodType | undefined
  readonly description?: string | undefined
  readonly contentType?: string | undefined
  /** The schemas of its headers, by name. They are only documented. */
  readonly headers?: Readonly<Record<string, $ZodType>> | undefined
  /** A body, or one item of a stream, as the handler would return it. */
  readonly example?: unknown
  /** It comes from a return type that is enforced. */
  readonly isReturnType?: boolean
}

/** One answer that a handler's return type shows. The flags are those of `CompiledResponse`. */
export interface InferredResponse extends ResponseDefinition {
  readonly kind: ResponseKind
  readonly hasLocation?: boolean | undefined
  readonly isFile?: boolean | undefined
  readonly isStream?: boolean | undefined
  readonly isValidation?: boolean | undefined
}

/** One `@Authorize`. With no field it asks only for a signed-in user. */
export interface AuthorizationRule {
  /** The user needs any one of these. */
  readonly roles?: readonly string[] | undefined
  /** The name of one of `auth.policies`. */
  readonly policy?: string | undefined
  /** The user needs all of these. */
  readonly scopes?: readonly string[] | undefined
  /** The user must come from one of these `auth.authenticators`. */
  readonly schemes?: readonly string[] | undefined
  /** The user must pass one of these. */
  readonly anyOf?: readonly AuthorizationRule[] | undefined
}

/** The answers of a handler or of a binder. */
export interface Answerer {
  /** `Class.member` as written in the source, for messages. */
  readonly label: string
  /** Declared with `@Produces`, by ascending status, one for each. These are enforced. */
  readonly responses: readonly ResponseDefinition[]
  /** Read from the return type, for what `responses` leaves open. These only fill the document. */
  readonly inferredResponses: readonly InferredResponse[]
  /** What bodies are held to, where an enforced return type adds to `responses`. */
  readonly enforcedResponses?: readonly ResponseDefinition[]
  /** The kinds of body that an enforced return type allows, where JSON is not among them. */
  readonly onlyReturns?: readonly ResponseKind[] | undefined
}

/** The `bind` of a `@Binder` class. An endpoint has its own copy, whose parameters are bound for its path. */
export interface BinderDefinition extends Answerer {
  /** The `B` of `From<B>`. */
  readonly token: Class
  /** The class that runs, which a provider may have put in the token's place. */
  readonly type: Class
  readonly parameters: readonly Binding[]
  /** Whether it takes `use`, and so wraps the request. */
  readonly wraps: boolean
}

/** What a filter class, or else an endpoint's groups, add to its answers. */
export interface SharedAnswers extends Answerer {
  readonly filter?: Class
}

/** What endpoints and modules have alike, with groups, base classes and the plugin's options merged in. */
interface MappedDefinition {
  readonly type: Class
  /** `Class.member` as written in the source, for messages. */
  readonly label: string
  readonly isStatic: boolean
  readonly constructorParameters: readonly Dependency[]
  /** The whole path, every prefix included; for a module, the prefix of its routes. */
  readonly route: RouteTemplate
  readonly tags: readonly string[]
  readonly hidden: boolean
  /** The rules in force, all of which must pass. Empty when anyone may call. */
  readonly authorization: readonly AuthorizationRule[]
}

/** All that is known of one endpoint. Routing, OpenAPI and the command line read only this. */
export interface EndpointDefinition extends MappedDefinition, Answerer {
  readonly method: HttpMethod
  readonly member: string
  /** The operation's id, distinct in the app. */
  readonly name: string
  readonly hasExplicitName: boolean
  readonly summary: string | undefined
  readonly description: string | undefined
  readonly deprecated: boolean
  readonly parameters: readonly Binding[]
  /** Absent if no parameter reads the body, which is then left to the app's parsers. */
  readonly body: AcceptedBody | undefined
  /** The binders that its filters, its constructor and its handler need, directly or through services. */
  readonly binders: readonly BinderDefinition[]
  readonly filters: readonly EndpointFilter[]
  readonly sharedAnswers: readonly SharedAnswers[]
  /** What its 2xx JSON bodies are sent in. Its responses describe them without it. */
  readonly envelope: Envelope | undefined
  readonly timeout: number | undefined
  /** Whether cross-site posts are refused. */
  readonly antiforgery: boolean
  readonly routeOptions: EndpointRouteOptions | undefined
  /** The fields of each `@Operation`, outermost first, less those that the fields above hold. */
  readonly operationFields: readonly OperationFields[]
}

/** An `@EndpointModule` class. */
export type ModuleDefinition = MappedDefinition

/** The handler of an endpoint, or the `map` of a module. */
export function handlerDeclaration(mapped: EndpointDefinition | ModuleDefinition): Declaration {
  return {
    className: mapped.type.name,
    type: mapped.type,
    member: 'member' in mapped ? mapped.member : 'map',
  }
}

/** Those that may answer in the place of an endpoint's handler. */
export function otherAnswerers({ binders, sharedAnswers }: EndpointDefinition): Answerer[] {
  return [...binders, ...sharedAnswers]
}

/** Whether a binder may wrap an endpoint's requests. */
export function isWrapped({ binders }: EndpointDefinition): boolean {
  return binders.some(({ wraps }) => wraps)
}

/** Whether a handler, or one of its binders, is given the current user. */
export function takesUser(mapped: EndpointDefinition | ModuleDefinition): boolean {
  return 'parameters' in mapped && valueBindings(mapped).some(({ from }) => from === 'user')
}

/** What some classes map. */
export interface Description {
  readonly endpoints: EndpointDefinition[]
  readonly modules: ModuleDefinition[]
}
