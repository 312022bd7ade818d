import { requiredScopes, waysIn, withBranches } from '../../model/authorization.js'
import type { AuthorizationRule } from '../../model/definition.js'
import { distinct } from '../../schemas/describe/json-schema.js'
import type { Security } from '../openapi-types.js'

/** One of the `auth` option's security schemes, as the document has it. */
export interface DocumentedScheme {
  /** It differs from the option's where the document already uses that name. */
  readonly name: string
  /** Whether `auth.authenticate` stands for it. */
  readonly isDefault: boolean
  /** OpenAPI 3.0 lets only OAuth and OpenID Connect list scopes. */
  readonly listsScopes: boolean
}

/** How users sign in to one registration of the plugin. */
export interface SecurityContext {
  /** Its security schemes, by the names that rules use. */
  readonly schemes: ReadonlyMap<string, DocumentedScheme>
  /** Whether the document asks for a sign-in that only a hook of the app can be checking. */
  readonly isGuardedByApp: boolean
}

/** The ways to call: signed in by a scheme that the rules accept, not signed in, or either if the handler takes the user. */
export function securityOf(
  rules: readonly AuthorizationRule[],
  { schemes, isGuardedByApp }: SecurityContext,
  takesUser: boolean,
): Security | undefined {
  if (isGuardedByApp) return undefined
  const defaults = [...schemes.values()].filter(({ isDefault }) => isDefault)
  const signedIn = distinct(
    waysIn(rules).flatMap((way) =>
      (way.scheme === undefined ? defaults : [schemes.get(way.scheme)!]).map(({ name, listsScopes }) => ({
        [name]: listsScopes ? requiredScopes(way.rules) : [],
      })),
    ),
  )
  if (rules.length > 0) return signedIn
  return takesUser && signedIn.length > 0 ? [{}, ...signedIn] : []
}

/** What the rules ask beyond signing in, in Markdown; empty if nothing. */
export function requirementsOf(rules: readonly AuthorizationRule[]): string {
  const asksMore = withBranches(rules).some(
    ({ roles, scopes, policy }) => roles ?? scopes ?? policy !== undefined,
  )
  return asksMore ? [...new Set(rules.flatMap(demandsOf))].join(', and ') : ''
}

function demandsOf({ roles, scopes = [], policy, anyOf }: AuthorizationRule): string[] {
  const branches = anyOf?.map(branchText)
  return [
    ...(roles ? [`the role ${oneOf(roles)}`] : []),
    ...scopes.map((scope) => `the scope \`${scope}\``),
    ...(policy === undefined ? [] : [`the policy \`${policy}\``]),
    ...(branches ? [`${branches.length > 1 ? 'either ' : ''}${branches.join(' or ')}`] : []),
  ]
}

/** The scheme is named here, since `security` cannot show which roles and policies go with it. */
function branchText(branch: AuthorizationRule): string {
  const demands = [...(branch.schemes ? [`a sign-in by ${oneOf(branch.schemes)}`] : []), ...demandsOf(branch)]
  return demands.length > 1 || branch.anyOf
    ? `(${demands.join(', and ')})`
    : (demands[0] ?? 'a signed-in user')
}

function oneOf(names: readonly string[]): string {
  return names.map((name) => `\`${name}\``).join(' or ')
}

/** A description, followed by what the rules ask. */
export function withRequirements(
  description: string | undefined,
  rules: readonly AuthorizationRule[],
): string | undefined {
  const requirements = requirementsOf(rules)
  return [description, requirements && `Requires ${requirements}.`].filter(Boolean).join('\n\n') || undefined
}
