import type { FastifyRequest } from 'fastify'

/**
 * The signed-in user.
 * @remarks Give it your own fields once, as in the example.
 *
 * @example
 * declare module 'fastify-endpoints' {
 *   interface Principal { id: string; roles: string[] }
 * }
 */
export interface Principal {}

/** What `@Authorize` takes: a policy's name, or an object whose fields must all be met. */
export type AuthorizeRule =
  | string
  | {
      /** The user needs any one of these. */
      readonly roles?: readonly string[]
      /** The name of one of `auth.policies`. */
      readonly policy?: string
      /** The user needs all of these. */
      readonly scopes?: readonly string[]
      /** The user must come from one of these `auth.authenticators`. */
      readonly schemes?: readonly string[]
      /** The user must pass one of these rules. */
      readonly anyOf?: readonly AuthorizeRule[]
    }

type MaybeUser = Principal | null | undefined | false | '' | 0

/** Gives the user that a request's credentials stand for. */
export type Authenticate = (request: FastifyRequest) => MaybeUser | PromiseLike<MaybeUser>

/** How users are recognised, and what the policies mean. */
export interface AuthOptions {
  /** Returns the user. A falsy value, or an error with a 4xx `statusCode`, thrown or returned, means anonymous. */
  authenticate: Authenticate
  /** An `authenticate` for each of the `securitySchemes` that a rule names in its `schemes`. */
  authenticators?: Record<string, Authenticate>
  /** Rules by name, for `@Authorize('Name')`. Only `true` passes. */
  policies?: Record<string, (user: Principal, request: FastifyRequest) => boolean | PromiseLike<boolean>>
  /** The user's roles; `user.roles` by default. */
  roles?: (user: Principal) => readonly string[] | undefined | PromiseLike<readonly string[] | undefined>
  /** The user's scopes; by default `user.scopes`, or `user.scope` split at spaces. */
  scopes?: (user: Principal) => readonly string[] | undefined | PromiseLike<readonly string[] | undefined>
  /** OpenAPI security schemes by name; a bearer token by default. */
  securitySchemes?: Record<string, { readonly type: string; readonly [field: string]: unknown }>
  /** Requires a signed-in user wherever `@AllowAnonymous` does not say otherwise. */
  requireByDefault?: boolean
}
