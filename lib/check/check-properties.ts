import type { EndpointDefinition } from '../describe/definition.js'
import { propertySlots } from '../describe/slots.js'
import { nameOf, Subject, type Describing } from '../describe/subject.js'

/** Refuses the decorated properties of a class that is constructed, but that no `@AsParameters` fills. */
export function checkProperties(endpoints: readonly EndpointDefinition[], describing: Describing): void {
  const holders = new Set(
    endpoints.flatMap(({ parameters }) =>
      parameters.flatMap((binding) => (binding.from === 'parameters' ? binding.type : [])),
    ),
  )
  for (const type of describing.constructed ?? []) {
    if (holders.has(type)) continue
    const slots = propertySlots(type, new Subject(nameOf(type, describing), describing))
    for (const { annotation, subject } of slots.values()) {
      const problem = `@${annotation!.kind} fills a property only in an @AsParameters class.`
      subject.report('invalidDeclaration', problem, 'Make it a parameter of the constructor or the handler.')
    }
  }
}
