import type { FastifyInstance, RouteOptions } from 'fastify'

const WITHDRAWN = new Error('This route is only for the OpenAPI document.')

/**
 * Shows routes to the `onRoute` hooks of a scope, which is the one way into a @fastify/swagger, and gives the options
 * that the hooks saw. A last hook withdraws each route before it reaches the router. They are hidden HEAD routes, like
 * those that Fastify adds beside our own, so that other hooks pass them by.
 */
export function offerRoutes(
  scope: FastifyInstance,
  routes: readonly Pick<RouteOptions, 'url' | 'config'>[],
): RouteOptions[] {
  const shown: RouteOptions[] = []
  let isOffering = false
  scope.addHook('onRoute', function withdrawOfferedRoute(route) {
    if (!isOffering) return
    shown.push(route)
    throw WITHDRAWN
  })
  for (const { url, config } of routes) {
    try {
      isOffering = true
      scope.route({
        method: 'HEAD',
        url: url.startsWith(scope.prefix) ? url.slice(scope.prefix.length) : url,
        schema: { hide: true },
        config: { ...config, swagger: { exposeHeadRoute: true }, swaggerTransform: false },
        handler: Function.prototype as () => void,
      })
    } catch (error) {
      if (error !== WITHDRAWN) throw error
    } finally {
      isOffering = false
    }
  }
  return shown
}
