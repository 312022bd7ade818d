import { AsyncResource } from 'node:async_hooks'
import { setTimeout as delay } from 'node:timers/promises'
import type { FastifyBaseLogger, FastifyRequest } from 'fastify'
import { diagnostic } from '../diagnostics/diagnostic.js'
import { MappingError } from '../diagnostics/mapping-error.js'
import type { Dependency } from '../model/definition.js'
import { gather, isThenable } from '../model/eventual.js'
import { withLocations } from '../reflection/locations.js'
import { Cell } from './cell.js'
import { serviceDisposer } from './disposer.js'
import { Jobs } from './jobs.js'
import { serviceDeclaration, type Registration } from './registration.js'
import { RequestScope } from './request-scope.js'
import { Scope } from './scope.js'
import type { ServiceGraph } from './service-graph.js'
import { Unfinished } from './unfinished.js'

/** Gives an instance, or the promise of one. */
export type Resolve = (scope: Scope) => unknown

// How long closing waits for jobs, and for handlers that outlive their requests. It then disposes of their services anyway.
const CLOSING_GRACE_MS = 2000

/** Makes and disposes of the services of a checked graph. */
export class Container {
  /** Holds the singletons. */
  readonly root: Scope
  /** The running jobs, and the binders that are wrapping a request or a job. */
  readonly unfinished = new Unfinished()
  /** The async context of start-up, which holds nothing of any request. */
  readonly startUpContext = new AsyncResource('fastify-endpoints.services')
  /** Set once closing has stopped waiting. */
  isClosed = false
  private readonly resolvers = new Map<Registration, Resolve>()
  private readonly undisposed = new Set<RequestScope>()

  constructor(
    readonly graph: ServiceGraph,
    private readonly log: FastifyBaseLogger,
  ) {
    this.root = new Scope(undefined, log)
  }

  /** Makes the singletons among `registrations`, so that a failure stops start-up and requests never wait. */
  async start(registrations: readonly Registration[]): Promise<void> {
    for (const registration of registrations.filter(({ lifetime }) => lifetime === 'singleton')) {
      try {
        const made = this.resolverOf(registration)(this.root)
        if (made instanceof Promise) await made
      } catch (cause) {
        const problem = `${registration.label} could not be made: ${String(cause).replace(/\.$/, '')}.`
        const fix = 'Remove that cause, or mend its constructor or factory.'
        const declaration = serviceDeclaration(registration)
        throw new MappingError(
          withLocations([diagnostic('serviceFailed', problem, fix, { cause, declaration })]),
        )
      }
    }
  }

  /** Disposes of what requests and jobs have left, then of the singletons. */
  async close(): Promise<void> {
    const deadline = performance.now() + CLOSING_GRACE_MS
    while ((this.undisposed.size > 0 || !this.unfinished.isEmpty) && performance.now() < deadline)
      await delay(10)
    this.isClosed = true
    await this.unfinished.abandon()
    for (const scope of this.undisposed) await scope.dispose()
    await this.root.dispose()
  }

  /** A request's scope, made on first use. */
  scopeOf(request: FastifyRequest): RequestScope {
    return RequestScope.of(request, this.undisposed)
  }

  /** The registration that fills a parameter; none where its default stands. */
  registrationOf({ token }: Dependency): Registration | undefined {
    return token === undefined ? undefined : this.graph.find(token)
  }

  /** How a parameter is filled. */
  resolverFor(binding: Dependency): Resolve {
    const registration = this.registrationOf(binding)
    return registration ? this.resolverOf(registration) : () => undefined
  }

  /** The function that gives a service's instance. It is planned once. */
  resolverOf(registration: Registration): Resolve {
    let resolve = this.resolvers.get(registration)
    if (!resolve) this.resolvers.set(registration, (resolve = this.plan(registration)))
    return resolve
  }

  private plan(registration: Registration): Resolve {
    if (registration.kind === 'value') return () => registration.value
    // A job has no request, and gets this far only for an optional parameter.
    if (registration.kind === 'context') return (scope) => scope.request && (scope as RequestScope).context()
    if (registration.kind === 'binder') return (scope) => scope.binders!.valueFrom(registration)
    if (registration.kind === 'logger') return () => this.log
    if (registration.kind === 'scopes') {
      const jobs = new Jobs(this, this.log)
      return () => jobs
    }
    if (registration.kind === 'external') {
      return ({ request }) => this.graph.resolver!.resolve(registration.token, request)
    }
    const make = this.maker(registration)
    if (registration.lifetime === 'transient') return make
    if (registration.lifetime === 'scoped') return (scope) => scope.cellOf(registration).get(make, scope)
    const cell = new Cell()
    return () => cell.get(make, this.root)
  }

  private maker(registration: Extract<Registration, { kind: 'class' | 'factory' }>): Resolve {
    const { label } = registration
    const steps = registration.dependencies.map((dependency) => this.resolverFor(dependency))
    const build =
      registration.kind === 'class'
        ? (args: unknown[]) => construct(registration.type, args)
        : (args: unknown[]) => asNativePromise(registration.factory(...args))
    const adopt = (instance: unknown, args: unknown[], scope: Scope): unknown => {
      const dispose = serviceDisposer(instance, registration.dispose)
      if (!dispose) return instance
      // An object is disposed once, however many providers give it. Equal primitives count as separate instances.
      if (Object(instance) === instance && (this.root.owns(instance) || scope.owns(instance))) return instance
      // A factory may return an instance that another provider made. It disposes of that only if it has a `dispose`.
      if (registration.dispose || !args.includes(instance)) scope.own({ instance, dispose, label })
      return instance
    }
    const create = (args: unknown[], scope: Scope): unknown => {
      const made = build(args)
      return made instanceof Promise
        ? made.then((instance) => adopt(instance, args, scope))
        : adopt(made, args, scope)
    }
    return (scope) => {
      const args = gather(steps, scope)
      return args instanceof Promise ? args.then((settled) => create(settled, scope)) : create(args, scope)
    }
  }
}

/** Query builders give promises of their own. Fastify's instance and reply have `then` too, but no `catch`. */
function asNativePromise(made: unknown): unknown {
  return isThenable(made) && 'catch' in made ? Promise.resolve(made) : made
}

/** `new type(...args)`, for a class whose parameters are known only at run time. */
export function construct(type: Function, args: readonly unknown[]): object {
  return new (type as new (...args: readonly unknown[]) => object)(...args)
}
