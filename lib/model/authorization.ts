import type { AuthOptions } from './auth-options.js'
import type { AuthorizationRule } from './definition.js'
import { authSchemeOf, defaultSchemesOf, securitySchemesOf } from './security-schemes.js'

/** One way to pass some rules: a way to sign in, and one choice from each `anyOf`. */
export interface WayIn {
  /** The name of its authenticator, or `undefined` for `auth.authenticate`. */
  readonly scheme: string | undefined
  /** The rules that must all pass. None has an `anyOf`. */
  readonly rules: readonly AuthorizationRule[]
}

/** Every way to pass some rules, in the order written. A choice whose rules share no scheme gives none. */
export function waysIn(rules: readonly AuthorizationRule[]): WayIn[] {
  return choicesOf(rules).flatMap((chosen) =>
    (acceptedSchemes(chosen) ?? [undefined]).map((scheme) => ({ scheme, rules: chosen })),
  )
}

/** Some rules once for each choice among their `anyOf`s: A and (B or C) gives A and B, then A and C. */
export function choicesOf(rules: readonly AuthorizationRule[]): AuthorizationRule[][] {
  let choices: AuthorizationRule[][] = [[]]
  for (const { anyOf, ...own } of rules) {
    const branches = anyOf?.flatMap((branch) => choicesOf([branch])) ?? [[]]
    choices = choices.flatMap((chosen) => branches.map((branch) => [...chosen, own, ...branch]))
  }
  return choices
}

/** Some rules, and those inside their `anyOf`s at any depth. */
export function withBranches(rules: readonly AuthorizationRule[]): AuthorizationRule[] {
  return rules.flatMap((rule) => [rule, ...withBranches(rule.anyOf ?? [])])
}

/** Whether users come this way with a bearer token, and so can ask for more scopes. */
export function takesBearerToken({ scheme }: WayIn, auth: AuthOptions | undefined): boolean {
  const schemes = securitySchemesOf(auth)
  const names = scheme === undefined ? defaultSchemesOf(auth) : [scheme]
  return names.some((name) => Object.hasOwn(schemes, name) && authSchemeOf(schemes[name]!) === 'Bearer')
}

/** The scopes that the rules of one choice need together. */
export function requiredScopes(rules: readonly AuthorizationRule[]): string[] {
  return [...new Set(rules.flatMap(({ scopes }) => scopes ?? []))]
}

/** The security schemes that every rule of one choice accepts, or `undefined` if no rule names any. */
export function acceptedSchemes(rules: readonly AuthorizationRule[]): string[] | undefined {
  const lists = rules.flatMap(({ schemes }) => (schemes ? [schemes] : []))
  return lists[0] && [...new Set(lists[0])].filter((name) => lists.every((list) => list.includes(name)))
}
