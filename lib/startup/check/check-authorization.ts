import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js'
import type { AuthOptions } from '../../model/auth-options.js'
import { waysIn, withBranches } from '../../model/authorization.js'
import { takesUser, type EndpointDefinition, type ModuleDefinition } from '../../model/definition.js'
import { securitySchemesOf } from '../../model/security-schemes.js'

type Mapped = EndpointDefinition | ModuleDefinition

/** Finds the rules that the `auth` option cannot decide. */
export function checkAuthorization(mapped: Mapped, auth: AuthOptions | undefined): Diagnostic[] {
  const { label, authorization } = mapped
  if (!auth) {
    if (authorization.length === 0 && !takesUser(mapped)) return []
    const need = authorization.length > 0 ? 'requires authorization' : 'takes the current user'
    const problem = `${label}: it ${need}, but the plugin has no "auth" option.`
    return [diagnostic('authNotConfigured', problem, 'Pass auth: { authenticate } to the plugin.')]
  }
  return [...checkPolicies(mapped, auth), ...checkSchemes(mapped, auth)]
}

/** Finds authenticators for schemes that the document could not describe. */
export function checkAuthenticators(auth: AuthOptions | undefined): Diagnostic[] {
  const schemes = securitySchemesOf(auth)
  return Object.keys(auth?.authenticators ?? {})
    .filter((name) => !Object.hasOwn(schemes, name))
    .map((name) => {
      const problem = `The option "auth.authenticators.${name}" is for a security scheme that is unknown.`
      return diagnostic('invalidOption', problem, `Describe "${name}" in auth.securitySchemes.`)
    })
}

function checkPolicies({ label, authorization }: Mapped, { policies = {} }: AuthOptions): Diagnostic[] {
  return withBranches(authorization)
    .filter(({ policy }) => policy !== undefined && !Object.hasOwn(policies, policy))
    .map(({ policy }) => {
      const fix = `Add it to auth.policies${orOneOf(policies)}.`
      return diagnostic('unknownPolicy', `${label}: the policy "${policy}" is unknown.`, fix)
    })
}

function checkSchemes({ label, authorization }: Mapped, { authenticators = {} }: AuthOptions): Diagnostic[] {
  const lists = withBranches(authorization).flatMap(({ schemes }) => (schemes ? [schemes] : []))
  const unknown = lists.flat().filter((name) => !Object.hasOwn(authenticators, name))
  if (unknown.length === 0 && waysIn(authorization).length === 0) {
    const written = lists.map((list) => list.join(' or ')).join('; ')
    const problem = `${label}: nobody could get in, since its rules share no security scheme (${written}).`
    const fix = 'Name a scheme that every rule accepts, or lift the outer rules with @AllowAnonymous().'
    return [diagnostic('unusableScheme', problem, fix)]
  }
  return unknown.map((name) => {
    const fix = `Add it to auth.authenticators${orOneOf(authenticators)}.`
    return diagnostic('unusableScheme', `${label}: the security scheme "${name}" has no authenticator.`, fix)
  })
}

function orOneOf(known: object): string {
  const names = Object.keys(known).join(', ')
  return names && `, or use one of ${names}`
}
