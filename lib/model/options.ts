import type { FastifyReply, FastifyRequest } from 'fastify'
import type { $ZodType } from 'zod/v4/core'
import type { Class } from './annotations.js'
import type { AuthOptions } from './auth-options.js'
import type { EndpointFilter } from './filter.js'
import type { GroupOptions } from './group-options.js'
import type { HttpResult } from './http-result.js'
import type { Problem, ProblemCause } from './problem.js'
import type { ServiceProvider, ServiceResolver } from './providers.js'
import type { RouteInfo } from './route-table.js'

/** Fields of the OpenAPI document, such as `info`, `servers` and `tags`. */
export interface OpenApiOptions {
  readonly info?: { readonly title?: string; readonly version?: string; readonly [field: string]: unknown }
  readonly servers?: readonly { readonly url: string; readonly [field: string]: unknown }[]
  readonly tags?: readonly { readonly name: string; readonly [field: string]: unknown }[]
  readonly [field: string]: unknown
}

/** A further document, which holds some of the app's routes. */
export interface DocumentOptions {
  /** Says whether a route belongs in it. */
  readonly include: (route: RouteInfo) => boolean
  /** Merged into the `info` of the main document. */
  readonly info?: OpenApiOptions['info']
}

/** Adjusts the refusal of cross-site posts. */
export interface AntiforgeryOptions {
  /** Origins whose pages may post forms here, such as `https://app.example.com`. */
  readonly trustedOrigins?: readonly string[]
  /**
   * A further check on posts that a plain form could have sent, run once the form is read. Either only `true`
   * passes, or it is a Fastify hook that takes `done`, such as `app.csrfProtection`.
   */
  readonly verify?: (
    request: FastifyRequest,
    reply: FastifyReply,
    done: (error?: Error) => void,
  ) => boolean | Promise<boolean> | void
}

/** Where uploaded files are kept, and their limits. Past a limit the answer is 413. */
export interface UploadOptions {
  /** Bytes in one file; 10 MiB by default. */
  readonly fileSize?: number
  /** Files in one form; 10 by default. */
  readonly files?: number
  /**
   * A folder, or `true` for the system's, where files past 1 MiB are written as they arrive. Each is removed when its
   * request has ended. Without it, every file is held in memory.
   */
  readonly tempDir?: boolean | string
}

/** Which warnings stop start-up. */
export interface WarningsAsErrorsOptions {
  /** A version such as `'0.3'`. The warnings that later versions add stop nothing, so an upgrade is safe. */
  readonly upTo?: string
  /** Codes such as `'ME043'` that stay warnings. */
  readonly except?: readonly string[]
}

/** The options of `endpointsPlugin`. */
export interface EndpointsOptions {
  /** Folders to scan. By default `features` beside the entry script, else `src/features`, else `features`. */
  readonly dir?: string | URL | readonly (string | URL)[]
  /** Classes, imported modules, or arrays of them. Given without `dir`, nothing is scanned. */
  readonly endpoints?: object
  /**
   * Whether to read types from `.ts` source: `true` always, so that return types and JSDoc reach the document, and
   * `false` never. By default, only when some parameter needs it.
   */
  readonly compiler?: boolean
  /**
   * Makes a handler's written return type trim and check its answers, as `@Produces` does. It needs the `.ts` source
   * or a generated file.
   */
  readonly enforceReturnTypes?: boolean
  /**
   * Makes warnings stop start-up, and the commands that load these options. `true` means all of them, in every version.
   *
   * @example warningsAsErrors: { upTo: '0.3', except: ['ME043'] }
   */
  readonly warningsAsErrors?: boolean | WarningsAsErrorsOptions
  /** Put before every endpoint's path. */
  readonly prefix?: string
  /** A group around everything that this registration maps. */
  readonly group?: GroupOptions
  /** Services. An entry overrides discovered services and earlier entries. */
  readonly services?: readonly ServiceProvider[]
  /** An outside container for the remaining tokens. */
  readonly resolver?: ServiceResolver
  readonly auth?: AuthOptions
  /** Turns your own errors into answers; see `mapError`. */
  readonly errors?: readonly ErrorMapping[]
  /** Replaces every problem with an answer in your own shape. */
  readonly formatProblem?: (
    problem: Problem,
    request: FastifyRequest,
    cause: ProblemCause,
  ) => HttpResult | Promise<HttpResult>
  /** The body that `formatProblem` gives, for the document. Each error then keeps its problem's status. */
  readonly problemSchema?: $ZodType
  /** The status of validation failures, such as 422; 400 by default. */
  readonly validationStatus?: number
  /**
   * With `false`, only errors that were made for HTTP choose their status. Any other, such as an SDK's error that
   * holds another server's 401, is a logged 500.
   */
  readonly trustErrorStatus?: boolean
  /** Filters around every handler, outside those of groups and classes. */
  readonly filters?: readonly EndpointFilter[]
  /** Adjusts the refusal of cross-site posts, or with `false` turns it off. */
  readonly antiforgery?: AntiforgeryOptions | false
  readonly uploads?: UploadOptions
  /** Fields for the document, or `false` for no document and no Swagger UI. */
  readonly openapi?: OpenApiOptions | false
  /** The path of Swagger UI (`/docs` by default, with the document at `/docs/json`), or `false`. */
  readonly docs?: string | false
  /** Further documents by name. The one called `v1` is served at `/docs/v1/json`. */
  readonly documents?: Readonly<Record<string, DocumentOptions>>
}

/** An entry of the `errors` option. */
export interface ErrorMapping {
  readonly type: Class
  readonly toResult: (error: never, request: FastifyRequest) => HttpResult | Promise<HttpResult>
}
