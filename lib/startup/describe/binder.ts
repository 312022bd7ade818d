import type { Class } from '../../model/annotations.js'
import type { BinderDefinition, Binding } from '../../model/definition.js'
import { methodTargets } from '../../reflection/binding-targets.js'
import { classLevel, findMethod, lineageOf, memberLevel, type Annotations } from '../../reflection/lineage.js'
import { Subject, type DescribeContext } from '../../reflection/subject.js'
import { bindingOf, type BinderSite } from './bindings.js'
import { declaredResponses, inferredResponses } from './responses.js'
import { withReturnsOf } from './return-types.js'

const BIND = { key: 'bind', isStatic: false }

/** Describes the `bind` of `type`, which runs for `token`, apart from any endpoint. */
export function describeBinder(
  token: Class,
  type: Class,
  enforceReturnTypes: boolean,
  describeContext: DescribeContext,
): BinderDefinition {
  const subject = Subject.of(type, describeContext, BIND.key)
  const ofClass = Subject.of(type, describeContext)
  if (!findMethod(type, BIND)) {
    const fix = 'Add one, written as a method of its instances and not as a property.'
    ofClass.report('invalidDeclaration', 'it is a binder, but has no bind method.', fix)
  }
  const lineage = lineageOf(type)
  const levels = [...lineage.map(classLevel), ...lineage.map((link) => memberLevel(link, BIND))]
  checkDecorators(levels, ofClass)

  const parameters = binderParameters(type, { endpoint: undefined }, describeContext)
  const uses = parameters.filter(({ from }) => from === 'use')
  if (uses.length > 1) subject.report('invalidDeclaration', 'it takes Use twice.', 'Keep one.')
  const responses = declaredResponses(levels, subject)
  const compiled = describeContext.compiled.get(type)?.bind
  const binder = {
    token,
    type,
    label: subject.label,
    parameters,
    wraps: uses.length > 0,
    responses,
    inferredResponses: inferredResponses(compiled?.returns ?? [], responses),
  }
  // What `bind` gives besides its answers is a value, and says nothing of the endpoint's bodies.
  return withReturnsOf(
    compiled && { ...compiled, returnsNoJson: false },
    binder,
    enforceReturnTypes,
    () => subject,
  )
}

/** Binds the parameters of a class's `bind`. Each label starts with the binder's, since messages name them by an endpoint. */
export function binderParameters(type: Class, site: BinderSite, describeContext: DescribeContext): Binding[] {
  const method = findMethod(type, BIND)
  if (!method) return []
  const subject = Subject.of(type, describeContext, BIND.key)
  const compiled = describeContext.compiled.get(type)?.bind?.parameters
  return methodTargets(method, BIND, compiled, subject).flatMap((target) => {
    const label = site.endpoint ? `${subject.label}, ${target.label}` : target.label
    return bindingOf({ ...target, label }, site) ?? []
  })
}

/** An `@Authorize` on a binder would guard nothing. */
function checkDecorators(levels: readonly Annotations[], subject: Subject): void {
  for (const { kind } of levels.flat()) {
    if (kind === 'Binder' || kind === 'Produces') continue
    const problem = `it is a binder, on which ${kind === 'verb' ? 'a verb' : `@${kind}`} would have no effect.`
    subject.report(
      'invalidDeclaration',
      problem,
      'Remove it, or move it to the endpoint or the service that it is meant for.',
    )
  }
}
