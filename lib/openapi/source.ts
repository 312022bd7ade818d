import type { EndpointDefinition, ModuleDefinition } from '../describe/definition.js'
import type { EndpointsOptions } from '../options.js'

/** What one registration of the plugin brings to the document. */
export interface Source {
  readonly options: EndpointsOptions
  readonly endpoints: readonly EndpointDefinition[]
  readonly modules: readonly ModuleDefinition[]
}
