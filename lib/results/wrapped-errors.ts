/** Carries a thrown value that is not an Error through Fastify, which would send it as a body. */
export class ThrownValue extends Error {
  constructor(readonly value: unknown) {
    super('A value that is not an Error was thrown or returned as a failure', { cause: value })
  }
}

/** What was thrown, as an `Error`. */
export function asError(thrown: unknown): Error {
  return thrown instanceof Error ? thrown : new ThrownValue(thrown)
}

/** Wraps what `authenticate` or a rule threw, so that neither `mapError` nor a 4xx on it can hide the failure. */
export class AuthFailure extends Error {
  constructor(what: string, cause: unknown) {
    super(`${what} failed`, { cause })
  }
}
