import type { FastifyRequest } from 'fastify'
import type { AuthorizationRule } from '../describe/definition.js'
import { ForbiddenError, UnauthorizedError } from '../errors/http-errors.js'
import { clientStatusOf } from '../errors/problem-of.js'
import { attempt, isThenable } from '../eventual.js'
import type { AuthOptions, Principal } from './auth-options.js'

/** Calls `done` once: with nothing to let the request in, or with the error that refuses it. */
export type Authorize = (request: FastifyRequest, done: (refusal?: Error) => void) => void

type Test = (user: Principal, request: FastifyRequest) => unknown

const USER = Symbol('fastify-endpoints.user')

// Not `request.user`, which other plugins set before anything has checked it.
type KnownRequest = FastifyRequest & { [USER]?: Principal | undefined }

/** The user that `authenticate` gave for a request. */
export function userOf(request: KnownRequest): Principal | undefined {
  return request[USER]
}

/** Plans how a request is authenticated and held against `rules`. With no rules, anyone gets in. */
export function planAuthorization(rules: readonly AuthorizationRule[], auth: AuthOptions): Authorize {
  const tests = rules.flatMap(({ roles, policy }): Test[] => [
    ...(roles ? [roleTest(roles, auth)] : []),
    ...(policy === undefined ? [] : [auth.policies![policy]!]),
  ])
  return (request: KnownRequest, done) => {
    const decide = (found: unknown): void => {
      const user = (request[USER] = found || undefined)
      if (rules.length === 0) return done()
      if (!user) return done(new UnauthorizedError())
      if (tests.length === 0) return done()
      attempt(
        () => passesAll(tests, 0, user, request),
        (passed) => done(passed ? undefined : new ForbiddenError()),
        (cause) => done(failure('A policy or auth.roles', cause)),
      )
    }
    attempt<unknown>(
      () => auth.authenticate(request),
      decide,
      (cause) => (clientStatusOf(cause) ? decide(undefined) : done(failure('auth.authenticate', cause))),
    )
  }
}

function passesAll(
  tests: readonly Test[],
  from: number,
  user: Principal,
  request: FastifyRequest,
): boolean | Promise<boolean> {
  for (let index = from; index < tests.length; index++) {
    const verdict = tests[index]!(user, request)
    if (verdict === true) continue
    if (!isThenable(verdict)) return false
    return Promise.resolve(verdict).then(
      (settled) => settled === true && passesAll(tests, index + 1, user, request),
    )
  }
  return true
}

function roleTest(wanted: readonly string[], auth: AuthOptions): Test {
  return (user, request) => {
    const hasOne = (roles: unknown): boolean => {
      if (Array.isArray(roles)) return wanted.some((role) => roles.includes(role))
      if (roles != null) request.log.warn("The user's roles are not an array, so none of them counts")
      return false
    }
    const roles = auth.roles ? auth.roles(user) : (user as { roles?: unknown }).roles
    return isThenable(roles) ? roles.then(hasOne) : hasOne(roles)
  }
}

/** Wrapped, so that the error table cannot make anything but a 500 of it. */
function failure(what: string, cause: unknown): Error {
  return new Error(`${what} failed`, { cause })
}
