import type { FastifyInstance } from 'fastify'
import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js'
import { handlerDeclaration, type ModuleDefinition, type Dependency } from '../../model/definition.js'
import { withLocations } from '../../reflection/locations.js'
import { routerPath } from '../../routing/router-path.js'
import { construct } from '../../services/container.js'
import type { ServiceGraph } from '../../services/service-graph.js'
import { markRoute } from './module-operations.js'

/**
 * Lets a module map its routes with no service built. Most only keep their services for their handlers, so each
 * gets a stand-in. One that uses a service to decide on its routes cannot be described, and is reported.
 */
export async function mapWithoutServices(
  app: FastifyInstance,
  module: ModuleDefinition,
  index: number,
  services: ServiceGraph,
): Promise<Diagnostic | undefined> {
  const used = new Set<string>()
  const args = module.constructorParameters.map((binding) => standInFor(binding, services, used))
  let cause: unknown
  try {
    const mapper = (module.isStatic ? module.type : construct(module.type, args)) as {
      map(app: FastifyInstance): unknown
    }
    const map = async (instance: FastifyInstance): Promise<void> => {
      instance.addHook('onRoute', (route) => {
        // In the running app, @fastify/websocket hides its routes.
        if ((route as { websocket?: boolean }).websocket) route.schema = { ...route.schema, hide: true }
        markRoute(route, module, index)
      })
      await mapper.map(instance)
    }
    await app.register(map, { prefix: routerPath(module.route.segments) })
    if (used.size === 0) return undefined
  } catch (error) {
    cause = error
  }
  if (used.size > 0)
    return undescribable(module, `it uses ${[...used].join(' and ')} while it maps them`, cause)
  return undescribable(module, `it failed (${String(cause)})`, cause)
}

/** Says that only the running app knows a module's routes. */
export function undescribable(module: ModuleDefinition, reason: string, cause?: unknown): Diagnostic {
  const problem = `${module.label}: its routes cannot be described without the running app, since ${reason}.`
  const fix =
    'Use services only inside its handlers, mark it @Hidden(), or take the document from app.swagger().'
  const declaration = handlerDeclaration(module)
  return withLocations([diagnostic('undescribableModule', problem, fix, { cause, declaration })])[0]!
}

function standInFor({ token }: Dependency, services: ServiceGraph, used: Set<string>): unknown {
  const registration = token === undefined ? undefined : services.find(token)
  if (!registration) return undefined
  // The route table is a value too, but only a running app fills it.
  if (registration.kind === 'value' && services.listed.includes(registration)) return registration.value
  // Not an arrow, since the stand-in may be called with `new`.
  const refuse = function (): never {
    used.add(registration.label)
    throw new Error(`${registration.label} is not built for the document.`)
  }
  const everyTrap = new Proxy({}, { get: () => refuse })
  return new Proxy(refuse, everyTrap)
}
