/**
 * Carries a binder's result, or the error that it returned, out through the services that were waiting for its value.
 * It is no `Error`, since a stack would be the largest cost of a 404.
 */
export class BinderAnswer {
  constructor(
    readonly label: string,
    readonly value: unknown,
  ) {}
}

/** Makes a binder's answer the outcome of what needed its value, and throws anything else again. */
export function takeAnswer(thrown: unknown): unknown {
  if (thrown instanceof BinderAnswer) return thrown.value
  throw thrown
}
