import type { FastifyBaseLogger } from 'fastify'
import type { UseFunction } from '../model/binders.js'
import { isThenable, type Eventual } from '../model/eventual.js'
import { HttpResult } from '../model/http-result.js'
import { BinderAnswer } from './binder-answer.js'
import type { BinderRegistration } from './registration.js'
import { Wrappers, type ReplaceOutcome, type Unfinished } from './wrappers.js'

/** How one binder is called for a `Site`, which is a request or a job. */
export interface BinderCall<Site> {
  /** Makes the binder's instance, followed by the arguments of `bind`. */
  readonly gather: (site: Site) => Eventual<unknown[]>
  /** Whether what `bind` returned is an error. */
  readonly isError: (value: unknown) => boolean
  /** A result of `bind`, as it is to be sent. */
  readonly answerOf: (result: HttpResult, site: Site) => HttpResult
}

/** How the binders of one endpoint, or of jobs, are called. */
export interface BinderPlan<Site> {
  readonly callOf: (binder: BinderRegistration) => BinderCall<Site>
  /** Throws if it is too late to start a binder, or anything that needs one. */
  readonly check?: (site: Site) => void
}

/** What a scope knows of its binders. */
export interface ScopeBinders {
  /** A binder's value, or the promise of it. The binder runs now if it has not yet. */
  valueFrom(binder: BinderRegistration): unknown
  /** Whether a binder has given its value. */
  hasGiven(binder: BinderRegistration): boolean
}

interface Outcome {
  state: 'running' | 'given' | 'failed'
  value: unknown
}

/** Runs the binders of one request or job, each at most once. */
export class BinderRun<Site> implements ScopeBinders {
  private readonly outcomes = new Map<BinderRegistration, Outcome>()
  private wrappers: Wrappers | undefined = undefined
  private isClosed = false

  constructor(
    private readonly site: Site,
    private readonly plan: BinderPlan<Site>,
    private readonly unfinished: Set<Unfinished>,
    private readonly log: FastifyBaseLogger,
  ) {}

  valueFrom(binder: BinderRegistration): unknown {
    if (this.isClosed && binder.definition.wraps)
      throw new Error(`${binder.label} wraps work that has ended, so its value can no longer be used.`)
    let outcome = this.outcomes.get(binder)
    if (!outcome) this.outcomes.set(binder, (outcome = this.start(binder)))
    if (outcome.state === 'failed') throw outcome.value
    return outcome.value
  }

  hasGiven(binder: BinderRegistration): boolean {
    return this.outcomes.get(binder)?.state === 'given'
  }

  /** Does some work in the async context of the last `use`, unless a binder that wraps it has failed. */
  within<Result>(work: () => Result): Result {
    if (this.isClosed) throw new Error('The answer is ready, so no binder or handler can start any more.')
    this.plan.check?.(this.site)
    const { wrappers } = this
    wrappers?.throwIfFailed()
    return wrappers?.context ? wrappers.context.runInAsyncScope(work) : work()
  }

  /** The same for a filter. What it calls inherits its context, to which it may add a store of its own. */
  enter<Result>(work: () => Result): Result {
    return this.within(() => {
      if (this.wrappers) this.wrappers.context = undefined
      return work()
    })
  }

  /** Ends the binders that wrap, as `Wrappers.close` does. `prepare` is called only if there are any. */
  close(prepare: () => Eventual<Error | undefined>, replace: ReplaceOutcome): Promise<void> | undefined {
    this.isClosed = true
    return this.wrappers?.close(prepare(), replace)
  }

  private start(binder: BinderRegistration): Outcome {
    try {
      const call = this.plan.callOf(binder)
      const gathered = call.gather(this.site)
      const value =
        gathered instanceof Promise
          ? gathered.then((made) => this.within(() => this.bind(binder, call, made)))
          : this.within(() => this.bind(binder, call, gathered))
      if (!(value instanceof Promise)) return { state: 'given', value }
      const outcome: Outcome = { state: 'running', value }
      value.then(
        (given: unknown) => Object.assign(outcome, { state: 'given', value: given }),
        (failure: unknown) => Object.assign(outcome, { state: 'failed', value: failure }),
      )
      return outcome
    } catch (failure) {
      return { state: 'failed', value: failure }
    }
  }

  private bind({ definition }: BinderRegistration, call: BinderCall<Site>, gathered: unknown[]): unknown {
    const { label, parameters, wraps } = definition
    if (!wraps) return callBind(label, call, this.site, gathered)
    this.wrappers ??= new Wrappers(this.unfinished, this.log)
    return this.wrappers.start(label, async (use: UseFunction<unknown>) => {
      gathered[1 + parameters.findIndex(({ from }) => from === 'use')] = use
      return callBind(label, call, this.site, gathered)
    })
  }
}

/** Gives what `bind` gives. A result, thrown or returned, and a returned error are thrown as a `BinderAnswer`. */
function callBind<Site>(
  label: string,
  call: BinderCall<Site>,
  site: Site,
  [binder, ...args]: unknown[],
): unknown {
  const onError = (error: unknown): never => {
    throw error instanceof HttpResult ? new BinderAnswer(label, call.answerOf(error, site)) : error
  }
  const onValue = (value: unknown): unknown => {
    if (value instanceof HttpResult) onError(value)
    if (call.isError(value)) throw new BinderAnswer(label, value)
    return value
  }
  let outcome: unknown
  try {
    outcome = (binder as { bind(...args: unknown[]): unknown }).bind(...args)
  } catch (error) {
    return onError(error)
  }
  return isThenable(outcome) ? Promise.resolve(outcome).then(onValue, onError) : onValue(outcome)
}
