import { AsyncResource } from 'node:async_hooks'
import type { FastifyBaseLogger } from 'fastify'
import type { UseFunction } from '../model/binders.js'
import { observed, type Eventual } from '../model/eventual.js'
import { BinderAnswer } from './binder-answer.js'
import type { Entry, Unfinished, Work } from './unfinished.js'

/** Makes a binder's own failure the outcome. Gives what `use` now rejects with in the earlier binders, if anything. */
export type ReplaceOutcome = (failure: unknown) => Eventual<Error | undefined>

/** Settles one binder's `use`, and waits for its `bind` to end. */
type Settle = (rejection: Error | undefined) => Promise<void> | undefined

/** The binders that wrap one request or job, from the call of `bind` until it has ended. */
export class Wrappers implements Work {
  /** The async context in which `use` was last called, which may hold the store of an `AsyncLocalStorage`. */
  context: AsyncResource | undefined = undefined
  private readonly open: Settle[] = []
  /** What went wrong after a value was handed on, and has yet to become the outcome. */
  private readonly failures: unknown[] = []
  private closing: Promise<void> | undefined = undefined
  private isOver = false
  private readonly entry: Entry

  constructor(
    private readonly unfinished: Unfinished,
    private readonly log: FastifyBaseLogger,
  ) {
    this.entry = unfinished.add(this)
  }

  /** Calls a `bind`, and gives the value that it passes to `use`. `onUse` is told of that value first. */
  start(
    label: string,
    onUse: (value: unknown) => void,
    bind: (use: UseFunction<unknown>) => unknown,
  ): Promise<unknown> {
    return new Promise((handOn, refuse) => {
      let state: 'starting' | 'open' | 'settled' = 'starting'
      // A `bind` that passes one of these on has no failure of its own.
      const rejections: unknown[] = []

      const use = (value: unknown): Promise<void> => {
        if (state !== 'starting') {
          const mistake = new Error(`${label} called use twice, or after it had ended. Call it exactly once.`)
          rejections.push(mistake)
          this.fail(mistake)
          return observed(Promise.reject(mistake))
        }
        state = 'open'
        this.context = new AsyncResource('fastify-endpoints.use')
        onUse(value)
        handOn(value)
        const settled = new Promise<void>((resolve, reject) => {
          this.open.push((rejection) => {
            state = 'settled'
            if (!rejection) resolve()
            else {
              rejections.push(rejection)
              reject(rejection)
            }
            return ended
          })
        })
        return observed(settled)
      }

      const onFailure = (failure: unknown): void => {
        const wasStarting = state === 'starting'
        state = 'settled'
        if (wasStarting) refuse(failure)
        else if (!rejections.includes(failure instanceof BinderAnswer ? failure.value : failure))
          this.fail(failure)
      }
      const onEnd = (): void => {
        if (state === 'starting')
          onFailure(new Error(`${label} ended without calling use. Call it, or return a result.`))
        else if (state === 'open')
          onFailure(new Error(`${label} ended before use had settled. Await or return the promise of use.`))
      }
      let ended: Promise<void> | undefined
      try {
        ended = Promise.resolve(bind(use)).then(onEnd, onFailure)
      } catch (failure) {
        onFailure(failure)
      }
    })
  }

  /** Keeps further work from starting once a binder that wraps it has failed. */
  throwIfFailed(): void {
    if (this.failures.length > 0) throw this.failures[0]
  }

  /** Settles each `use`, the last one first, and waits for its `bind`. With a `rejection`, they reject. */
  close(rejection: Eventual<Error | undefined>, replace: ReplaceOutcome): Promise<void> {
    return (this.closing = this.unwind(rejection, replace))
  }

  async abandon(): Promise<void> {
    if (this.closing) return this.closing
    const error = new Error('The app closed before the work had ended.')
    this.fail(error)
    for (const settle of this.open.splice(0).reverse()) await settle(error)
  }

  private async unwind(first: Eventual<Error | undefined>, replace: ReplaceOutcome): Promise<void> {
    let rejection = await first
    while (this.failures.length + this.open.length > 0) {
      if (this.failures.length > 0) rejection = await replace(this.failures.shift())
      else await this.open.pop()!(rejection)
    }
    this.isOver = true
    this.unfinished.remove(this.entry)
  }

  private fail(failure: unknown): void {
    if (this.isOver) this.log.error({ err: failure }, 'A binder failed after the answer')
    else this.failures.push(failure)
  }
}
