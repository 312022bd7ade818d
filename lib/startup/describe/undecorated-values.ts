// A parameter with no decorator of ours goes to the client by convention. These are the signs that it was not meant to.
import type { $ZodType } from 'zod/v4/core'
import type { Class, HttpMethod } from '../../model/annotations.js'
import type { BindingTarget } from '../../reflection/binding-targets.js'
import type { DescribeContext, Subject } from '../../reflection/subject.js'
import { dataClassOf } from '../../schemas/classes/data-class.js'
import { childrenToCheck } from '../../schemas/deferred-object.js'
import { acceptsUndefined, needsNoMember } from '../../schemas/optionality.js'
import { partsOf } from '../../schemas/structure.js'
import type { ServiceGraph } from '../../services/service-graph.js'

/** Checks a parameter that the client supplies by convention. `method` is given if it is a handler's, from the query. */
export function checkUndecorated({ compiled, subject }: BindingTarget, method: HttpMethod | undefined): void {
  if (compiled?.kind !== 'value' && compiled?.kind !== 'data') return
  const { kind, optional, schema, decorator, typeNames = [] } = compiled
  if (decorator !== undefined) reportForeignDecorator(subject, decorator)
  subject.describeContext.clientTypes?.push({ names: typeNames, schema, subject })
  const mayHaveBody = method === 'DELETE' || method === 'OPTIONS'
  // If some of it is required, a caller who sends it as a body gets a 400.
  if (kind === 'data' && mayHaveBody && (optional || acceptsUndefined(schema) || needsNoMember(schema))) {
    const problem = `on ${method} it is read from the query, so a caller who sends it as a body is ignored.`
    subject.report('unreadBody', problem, 'Say which you mean, with @FromBody() or @FromQuery().')
  }
}

/** Warns of a decorator that seems to supply a parameter, and does not. */
export function reportForeignDecorator(subject: Subject, decorator: string): undefined {
  const problem = `@${decorator} is not a binding of fastify-endpoints, so the client supplies this value.`
  const fix =
    'If the app is to supply it, write a @Binder and take it with From. ' +
    'If the client is, add @FromQuery(), @FromRoute() or @FromBody().'
  return subject.report('suppliedByClient', problem, fix)
}

/** Warns of each undecorated parameter whose type has the name of a registered token, or holds a registered class. */
export function checkClientTypes(
  { clientTypes = [], diagnostics }: DescribeContext,
  graph: ServiceGraph,
): void {
  // A schema that has been refused may have holes, or no end.
  const canLookInside = diagnostics.every(({ severity }) => severity !== 'error')
  const forData = "For the client's data, add @FromQuery(), @FromRoute() or @FromBody()."
  for (const { names, schema, subject } of clientTypes) {
    for (const name of names.filter((each) => graph.find(each))) {
      const problem = `'${name}' is a registered service, but its type is plain data, so the client supplies this value.`
      subject.report(
        'suppliedByClient',
        problem,
        `For the service, write @FromServices('${name}'). ${forData}`,
      )
    }
    const held = canLookInside ? serviceIn(schema, graph) : undefined
    if (held) {
      const problem = `${held.name} is a registered service, but here it is inside data, so the client supplies it.`
      subject.report(
        'suppliedByClient',
        problem,
        `For the service, give it a parameter of its own. ${forData}`,
      )
    }
  }
}

function serviceIn(schema: $ZodType, graph: ServiceGraph): Class | undefined {
  for (const part of partsOf(schema, childrenToCheck)) {
    const type = dataClassOf(part)?.type
    if (type && graph.find(type)) return type
  }
  return undefined
}
