import type { FastifyRequest } from 'fastify'
import type { AuthOptions, Principal } from '../../model/auth-options.js'
import { requiredScopes, takesBearerToken, type WayIn } from '../../model/authorization.js'
import { isThenable, type Eventual } from '../../model/eventual.js'
import { scopeChallenge } from '../../response/challenge.js'
import { refusal } from '../../results/refusal.js'
import { AuthFailure } from '../../results/wrapped-errors.js'

/** Gives the error that refuses a user, or nothing if the rules pass. It never throws. */
export type CheckRules = (user: Principal, request: FastifyRequest) => Eventual<Error | undefined>

/** One of the app's functions: a policy, or the one that gives a user's roles or scopes. */
type Question = (user: Principal, request: FastifyRequest) => unknown

interface Test {
  readonly ask: Question
  readonly accepts: (answer: unknown, request: FastifyRequest) => boolean
  /** What a test of scopes needs. */
  readonly need?: ScopeNeed
}

interface ScopeNeed {
  readonly scopes: readonly string[]
  readonly hasBearerToken: boolean
}

/** How far the check of one user has come. */
interface Progress {
  readonly user: Principal
  readonly request: FastifyRequest
  /** Kept where there are several ways, so that no question is asked twice. */
  readonly answers: Map<Question, unknown> | undefined
  /** The scopes for want of which ways have failed. */
  readonly unmet: ScopeNeed[]
}

/** Plans the check of scopes, roles and policies. A user gets in by the first of the ways whose tests all pass. */
export function planRuleCheck(ways: readonly WayIn[], auth: AuthOptions): CheckRules {
  const testsByWay = planTests(ways, auth)
  const checkFrom = (way: number, step: number, progress: Progress): Eventual<Error | undefined> => {
    const tests = testsByWay[way]
    if (!tests) return forbid(progress.unmet)
    const test = tests[step]
    if (!test) return undefined
    const { user, request, answers, unmet } = progress
    const { ask, accepts, need } = test
    const proceed = (answer: unknown): Eventual<Error | undefined> => {
      answers?.set(ask, answer)
      if (accepts(answer, request)) return checkFrom(way, step + 1, progress)
      if (need) unmet.push(need)
      return checkFrom(way + 1, 0, progress)
    }
    try {
      const answer = answers?.has(ask) ? answers.get(ask) : ask(user, request)
      return isThenable(answer) ? Promise.resolve(answer).then(proceed).catch(ruleFailure) : proceed(answer)
    } catch (cause) {
      return ruleFailure(cause)
    }
  }
  return (user, request) =>
    checkFrom(0, 0, { user, request, answers: ways.length > 1 ? new Map() : undefined, unmet: [] })
}

function planTests(ways: readonly WayIn[], auth: AuthOptions): Test[][] {
  const rolesOf: Question = (user) => (auth.roles ? auth.roles(user) : (user as { roles?: unknown }).roles)
  const scopesOf: Question = (user) => (auth.scopes ? auth.scopes(user) : defaultScopes(user))
  const roleTest = (wanted: readonly string[]): Test => ({
    ask: rolesOf,
    accepts: listTest('roles', (held) => wanted.some((role) => held.includes(role))),
  })
  const scopeTest = (need: ScopeNeed): Test => ({
    ask: scopesOf,
    accepts: listTest('scopes', (held) => need.scopes.every((scope) => held.includes(scope))),
    need,
  })
  return ways.map((way) => {
    const scopes = requiredScopes(way.rules)
    return [
      ...(scopes.length > 0 ? [scopeTest({ scopes, hasBearerToken: takesBearerToken(way, auth) })] : []),
      ...way.rules.flatMap(({ roles, policy }): Test[] => [
        ...(roles ? [roleTest(roles)] : []),
        ...(policy === undefined ? [] : [{ ask: auth.policies![policy]!, accepts: isTrue }]),
      ]),
    ]
  })
}

/** A user who came with a bearer token is told which scopes to get. A challenge has room for those of one way. */
function forbid(unmet: readonly ScopeNeed[]): Error {
  if (unmet.length === 0) return refusal('forbidden')
  const needs = unmet.map(
    ({ scopes }) => `the ${scopes.length > 1 ? 'scopes' : 'scope'} ${scopes.join(', ')}`,
  )
  const obtainable = unmet.find(({ hasBearerToken }) => hasBearerToken)
  const headers = obtainable && { 'www-authenticate': scopeChallenge(obtainable.scopes) }
  return refusal('forbidden', `This needs ${[...new Set(needs)].join(', or ')}.`, { headers })
}

function ruleFailure(cause: unknown): Error {
  return new AuthFailure('A policy, auth.roles or auth.scopes', cause)
}

function isTrue(answer: unknown): boolean {
  return answer === true
}

function defaultScopes({ scopes, scope }: { scopes?: unknown; scope?: unknown }): unknown {
  return scopes ?? (typeof scope === 'string' ? scope.split(' ') : scope)
}

/** Tests a list that the user holds. A string has `includes` too, which would match a part of a name. */
function listTest(what: string, isEnough: (held: readonly unknown[]) => boolean): Test['accepts'] {
  return (held, request) => {
    if (Array.isArray(held)) return isEnough(held)
    if (held != null) request.log.warn(`The user's ${what} are not an array, so none of them counts`)
    return false
  }
}
