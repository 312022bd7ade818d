import type { FastifyBaseLogger } from 'fastify'
import type { BinderInstance } from '../model/binders.js'
import { isThenable, type Eventual } from '../model/eventual.js'
import { HttpResult } from '../model/http-result.js'
import { BinderAnswer } from './binder-answer.js'
import type { BinderRegistration } from './registration.js'
import type { Unfinished } from './unfinished.js'
import { Wrappers, type ReplaceOutcome } from './wrappers.js'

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

/** A list, since a request has few binders and a `Map` costs more to make than to search them. */
interface Outcome {
  readonly binder: BinderRegistration
  /** Whether `value` is the binder's value, the promise of it, or what was thrown at once. */
  state: 'given' | 'promised' | 'threw'
  value: unknown
  readonly next: Outcome | undefined
}

/** Runs the binders of one request or job, each at most once. */
export class BinderRun<Site> implements ScopeBinders {
  private outcomes: Outcome | undefined = undefined
  private wrappers: Wrappers | undefined = undefined
  private isClosed = false

  constructor(
    private readonly site: Site,
    private readonly plan: BinderPlan<Site>,
    private readonly unfinished: Unfinished,
    private readonly log: FastifyBaseLogger,
  ) {}

  valueFrom(binder: BinderRegistration): unknown {
    if (this.isClosed && binder.definition.wraps)
      throw new Error(`${binder.label} wraps work that has ended, so its value can no longer be used.`)
    const outcome = this.outcomeOf(binder)
    if (!outcome) return this.start(binder)
    if (outcome.state === 'threw') throw outcome.value
    return outcome.value
  }

  hasGiven(binder: BinderRegistration): boolean {
    return this.outcomeOf(binder)?.state === 'given'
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

  private outcomeOf(binder: BinderRegistration): Outcome | undefined {
    let outcome = this.outcomes
    while (outcome && outcome.binder !== binder) outcome = outcome.next
    return outcome
  }

  private start(binder: BinderRegistration): unknown {
    const outcome: Outcome = (this.outcomes = {
      binder,
      state: 'promised',
      value: undefined,
      next: this.outcomes,
    })
    try {
      const call = this.plan.callOf(binder)
      const gathered = call.gather(this.site)
      const value =
        gathered instanceof Promise
          ? gathered.then((made) => this.within(() => this.bind(outcome, call, made)))
          : this.within(() => this.bind(outcome, call, gathered))
      if (outcome.state === 'promised') outcome.value = value
      return value
    } catch (failure) {
      outcome.state = 'threw'
      throw (outcome.value = failure)
    }
  }

  private bind(outcome: Outcome, call: BinderCall<Site>, args: unknown[]): unknown {
    const { label, parameters, wraps } = outcome.binder.definition
    const instance = args.shift() as BinderInstance
    const give = (value: unknown): unknown => {
      outcome.state = 'given'
      return (outcome.value = value)
    }
    // A result, thrown or returned, and a returned error are thrown as a `BinderAnswer`.
    const onError = (error: unknown): never => {
      throw error instanceof HttpResult ? new BinderAnswer(label, call.answerOf(error, this.site)) : error
    }
    const onValue = (value: unknown): unknown => {
      if (value instanceof HttpResult) onError(value)
      if (call.isError(value)) throw new BinderAnswer(label, value)
      return wraps ? undefined : give(value)
    }
    if (!wraps) return callBind(instance, args, onValue, onError)
    this.wrappers ??= new Wrappers(this.unfinished, this.log)
    return this.wrappers.start(label, give, (use) => {
      args[parameters.findIndex(({ from }) => from === 'use')] = use
      return callBind(instance, args, onValue, onError)
    })
  }
}

function callBind(
  instance: BinderInstance,
  args: unknown[],
  onValue: (value: unknown) => unknown,
  onError: (error: unknown) => never,
): unknown {
  let returned: unknown
  try {
    returned = instance.bind(...(args as never[]))
  } catch (error) {
    return onError(error)
  }
  return isThenable(returned) ? Promise.resolve(returned).then(onValue, onError) : onValue(returned)
}
