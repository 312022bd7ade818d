import type { Class } from '../../model/annotations.js'
import type { ModuleDefinition } from '../../model/definition.js'
import { findMethod, has, memberRecord } from '../../reflection/lineage.js'
import { Subject, type DescribeContext } from '../../reflection/subject.js'
import { constructorBindings } from '../../services/service-binding.js'
import { envelopeOf } from './envelope.js'
import { filtersOf } from './filters.js'
import { unknownMembersOf } from './groups.js'
import { place, type AppSettings } from './placement.js'

const FOR_ENDPOINTS_ONLY = [
  'Produces',
  'Operation',
  'RouteOptions',
  'Timeout',
  'Tool',
  'Uploads',
  'DisableAntiforgery',
] as const

/** Describes an `@EndpointModule` class. Gives `undefined` if it is switched off, or too wrong to describe. */
export function describeModule(
  type: Class,
  settings: AppSettings,
  describeContext: DescribeContext,
): ModuleDefinition | undefined {
  const ofClass = Subject.of(type, describeContext)
  const member = [false, true]
    .map((isStatic) => ({ key: 'map', isStatic }))
    .find((map) => findMethod(type, map))
  if (!member)
    return ofClass.report('noHandler', 'it is an @EndpointModule with no map method.', 'Add map(app).')

  const subject = Subject.of(type, describeContext, 'map')
  const placement = place(type, member, '', settings, subject)
  if (!placement) return undefined
  const { levels, layers, route, tags, hidden, authorization } = placement
  if (route.parameters.some(({ optional, catchAll }) => optional || catchAll)) {
    const problem = `its prefix ${route.text} ends in a value that must be last.`
    return subject.report('invalidTemplate', problem, "Move that value to the module's own routes.")
  }

  const { owner, method } = findMethod(type, member)!
  if (method.length > 1 || memberRecord(owner, member)?.bindings.length) {
    const fix = "Take services in the module's constructor, with map as an instance method."
    subject.report('invalidDeclaration', 'it is given the Fastify instance and nothing else.', fix)
  }

  const ignored: string[] = FOR_ENDPOINTS_ONLY.filter((kind) => levels.some((level) => has(level, kind))).map(
    (kind) => `@${kind}`,
  )
  if (filtersOf(layers, subject).length > 0) ignored.push('filters')
  const groups = layers.flatMap((layer) => layer.groups)
  if (envelopeOf(groups, subject)) {
    const fix =
      'Give the module a group with envelope: false, and wrap its answers in map(app) if they need it.'
    subject.report('ignoredOnModule', "routes mapped by hand do not get its group's envelope.", fix)
  }
  if (unknownMembersOf(groups, subject) === 'refuse') {
    const fix = "Give the module a group with unknownMembers: 'drop', and refuse them in its own schemas."
    subject.report('ignoredOnModule', "routes mapped by hand do not get its group's unknownMembers.", fix)
  }
  if (ignored.length > 0) {
    const problem = `routes mapped by hand do not get its ${ignored.join(' or ')}.`
    subject.report(
      'ignoredOnModule',
      problem,
      "Use Fastify's hooks and route options inside map(app). Remove the others, or give the module a group without them.",
    )
  }

  const constructorParameters = member.isStatic ? [] : constructorBindings(type, ofClass)
  return {
    type,
    label: subject.label,
    isStatic: member.isStatic,
    constructorParameters,
    route,
    tags,
    hidden,
    authorization,
  }
}
