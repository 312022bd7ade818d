import Fastify from 'fastify'
import { analyze } from '../analyze.js'
import { diagnostic } from '../diagnostics/diagnostic.js'
import { MappingError, throwIfErrors } from '../diagnostics/mapping-error.js'
import type { EndpointsOptions } from '../options.js'
import { ownDocument } from './document/document.js'
import { mapWithoutServices } from './hand-written/dry-run.js'
import { RouteCollector } from './hand-written/route-collector.js'

/**
 * The document that the plugin serves with these options, made with no service and no port. Routes that the app adds
 * outside the plugin are not in it. Throws a `MappingError` where start-up would, or if a module needs the running app.
 */
export async function documentOf(options: EndpointsOptions): Promise<object> {
  if (options.openapi === false) {
    const problem = 'There is no document, since the option "openapi" is false.'
    throw new MappingError([
      diagnostic('invalidOption', problem, 'Remove it; "docs: false" turns off Swagger UI alone.'),
    ])
  }
  const { endpoints, modules, services } = await analyze(options)
  const collector = new RouteCollector()
  const failures = []
  for (const [place, module] of modules.entries()) {
    if (module.hidden) continue
    // An app for each, since one that has failed loads no more plugins.
    const app = Fastify()
    collector.watch(app)
    failures.push(await mapWithoutServices(app, module, place, services))
    // Its hooks may stop a timer, or may fail for want of a service, which takes nothing from the routes.
    await app.close().catch(() => {})
  }
  throwIfErrors(failures.filter((failure) => failure !== undefined))
  return ownDocument([{ options, endpoints, modules }], collector.gathered())
}
