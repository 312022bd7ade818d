import type { FastifyInstance, RouteOptions } from 'fastify'
import { VERBS } from '../openapi-types.js'
import type { HandWritten } from './render.js'

/** Gathers routes as they are added, and leaves all work on them for later. */
export class RouteCollector {
  readonly scopes = new Set<FastifyInstance>()
  private readonly routes = new Set<RouteOptions>()
  private readonly instances = new Set<FastifyInstance>()

  /** Sees the routes that are added from now on to an instance, and to the plugins that it registers. */
  watch(instance: FastifyInstance): void {
    if (this.scopes.has(instance)) return
    this.scopes.add(instance)
    this.instances.add(instance)
    instance.addHook('onRoute', (route) => void this.routes.add(route))
    instance.addHook('onRegister', (child) => void this.instances.add(child))
  }

  /** What has been gathered, less the routes that are hidden. */
  gathered(routes: Iterable<RouteOptions> = this.routes): HandWritten {
    return {
      routes: [...routes].filter(({ schema }) => !schema?.hide).flatMap(withKnownVerbs),
      sharedSchemas: Object.assign({}, ...Array.from(this.instances, (instance) => instance.getSchemas())),
    }
  }
}

/** Any other verb would make the document invalid. */
function withKnownVerbs(route: RouteOptions): RouteOptions[] {
  const method = [route.method].flat().filter((name) => VERBS.some((verb) => verb === name.toLowerCase()))
  return method.length > 0 ? [{ ...route, method: method.length > 1 ? method : method[0]! }] : []
}
