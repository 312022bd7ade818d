import type { EndpointDefinition } from '../../model/definition.js'
import { propertyTargets } from '../../reflection/binding-targets.js'
import { Subject, type DescribeContext } from '../../reflection/subject.js'

/** Refuses the decorated properties of a class that is constructed, but that no `@AsParameters` fills. */
export function checkProperties(
  endpoints: readonly EndpointDefinition[],
  describeContext: DescribeContext,
): void {
  const holders = new Set(
    [...endpoints, ...endpoints.flatMap(({ binders }) => binders)].flatMap(({ parameters }) =>
      parameters.flatMap((binding) => (binding.from === 'parameters' ? binding.type : [])),
    ),
  )
  for (const type of describeContext.constructed ?? []) {
    if (holders.has(type)) continue
    const targets = propertyTargets(type, Subject.of(type, describeContext))
    for (const { annotation, subject } of targets.values()) {
      const problem = `@${annotation!.kind} fills a property only in an @AsParameters class.`
      subject.report('invalidDeclaration', problem, 'Make it a parameter of the constructor or the handler.')
    }
  }
}
