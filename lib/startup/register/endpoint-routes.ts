import type { FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from 'fastify'
import { changedDependency } from '../../diagnostics/changed-dependency.js'
import { aboutHandler, diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js'
import { throwIfErrors } from '../../diagnostics/mapping-error.js'
import { type EndpointDefinition } from '../../model/definition.js'
import { parametersOf, variantsOf, type Segment } from '../../model/route-template.js'
import { ENDPOINT } from '../../model/set-up.js'
import { withLocations } from '../../reflection/locations.js'
import { createAdmission, refusesForgery } from '../../request/admit.js'
import { skipEmptyBodies } from '../../request/body/empty-body.js'
import { ACCEPTED_BODY, installBodyParser } from '../../request/body/parsers.js'
import { createHandler } from '../../request/handle.js'
import type { Runtime } from '../../request/runtime.js'
import { planConfigOf } from '../../response/response-plan.js'
import { serializerCompiler, serializersOf } from '../../response/serializers.js'
import { sendAsTunnel } from '../../response/tunnel.js'
import { createProblem } from '../../results/problem.js'
import { routerPath } from '../../routing/router-path.js'
import type { AppState } from './app-state.js'
import { checkBodyReadiness } from './body-readiness.js'
import { routeConnectRequests } from './connect.js'
import { inRegistrationOrder, isContested, templateConstraint } from './contested.js'
import { asDuplicateRoute } from './duplicate-route.js'
import { hideHandlerPromise, OWN_HANDLER } from './handler-wrappers.js'
import type { MappedRoute } from './mapped-route.js'
import { named } from './named.js'
import { addLastSerializationHooks } from './serialization-hooks.js'
import { answerUnmatched } from './unmatched.js'

type OnMiss = (request: FastifyRequest, reply: FastifyReply) => void

interface RouteContext {
  readonly state: AppState
  readonly runtime: Runtime
}

/** Adds each endpoint to `scope` as an ordinary route. */
export async function registerEndpoints(
  scope: FastifyInstance,
  endpoints: readonly EndpointDefinition[],
  { state, runtime }: RouteContext,
): Promise<void> {
  throwIfErrors(withLocations(checkBodyReadiness(scope, endpoints)))
  const { errorHandler, container } = runtime
  const routes: MappedRoute[] = endpoints.flatMap((endpoint) =>
    variantsOf(endpoint.route).map((segments) => ({
      endpoint,
      segments,
      parameters: parametersOf(segments),
      errorHandler,
    })),
  )
  if (endpoints.some(isConnect) && !state.endpoints.some(isConnect)) routeConnectRequests(state.root)
  for (const endpoint of endpoints) state.endpoints.push(endpoint)
  for (const route of routes) state.index.add(route)

  const contested = new Set(routes.filter((route) => isContested(route, state.index)))
  const ordered = [...routes.filter((route) => !contested.has(route)), ...inRegistrationOrder([...contested])]
  // Fastify adds a HEAD route for each GET, unless one is there already.
  ordered.sort((a, b) => Number(b.endpoint.method === 'HEAD') - Number(a.endpoint.method === 'HEAD'))

  const onMiss: OnMiss = (request, reply) => {
    if (!answerUnmatched(state.index, request, reply)) errorHandler.sendProblem(createProblem(404), reply)
  }
  const diagnostics: Diagnostic[] = []
  const add = (instance: FastifyInstance, route: MappedRoute): void => {
    const options = routeOptionsOf(
      route,
      relativePath(route.segments, scope) || (scope.prefix ? '' : '/'),
      runtime,
      onMiss,
    )
    options.config = {
      ...options.config,
      ...planConfigOf(route.endpoint),
      [ENDPOINT as symbol]: route.endpoint,
      swaggerTransform: false,
    }
    if (route.endpoint.body) Object.assign(options.config, { [ACCEPTED_BODY]: route.endpoint.body })
    if (contested.has(route)) {
      options.constraints = {
        ...options.constraints,
        ...templateConstraint(route, scope, state.contestedTemplates),
      }
    }
    try {
      instance.route(options)
    } catch (cause) {
      const refusal = refusedByFastify(route.endpoint, cause)
      diagnostics.push(...withLocations(aboutHandler(route.endpoint, [refusal])))
    }
  }
  // Parsers belong to an encapsulated instance. Endpoints that read a body get ours, and the others keep the app's.
  const instances = new Map<boolean, FastifyInstance>()
  const bodies = endpoints.flatMap(({ body }) => body ?? [])
  for (const readsBody of new Set(endpoints.map(({ body }) => !!body))) {
    await scope.register(async function endpointRoutes(instance) {
      instances.set(readsBody, instance)
      dropSlashOfPrefix(instance)
      instance.addHook('onRoute', addLastSerializationHooks)
      instance.addHook('onRoute', hideHandlerPromise)
      dropAppSerializer(instance)
      if (readsBody) await installBodyParser(instance, bodies, { app: scope, container })
      else instance.addHook('onRoute', skipEmptyBodies)
    })
  }
  for (const route of ordered) add(instances.get(!!route.endpoint.body)!, route)
  throwIfErrors(diagnostics)
}

/** A whole path, less the prefix that Fastify will put before it. */
export function relativePath(segments: readonly Segment[], { prefix }: FastifyInstance): string {
  return routerPath(prefix ? segments.slice(prefix.split('/').filter(Boolean).length) : segments)
}

function routeOptionsOf(
  { endpoint, parameters }: MappedRoute,
  url: string,
  runtime: Runtime,
  onMiss: OnMiss,
): RouteOptions {
  const options: RouteOptions = {
    ...withOwnLists(endpoint.routeOptions),
    method: endpoint.method,
    url,
    // The document is built from the definitions, so @fastify/swagger must not read this.
    schema: { hide: true, response: serializersOf(endpoint) } as RouteOptions['schema'],
    serializerCompiler,
    handler: named(endpoint.name, createHandler(endpoint, runtime)),
  }
  Object.assign(options, { [OWN_HANDLER]: options.handler })
  // First, so that no hook of the route can answer someone who may not ask.
  const admit = createAdmission(endpoint, parameters, runtime, onMiss)
  if (admit) options.onRequest = [admit, options.onRequest ?? []].flat()
  const verify = refusesForgery(endpoint) && runtime.antiforgery.verifyHook
  if (verify) options.preValidation = [verify, options.preValidation ?? []].flat()
  if (isConnect(endpoint)) options.onSend = [options.onSend ?? [], sendAsTunnel].flat()
  return options
}

/** Plugins push their hooks onto a route's lists, and an endpoint with optional values has several routes. */
function withOwnLists(options: EndpointDefinition['routeOptions']): EndpointDefinition['routeOptions'] {
  if (!options) return undefined
  return Object.fromEntries(
    Object.entries(options).map(([key, value]) => [key, Array.isArray(value) ? [...value] : value]),
  )
}

/** Fastify would serve an empty path under the prefix `/api/` at `/api/`, and the document says `/api`. */
function dropSlashOfPrefix(instance: FastifyInstance): void {
  const { prefix } = instance
  if (prefix === '/' || !prefix.endsWith('/')) return
  instance.addHook('onRoute', (route) => {
    if (route.url === prefix) route.url = route.path = prefix.slice(0, -1)
  })
}

/** Fastify would use an app-wide serializer in place of those that trim. One of ours shows that `null` removes it. */
function dropAppSerializer(instance: FastifyInstance): void {
  const trial = (): never => {
    throw changedDependency(`fastify ${instance.version}`, 'lets setReplySerializer(null) restore trimming')
  }
  instance.setReplySerializer(trial).setReplySerializer(null as never)
  if (Object.getOwnPropertySymbols(instance).some((key) => Reflect.get(instance, key) === trial)) trial()
}

function isConnect({ method }: EndpointDefinition): boolean {
  return method === 'CONNECT'
}

function refusedByFastify({ label, method, route }: EndpointDefinition, cause: unknown): Diagnostic {
  const duplicate = asDuplicateRoute(
    cause,
    () => `${label}: the app already has a route for ${method} ${route.text}.`,
  )
  if (duplicate) return duplicate
  const problem = `${label}: Fastify refused ${method} ${route.text} (${String(cause)}).`
  return diagnostic('invalidDeclaration', problem, 'Correct its path or its @RouteOptions.', { cause })
}
