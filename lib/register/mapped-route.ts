import type { EndpointDefinition } from '../describe/definition.js'
import type { Refusals } from '../respond/refusals.js'
import type { RouteParameter, Segment } from '../routing/template.js'

/** One path of an endpoint. A template with optional values has several. */
export interface MappedRoute {
  readonly endpoint: EndpointDefinition
  readonly segments: readonly Segment[]
  readonly parameters: readonly RouteParameter[]
  /** Answers a wrong verb or a missed constraint in the words of the registration that mapped it. */
  readonly refusals: Refusals
}
