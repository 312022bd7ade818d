// Steps that may or may not be asynchronous, joined so that a request makes no promise unless one of them does.

/** A value, now or later. */
export type Eventual<Value> = Value | Promise<Value>

/** Whether `await` would wait for a value. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function'
}

/** Runs steps one after another, and gives their values. */
export function gather<Input>(
  steps: readonly ((input: Input) => unknown)[],
  input: Input,
  values: unknown[] = [],
): Eventual<unknown[]> {
  while (values.length < steps.length) {
    const value = steps[values.length]!(input)
    if (value instanceof Promise) {
      return value.then((settled: unknown) => {
        values.push(settled)
        return gather(steps, input, values)
      })
    }
    values.push(value)
  }
  return values
}

/** Calls `onValue` or `onError` with the outcome of `work`. What those two throw is not caught. */
export function attempt<Value>(
  work: () => Value | PromiseLike<Value>,
  onValue: (value: Value) => void,
  onError: (error: unknown) => void,
): void {
  let outcome: Value | PromiseLike<Value>
  try {
    outcome = work()
    // A foreign thenable might call back twice, or throw.
    if (isThenable(outcome)) return void Promise.resolve(outcome).then(onValue, onError)
  } catch (error) {
    return onError(error)
  }
  onValue(outcome)
}

/** Gives a promise back. If whoever gets it drops it, its rejection no longer ends the process. */
export function observed<Value>(promise: Promise<Value>): Promise<Value> {
  promise.catch(() => {})
  return promise
}
