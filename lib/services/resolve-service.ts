import type { FastifyInstance, FastifyRequest } from 'fastify'
import type { BinderToken } from '../model/binders.js'
import type { ServiceToken } from '../model/providers.js'
import type { Container } from './container.js'
import { checkedRegistration } from './graph-check.js'
import type { Registration } from './registration.js'
import type { Scope } from './scope.js'

const CONTAINER = Symbol('fastify-endpoints.container')

type WithContainer = FastifyInstance & { [CONTAINER]?: Container }

/** A Fastify instance, whatever its server, logger and type provider are. */
interface AnyApp {
  readonly addHook: Function
}

/** Makes a container the one for an instance's routes, and for those of `parent` if it has none of its own. */
export function attachContainer(container: Container, instance: WithContainer, parent: WithContainer): void {
  instance[CONTAINER] = container
  if (!Object.hasOwn(parent, CONTAINER)) parent[CONTAINER] = container
}

/** The value of a binder that has already run in this request. */
export function resolveService<Value>(request: FastifyRequest, token: BinderToken<Value>): Promise<Value>
/**
 * A service from the request's scope, for module routes, hooks, policies and `authenticate`. Given the app, it gives a
 * singleton, for scripts and tests.
 *
 * @example const users = await resolveService(request, UserStore)
 */
export function resolveService<Instance = unknown>(
  request: FastifyRequest | AnyApp,
  token: ServiceToken<Instance>,
): Promise<Instance>
export async function resolveService(asker: FastifyRequest | AnyApp, token: unknown): Promise<unknown> {
  const [app, request] = 'addHook' in asker ? [asker] : [asker.server, asker]
  const container = (app as WithContainer)[CONTAINER]
  if (!container)
    throw new Error('resolveService needs endpointsPlugin on this Fastify instance or a parent of it.')
  const { graph } = container
  const registration = checkedRegistration(graph, token as ServiceToken, 'resolveService')
  const scope = request ? container.scopeOf(request).holdIfAnswered() : container.root
  for (const needed of graph.reachOf(registration)) {
    const lack = lackOf(needed, scope)
    if (lack === undefined) continue
    const subject = needed === registration ? 'it' : `it needs ${needed.label}, which`
    throw new Error(`resolveService cannot give ${registration.label}: ${subject} ${lack}`)
  }
  return container.resolverOf(registration)(scope)
}

/** Says why a scope cannot give a service, if it cannot. */
function lackOf(registration: Registration, { request, binders }: Scope): string | undefined {
  if (!request && registration.lifetime === 'scoped')
    return 'belongs to one request or job. Pass a request, or run a job with ServiceScopes.'
  if (registration.kind === 'binder' && !binders?.hasGiven(registration))
    return 'is a binder that has not given its value in this request. Take that value in the endpoint or in a filter class first.'
  return undefined
}
