import type { FastifyRequest } from 'fastify'
import type { Authenticate, AuthOptions, Principal } from '../../model/auth-options.js'
import { waysIn, type WayIn } from '../../model/authorization.js'
import type { AuthorizationRule } from '../../model/definition.js'
import type { Eventual } from '../../model/eventual.js'
import { notesOf } from '../../model/request-notes.js'
import { defaultSchemesOf } from '../../model/security-schemes.js'
import { challengeFor, noteChallenge } from '../../response/challenge.js'
import { isRefusal, refusal, type Refusal } from '../../results/refusal.js'
import { planAuthentication, type Authentication } from './authenticate.js'
import { planRuleCheck, type CheckRules } from './rule-check.js'

/** Gives the error that refuses a request, or nothing to let it in. It never throws. */
export type Authorize = (request: FastifyRequest) => Eventual<Error | undefined>

/**
 * The user that `authenticate` gave for a request, for module routes, route hooks, filters and scoped services.
 * It is `undefined` until `authenticate` has run, which it does only where there is a rule or the handler takes the user.
 *
 * @example keyGenerator: (request) => currentUser(request)?.sub ?? request.ip
 */
export function currentUser(request: FastifyRequest): Principal | undefined {
  return notesOf(request).user
}

/** Plans how a request is authenticated and checked against `rules`. With no rules, anyone gets in. */
export function planAuthorization(
  rules: readonly AuthorizationRule[],
  auth: AuthOptions,
  trustsAnyStatus: boolean,
): Authorize {
  const ways = waysIn(rules)
  const authorize = [...byAuthenticator(ways, auth)]
    .map(([authenticate, own]) => {
      const { scheme } = own[0]!
      const label = scheme === undefined ? 'auth.authenticate' : `auth.authenticators.${scheme}`
      return signInWith(
        planAuthentication(authenticate.bind(auth), label, trustsAnyStatus),
        rules.length > 0 ? planRuleCheck(own, auth) : undefined,
      )
    })
    .reduce(either)
  if (ways.every(({ scheme }) => scheme === undefined)) return authorize
  const challenge = challengeFor(
    ways.flatMap(({ scheme }) => scheme ?? defaultSchemesOf(auth)),
    auth,
  )
  return (request) => {
    noteChallenge(request, challenge)
    return authorize(request)
  }
}

/** The ways that each function signs users in for, so that it runs at most once in a request. */
function byAuthenticator(ways: readonly WayIn[], auth: AuthOptions): Map<Authenticate, WayIn[]> {
  const groups = new Map<Authenticate, WayIn[]>()
  for (const way of ways) {
    const authenticate = way.scheme === undefined ? auth.authenticate : auth.authenticators![way.scheme]!
    groups.set(authenticate, [...(groups.get(authenticate) ?? []), way])
  }
  return groups
}

/** One way to sign in. With no `checkRules`, an anonymous request gets in too. */
function signInWith(
  authenticate: (request: FastifyRequest) => Eventual<Authentication>,
  checkRules: CheckRules | undefined,
): Authorize {
  const decide = (
    { user, rejection, failure }: Authentication,
    request: FastifyRequest,
  ): ReturnType<Authorize> => {
    // A user whom the rules refused stays known when a later scheme finds nobody.
    if (user) notesOf(request).user = user
    if (failure || !checkRules) return failure
    return user ? checkRules(user, request) : refusal('unauthenticated', '', { cause: rejection })
  }
  return (request) => {
    const found = authenticate(request)
    return found instanceof Promise
      ? found.then((settled) => decide(settled, request))
      : decide(found, request)
  }
}

/** Tries the second way in if the first refuses. A check that broke ends the request at once. */
function either(first: Authorize, second: Authorize): Authorize {
  return (request) =>
    andThen(first(request), (earlier) => {
      if (!isRefusal(earlier)) return earlier
      return andThen(second(request), (later) =>
        isRefusal(later) && informationIn(later) <= informationIn(earlier) ? earlier : later,
      )
    })
}

/** A known user's 403 tells the client more than rejected credentials do, and those more than missing ones. */
function informationIn({ statusCode, cause }: Refusal): number {
  return statusCode === 403 ? 2 : Number(cause !== undefined)
}

function andThen<Value>(value: Eventual<Value>, next: (value: Value) => Eventual<Value>): Eventual<Value> {
  return value instanceof Promise ? value.then(next) : next(value)
}
