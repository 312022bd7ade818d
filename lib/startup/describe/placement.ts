import type { Annotation, Class } from '../../model/annotations.js'
import type { AuthorizationRule } from '../../model/definition.js'
import type { GroupOptions } from '../../model/group-options.js'
import type { RouteTemplate } from '../../model/route-template.js'
import {
  argumentsOf,
  classLevel,
  has,
  lineageOf,
  memberLevel,
  type Annotations,
  type Member,
} from '../../reflection/lineage.js'
import type { Subject } from '../../reflection/subject.js'
import { parseTemplate, TemplateError } from '../../routing/parse-template.js'
import { rulesInForce, type GroupsAndLevels } from './authorization.js'
import { groupsOf } from './groups.js'

/** What the plugin's options say to every endpoint. */
export interface AppSettings {
  readonly prefixes: readonly string[]
  /** The `group` option and its parents, outermost first. */
  readonly groups: readonly GroupOptions[]
  readonly requireByDefault: boolean
  readonly antiforgery: boolean
  /** Asks an `enabled` function, each at most once. */
  readonly ask: (enabled: () => unknown) => unknown
}

/** Where an endpoint or a module stands among its groups and base classes, and what it gets from them. */
export interface Placement {
  readonly layers: readonly [ofClass: GroupsAndLevels, ofMethod: GroupsAndLevels]
  /** Base classes, the class, base methods, the method. */
  readonly levels: readonly Annotations[]
  readonly route: RouteTemplate
  readonly tags: readonly string[]
  readonly hidden: boolean
  readonly authorization: readonly AuthorizationRule[]
}

const WITHOUT_ARGUMENTS = new Set<Annotation['kind']>([
  'AllowAnonymous',
  'DisableAntiforgery',
  'EndpointModule',
  'Hidden',
])

/** Merges what surrounds a member. Gives `undefined` if it is switched off or its path cannot be read. */
export function place(
  type: Class,
  member: Member,
  path: string,
  settings: AppSettings,
  subject: Subject,
): Placement | undefined {
  const lineage = lineageOf(type)
  const classLevels = lineage.map(classLevel)
  const methodLevels = lineage.map((link) => memberLevel(link, member))
  const ofClass = {
    levels: classLevels,
    groups: [...settings.groups, ...groupsOf(classLevels, subject, settings.groups)],
  }
  const ofMethod = { levels: methodLevels, groups: groupsOf(methodLevels, subject, ofClass.groups) }
  const levels = [...classLevels, ...methodLevels]
  const groups = [...ofClass.groups, ...ofMethod.groups]
  if (!isEnabled(groups, levels, settings, subject)) return undefined

  refuseSwitches(levels, subject)
  const authorization = rulesInForce(settings.requireByDefault, ofClass, ofMethod, subject)
  const tags = tagsOf(groups, levels, subject)
  const hidden = groups.some((group) => group.hidden) || levels.some((level) => has(level, 'Hidden'))
  const route = routeOf([...settings.prefixes, ...prefixesOf(groups, subject), path], subject)
  return route && { layers: [ofClass, ofMethod], levels, route, tags, hidden, authorization }
}

function isEnabled(
  groups: readonly GroupOptions[],
  levels: readonly Annotations[],
  { ask }: AppSettings,
  subject: Subject,
): boolean {
  const conditions = [
    ...groups.filter((group) => 'enabled' in group).map(({ enabled }) => enabled),
    ...argumentsOf(levels, 'EnabledWhen').map(([condition]) => condition),
  ]
  return conditions.every((condition) => {
    try {
      const answer = typeof condition === 'function' ? ask(condition as () => unknown) : condition
      if (typeof answer === 'boolean') return answer
      return subject.reject(
        'the condition that enables it',
        answer,
        'a boolean, or a function that returns one',
      )
    } catch (error) {
      const problem = `the condition that enables it threw ${String(error)}.`
      return subject.report('invalidDeclaration', problem, 'Make it return a boolean.')
    }
  })
}

/** `@AllowAnonymous(false)` would do the opposite of what it says. */
function refuseSwitches(levels: readonly Annotations[], subject: Subject): void {
  for (const level of levels) {
    for (const { kind, args } of level) {
      if (args.length === 0 || !WITHOUT_ARGUMENTS.has(kind)) continue
      subject.report('invalidDeclaration', `@${kind} takes no argument.`, `Write @${kind}(), or remove it.`)
    }
  }
}

function tagsOf(groups: readonly GroupOptions[], levels: readonly Annotations[], subject: Subject): string[] {
  const tags: string[] = []
  for (const given of [...groups.map((group) => group.tags ?? []), ...argumentsOf(levels, 'Tags')]) {
    for (const tag of Array.isArray(given) ? (given as unknown[]) : [given]) {
      if (typeof tag !== 'string') subject.reject('a tag', tag, 'a string')
      else if (!tags.includes(tag)) tags.push(tag)
    }
  }
  return tags
}

function prefixesOf(groups: readonly GroupOptions[], subject: Subject): string[] {
  return groups
    .filter((group) => 'prefix' in group)
    .map(({ prefix }) =>
      typeof prefix === 'string' ? prefix : (subject.reject("its group's prefix", prefix, 'a path') ?? ''),
    )
}

/** Parses the whole path, or reports why it cannot be. */
export function routeOf(paths: readonly string[], subject: Subject): RouteTemplate | undefined {
  try {
    return parseTemplate(...paths)
  } catch (error) {
    if (!(error instanceof TemplateError)) throw error
    const written = `/${paths.join('/')}`.replace(/\/{2,}/g, '/')
    return subject.report(error.mistake, `the path ${written} ${error.message}.`, error.fix)
  }
}
