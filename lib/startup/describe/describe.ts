import { recordOf } from '../../../decorators/records.js'
import type { Annotation, Class } from '../../model/annotations.js'
import type { Description, EndpointDefinition, ModuleDefinition } from '../../model/definition.js'
import { isFilterClass, type EndpointFilter } from '../../model/filter.js'
import { REGENERATE } from '../../reflection/binding-targets.js'
import { classLevel, has, lineageOf } from '../../reflection/lineage.js'
import { Subject, type DescribeContext } from '../../reflection/subject.js'
import { isBinderClass } from '../../services/registration.js'
import { describeEndpoint, type EndpointSettings } from './endpoint.js'
import { handlersOf, type Handler } from './handlers.js'
import { describeModule } from './module.js'

/** Turns decorated classes into plain definitions. Mistakes go to `describeContext.diagnostics`. */
export function describe(
  classes: readonly Class[],
  settings: EndpointSettings,
  describeContext: DescribeContext,
): Description {
  const endpoints: EndpointDefinition[] = []
  const modules: ModuleDefinition[] = []
  const bases = new Set(classes.flatMap((type) => lineageOf(type).slice(0, -1)))
  for (const type of classes) {
    const subject = Subject.of(type, describeContext)
    const handlers = handlersOf(type, subject)
    for (const handler of handlers) {
      const endpoint = describeEndpoint(type, handler, settings, describeContext)
      if (endpoint) endpoints.push(endpoint)
    }
    if (has(classLevel(type), 'EndpointModule')) {
      const module = describeModule(type, settings, describeContext)
      if (module) modules.push(module)
    }
    checkGeneratedMembers(type, handlers, subject)
    if (!bases.has(type) && lacksVerb(type)) {
      const fix = 'Add a verb such as @Get to the class or to a method; verbs are not inherited.'
      subject.report('noVerb', 'it has endpoint decorators, but no verb, so it is not served.', fix)
    }
  }
  return { endpoints, modules }
}

/** Whether a class is an endpoint or a module, by its own decorators. */
export function mapsRoutes(type: Class): boolean {
  const { annotations = [], members = [] } = recordOf(type) ?? {}
  if (has(annotations, 'verb') || has(annotations, 'EndpointModule')) return true
  return members.some((member) => has(member.annotations, 'verb'))
}

/** Services, binders, filters and `@AsParameters` classes have decorators too, and need no verb. */
function lacksVerb(type: Class): boolean {
  if (mapsRoutes(type) || lineageOf(type).some(isBinderClass)) return false
  const { annotations = [], members = [] } = recordOf(type) ?? {}
  const isFilter = isFilterClass(type as EndpointFilter)
  const needsVerb = ({ kind }: Annotation): boolean =>
    kind !== 'Service' && !(isFilter && kind === 'Produces')
  return (
    annotations.some(needsVerb) ||
    members.some(
      (member) =>
        member.annotations.some(needsVerb) || member.bindings.some(({ index }) => index !== undefined),
    )
  )
}

function checkGeneratedMembers(type: Class, handlers: readonly Handler[], subject: Subject): void {
  const entry = subject.describeContext.compiled.get(type)
  if (!entry) return
  for (const isStatic of [false, true]) {
    for (const key of Object.keys((isStatic ? entry.staticHandlers : entry.handlers) ?? {})) {
      if (handlers.some(({ member }) => member.key === key && member.isStatic === isStatic)) continue
      subject.report(
        'staleGeneratedFile',
        `the generated file lists ${key}, which is no endpoint.`,
        REGENERATE,
      )
    }
  }
}
