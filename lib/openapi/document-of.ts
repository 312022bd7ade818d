import Fastify from 'fastify'
import { readTypes } from '../compiler/read-types.js'
import { diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js'
import { MappingError, throwIfErrors } from '../diagnostics/mapping-error.js'
import type { ModuleDefinition } from '../model/definition.js'
import type { EndpointsOptions } from '../model/options.js'
import type { ServiceGraph } from '../services/service-graph.js'
import { analyze } from '../startup/analyze.js'
import { asJson } from './as-json.js'
import { ownDocument } from './document/document.js'
import { mapWithoutServices, undescribable } from './hand-written/dry-run.js'
import { missingSchemas } from './hand-written/missing-schemas.js'
import type { HandWritten } from './hand-written/render.js'
import { RouteCollector } from './hand-written/route-collector.js'

/**
 * The document that the plugin serves with these options, or the one of that `name`, made with no service and no port. Routes that the app adds
 * outside the plugin are not in it. Throws a `MappingError` where start-up would, or if a module needs the running app.
 */
export async function documentOf(options: EndpointsOptions, name?: string): Promise<object> {
  if (options.openapi === false) {
    const problem = 'There is no document, since the option "openapi" is false.'
    throw new MappingError([
      diagnostic('invalidOption', problem, 'Remove it; "docs: false" turns off Swagger UI alone.'),
    ])
  }
  const { endpoints, modules, services } = await analyze(options, readTypes)
  const runs: HandWritten[] = []
  const failures: Diagnostic[] = []
  for (const [index, module] of modules.entries()) {
    if (module.hidden) continue
    const outcome = await routesOf(module, index, services)
    if ('routes' in outcome) runs.push(outcome)
    else failures.push(outcome)
  }
  throwIfErrors(failures)
  const handWritten = {
    routes: runs.flatMap(({ routes }) => routes),
    sharedSchemas: Object.assign({}, ...runs.map(({ sharedSchemas }) => sharedSchemas)),
  }
  return asJson(ownDocument([{ options, endpoints, modules }], handWritten, name))
}

async function routesOf(
  module: ModuleDefinition,
  index: number,
  services: ServiceGraph,
): Promise<HandWritten | Diagnostic> {
  // An app for each module, since one that has failed loads no more plugins.
  const app = Fastify()
  const collector = new RouteCollector()
  collector.watch(app)
  const failure = await mapWithoutServices(app, module, index, services)
  // Its hooks may stop a timer, or may fail for want of a service, which does not affect the routes.
  await app.close().catch(() => {})
  if (failure) return failure
  const handWritten = collector.gathered()
  const [missing] = missingSchemas(handWritten)
  return missing
    ? undescribable(module, `it does not add the schema "${missing}" that they use`)
    : handWritten
}
