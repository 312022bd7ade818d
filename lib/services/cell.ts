const EMPTY = Symbol('empty')

/** Holds the one instance of a service in a lifetime, or the promise of it. A failure leaves it empty. */
export class Cell {
  private value: unknown = EMPTY

  /** The instance, made with `make(scope)` if there is none yet. */
  get<Scope>(make: (scope: Scope) => unknown, scope: Scope): unknown {
    if (this.value !== EMPTY) return this.value
    const made = (this.value = make(scope))
    if (made instanceof Promise) {
      made.then(
        (instance: unknown) => (this.value = instance),
        () => (this.value = EMPTY),
      )
    }
    return made
  }
}
