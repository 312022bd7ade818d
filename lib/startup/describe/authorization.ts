import type { AuthorizationRule } from '../../model/definition.js'
import type { GroupOptions } from '../../model/group-options.js'
import { argumentsOf, has, type Annotations } from '../../reflection/lineage.js'
import type { Subject } from '../../reflection/subject.js'

/** The groups and decorators of a class or of a method. `levels` has the root base first and its own last. */
export interface GroupsAndLevels {
  readonly groups: readonly GroupOptions[]
  readonly levels: readonly Annotations[]
}

const SIGNED_IN: AuthorizationRule = {}
const EXPECTED = "a policy's name, or { roles, policy } with at least one role"
// The characters that RFC 6749 allows in a scope. A space would make two scopes of one.
const SCOPE = /^[!#-[\]-~]+$/

const FIELDS: Readonly<
  Record<keyof AuthorizationRule, { fits: (value: unknown) => boolean; expected: string }>
> = {
  roles: { fits: isNameList, expected: EXPECTED },
  policy: { fits: (value) => typeof value === 'string', expected: EXPECTED },
  scopes: {
    fits: (value) => isNameList(value) && value.every((scope) => SCOPE.test(scope)),
    expected: 'a list of at least one scope, each in ASCII with no space, quote or backslash',
  },
  schemes: { fits: isNameList, expected: 'a list of at least one name from auth.authenticators' },
  anyOf: {
    fits: (value) => Array.isArray(value) && value.length > 0,
    expected: 'a list of at least one rule',
  },
}

/** The rules in force, outermost first. `@AllowAnonymous` counts only where it is written, not inherited. */
export function rulesInForce(
  requireByDefault: boolean,
  ofClass: GroupsAndLevels,
  ofMethod: GroupsAndLevels,
  subject: Subject,
): AuthorizationRule[] {
  const ownClass = ofClass.levels.at(-1)!
  const outerToClass = [
    ...(requireByDefault ? [SIGNED_IN] : []),
    ...groupRules(ofClass.groups, subject),
    ...decoratedRules(ofClass.levels.slice(0, -1), subject),
  ]
  const outerToMethod = [
    ...(has(ownClass, 'AllowAnonymous') ? [] : outerToClass),
    ...decoratedRules([ownClass], subject),
    ...groupRules(ofMethod.groups, subject),
  ]
  // An override keeps the rules of its base methods, even with `@AllowAnonymous`.
  return [
    ...(has(ofMethod.levels.at(-1)!, 'AllowAnonymous') ? [] : outerToMethod),
    ...decoratedRules(ofMethod.levels, subject),
  ]
}

function groupRules(groups: readonly GroupOptions[], subject: Subject): AuthorizationRule[] {
  return groups
    .filter((group) => 'authorize' in group && group.authorize !== false)
    .map(({ authorize }) =>
      authorize === true ? SIGNED_IN : ruleOf(authorize, 'its group\'s "authorize"', subject),
    )
}

function decoratedRules(levels: readonly Annotations[], subject: Subject): AuthorizationRule[] {
  return argumentsOf(levels, 'Authorize').map((args) => {
    if (args.length > 1)
      subject.report('invalidDeclaration', '@Authorize takes one rule.', 'Use one for each rule.')
    return args.length === 0 ? SIGNED_IN : ruleOf(args[0], 'the rule of @Authorize', subject)
  })
}

function ruleOf(given: unknown, what: string, subject: Subject): AuthorizationRule {
  if (typeof given === 'string') return { policy: given }
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    return subject.reject(what, given, EXPECTED) ?? SIGNED_IN
  }
  for (const [field, value] of Object.entries(given) as [string, unknown][]) {
    const known = Object.hasOwn(FIELDS, field) ? FIELDS[field as keyof AuthorizationRule] : undefined
    if (known?.fits(value)) continue
    const culprit = Array.isArray(value) && value.includes(undefined) ? undefined : value
    const expected = known?.expected ?? `only the fields ${Object.keys(FIELDS).join(', ')}`
    return subject.reject(`"${field}" in ${what}`, culprit, expected) ?? SIGNED_IN
  }
  const { roles, policy, scopes, schemes, anyOf } = given as AuthorizationRule
  return {
    roles: roles && [...roles],
    policy,
    ...(scopes && { scopes: [...scopes] }),
    ...(schemes && { schemes: [...schemes] }),
    ...(anyOf && {
      anyOf: Array.from(anyOf, (branch) => ruleOf(branch, `a rule of "anyOf" in ${what}`, subject)),
    }),
  }
}

function isNameList(value: unknown): value is string[] {
  return Array.isArray(value) && value.length > 0 && value.every((name) => typeof name === 'string')
}
