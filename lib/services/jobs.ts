import type { FastifyBaseLogger } from 'fastify'
import { isDependency, valueBindings, type Binding } from '../model/definition.js'
import { gather, observed } from '../model/eventual.js'
import { HttpResult } from '../model/http-result.js'
import type { ServiceToken } from '../model/providers.js'
import { ServiceScopes, type GetService } from '../model/service-scopes.js'
import { FailedResult } from '../results/failed-result.js'
import { asError } from '../results/wrapped-errors.js'
import { BinderAnswer } from './binder-answer.js'
import { BinderRun, type BinderCall } from './binder-run.js'
import type { Container, Resolve } from './container.js'
import { checkedRegistration } from './graph-check.js'
import { planHolder } from './holder.js'
import type { BinderRegistration, Registration } from './registration.js'
import { Scope } from './scope.js'

type Job<Result> = (get: GetService) => Result | PromiseLike<Result>

// The sources that a job has too.
const OF_JOBS = new Set<Binding['from']>(['services', 'binder', 'use'])

/** Runs jobs, each in a scope of its own. */
export class Jobs extends ServiceScopes {
  constructor(
    private readonly container: Container,
    private readonly log: FastifyBaseLogger,
  ) {
    super()
  }

  run<Result>(job: Job<Result>): Promise<Result> {
    // In its caller's context, a job would join a transaction that is kept in an `AsyncLocalStorage`.
    return this.container.startUpContext.runInAsyncScope(() => this.runInScope(job))
  }

  private async runInScope<Result>(job: Job<Result>): Promise<Result> {
    const { container, log } = this
    if (container.isClosed) throw new Error('The app has closed, so ServiceScopes cannot run a job.')
    const scope = new Scope(undefined, log)
    const binders = new BinderRun(
      scope,
      { callOf: (binder) => this.callOf(binder) },
      container.unfinished,
      log,
    )
    scope.binders = binders
    const running = container.unfinished.add({ abandon: () => scope.dispose() })

    let isOver = false
    let lastGet: Promise<unknown> = Promise.resolve()
    // Each waits for the one before it, so that binders run one at a time under `Promise.all` too.
    const get = (token: ServiceToken): Promise<unknown> => {
      if (isOver) return Promise.reject(new Error('The job has ended, so its scope gives no more services.'))
      const resolve = (): Promise<unknown> => this.resolve(token, scope)
      return (lastGet = observed(lastGet.then(resolve, resolve)))
    }

    let outcome: { value: Result } | { error: unknown }
    const fail = (error: unknown): Error => {
      outcome = { error }
      return asError(error)
    }
    let rejection: Error | undefined
    try {
      outcome = { value: await job(get as GetService) }
    } catch (error) {
      rejection = fail(error)
    }
    isOver = true
    await Promise.allSettled([lastGet])
    await binders.close(
      () => rejection,
      (failure) => fail(asJobError(failure)),
    )
    await scope.dispose()
    container.unfinished.remove(running)
    if ('error' in outcome!) throw outcome.error
    return outcome!.value
  }

  private async resolve(token: ServiceToken, scope: Scope): Promise<unknown> {
    const { graph, isClosed } = this.container
    // Nothing would dispose of what is made now.
    if (isClosed) throw new Error('The app has closed, so a job gets no more services.')
    const registration = checkedRegistration(graph, token, 'ServiceScopes')
    for (const needed of graph.reachOf(registration)) {
      const need = needed === registration && needed.kind === 'context' ? '' : this.needOfRequest(needed)
      if (need === undefined) continue
      const through = needed === registration ? '' : ` ${registration.label} needs ${needed.label}.`
      throw new Error(`${needed.label} needs a request${need}, and a job has none.${through}`)
    }
    try {
      return await this.container.resolverOf(registration)(scope)
    } catch (failure) {
      throw asJobError(failure)
    }
  }

  /** Says what a service or a binder itself needs a request for, if it does. */
  private needOfRequest(registration: Registration): string | undefined {
    const parameters = registration.kind === 'binder' ? valueBindings(registration.definition) : []
    const binding =
      parameters.find(({ from }) => !OF_JOBS.has(from)) ??
      registration.dependencies.find(
        (dependency) =>
          dependency.from === 'services' &&
          !dependency.optional &&
          this.container.registrationOf(dependency)?.kind === 'context',
      )
    return binding && ` for its ${binding.label}`
  }

  private callOf({ instance, definition }: BinderRegistration): BinderCall<Scope> {
    const { container } = this
    const stepOf = (binding: Binding): Resolve => {
      if (binding.from === 'parameters') return planHolder(binding, stepOf)
      return isDependency(binding) ? container.resolverFor(binding) : () => undefined
    }
    const steps = [container.resolverOf(instance), ...definition.parameters.map(stepOf)]
    return {
      gather: (scope) => gather(steps, scope),
      isError: (value) => value instanceof Error,
      answerOf: (result) => result,
    }
  }
}

/** A job has nobody to send a binder's answer to, so that is an error. */
function asJobError(failure: unknown): unknown {
  if (!(failure instanceof BinderAnswer)) return failure
  const { label, value } = failure
  if (value instanceof FailedResult) return value.error
  if (!(value instanceof HttpResult)) return value
  return new Error(`${label} answered with the status ${value.status} in a job.`, { cause: value })
}
