import {
  isDependency,
  valueBindings,
  type Dependency,
  type EndpointDefinition,
} from '../../model/definition.js'
import { isItemKind, itemKindOf } from '../../model/result-kinds.js'
import { findMethod } from '../../reflection/lineage.js'
import { Subject } from '../../reflection/subject.js'
import type { BinderRegistration } from '../../services/registration.js'
import type { ServiceGraph } from '../../services/service-graph.js'

/** Warns of a handler that streams, and holds the value of a binder that has ended before the stream is read. */
export function checkStreams(endpoints: readonly EndpointDefinition[], graph: ServiceGraph): void {
  for (const endpoint of endpoints) {
    if (endpoint.binders.length === 0 || !isStreaming(endpoint)) continue
    const { type, member, constructorParameters, parameters } = endpoint
    const held = heldWrapper(
      [...constructorParameters, ...valueBindings({ parameters }).filter(isDependency)],
      graph,
    )
    if (!held) continue
    Subject.of(type, graph.describeContext, member).report(
      'wrapperInStream',
      `it answers with a stream and holds the value of ${held.label}, which ends before the stream's first byte.`,
      'Load what the stream needs through another binder, or let the stream read in ServiceScopes.run.',
    )
  }
}

function isStreaming({ type, member, isStatic, responses, inferredResponses }: EndpointDefinition): boolean {
  const { method } = findMethod(type, { key: member, isStatic })!
  return (
    inferredResponses.some(({ kind, isStream }) => isStream ?? isItemKind(kind)) ||
    responses.some(({ contentType }) => itemKindOf(contentType)) ||
    Object.prototype.toString.call(method) === '[object AsyncGeneratorFunction]'
  )
}

/** The first binder that wraps among some dependencies and their services. What a plain binder holds has done its work. */
function heldWrapper(
  dependencies: readonly Dependency[],
  graph: ServiceGraph,
): BinderRegistration | undefined {
  const queue = new Set(dependencies)
  for (const { token } of queue) {
    const registration = token === undefined ? undefined : graph.find(token)
    if (registration?.kind !== 'binder')
      for (const inner of registration?.dependencies ?? []) queue.add(inner)
    else if (registration.definition.wraps) return registration
  }
  return undefined
}
