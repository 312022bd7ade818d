import type { FastifyInstance, RouteHandlerMethod, RouteOptions } from 'fastify'
import { aboutHandler } from '../../diagnostics/diagnostic.js'
import { MappingError } from '../../diagnostics/mapping-error.js'
import { type ModuleDefinition } from '../../model/definition.js'
import { gather } from '../../model/eventual.js'
import type { RouteInfo } from '../../model/route-table.js'
import { withLocations } from '../../reflection/locations.js'
import { createAdmission } from '../../request/admit.js'
import { readablePayload } from '../../request/body/payload.js'
import type { Runtime } from '../../request/runtime.js'
import { trackAnswer } from '../../response/own-answer.js'
import { createProblem } from '../../results/problem.js'
import { construct, type Container } from '../../services/container.js'
import { standardDisposer } from '../../services/disposer.js'
import type { AppState } from './app-state.js'
import { hideRoute, type DocumentHooks } from './document-hooks.js'
import { asDuplicateRoute } from './duplicate-route.js'
import { relativePath } from './endpoint-routes.js'
import { named } from './named.js'

interface Mapper {
  map(app: FastifyInstance): unknown
}

/** Lets a module map its routes on an instance of its own, behind its prefix and its rules. */
export async function registerModule(
  scope: FastifyInstance,
  module: ModuleDefinition,
  {
    state,
    runtime,
    documentHooks,
  }: { state: AppState; runtime: Runtime; documentHooks: DocumentHooks | undefined },
): Promise<void> {
  const { container, errorHandler } = runtime
  const mapper = module.isStatic ? (module.type as unknown as Mapper) : await instantiate(module, container)
  const admit = createAdmission(module, module.route.parameters, runtime, (_request, reply) =>
    errorHandler.sendProblem(createProblem(404), reply),
  )
  const mapRoutes = async (instance: FastifyInstance): Promise<void> => {
    if (admit) instance.addHook('onRequest', admit)
    instance.addHook('preParsing', function replayReadBody(request, _reply, payload, done) {
      done(null, readablePayload(request, payload))
    })
    instance.addHook('onRoute', (route) => {
      route.handler = named(route.handler.name || module.label, holdingScope(route.handler, container))
      state.moduleRoutes.push(...moduleRouteInfo(route, module))
      if (documentHooks && !module.hidden) documentHooks.noteModuleRoute(route, module)
      else hideRoute(route)
    })
    try {
      await mapper.map(instance)
    } catch (cause) {
      throw asMistake(cause, module)
    }
  }
  await scope.register(named(module.label, mapRoutes), { prefix: relativePath(module.route.segments, scope) })
}

/** The rows of the route table for a route that a module mapped. */
export function moduleRouteInfo(
  route: RouteOptions,
  { label, tags, hidden, authorization }: ModuleDefinition,
): RouteInfo[] {
  if (isGeneratedHead(route)) return []
  const path = route.url.replace(/(?<!:):(\w+)/g, '{$1}')
  return [route.method]
    .flat()
    .map((method) => ({ method, path, name: label, tags, hidden, authorization, parameters: [] }))
}

function isGeneratedHead(route: RouteOptions & { isGeneratedHeadRoute?: boolean }): boolean {
  // Before Fastify 5.12.9, only the hook that drops the body marks such a route.
  return (
    route.isGeneratedHeadRoute ??
    [route.onSend].flat().some((hook) => hook?.name === 'headRouteOnSendHandler')
  )
}

function asMistake(cause: unknown, module: ModuleDefinition): unknown {
  const duplicate = asDuplicateRoute(
    cause,
    ({ message }) => `${module.label}: the app already has one of its routes (${message}).`,
  )
  return duplicate ? new MappingError(withLocations(aboutHandler(module, [duplicate]))) : cause
}

async function instantiate(
  { type, label, constructorParameters }: ModuleDefinition,
  container: Container,
): Promise<Mapper> {
  const steps = constructorParameters.map((binding) => container.resolverFor(binding))
  const instance = construct(type, await gather(steps, container.root))
  const dispose = standardDisposer(instance)
  if (dispose) container.root.own({ instance, label, dispose })
  return instance as Mapper
}

/** What a handler got from `resolveService` must outlive a client that leaves. */
function holdingScope(handler: RouteHandlerMethod, container: Container): RouteHandlerMethod {
  return function (request, reply) {
    const scope = container.scopeOf(request).hold()
    let outcome: unknown
    try {
      return (outcome = handler.call(this, request, trackAnswer(reply)))
    } finally {
      const release = (): void => scope.release()
      if (outcome instanceof Promise) outcome.then(release, release)
      else release()
    }
  }
}
