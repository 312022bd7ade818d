/** Knows nothing of HTTP: `mapError` in options.ts gives it its answer. */
export class TooManyTodos extends Error {
  constructor(readonly limit: number) {
    super(`A list holds at most ${limit} to-dos. Delete some first.`)
  }
}
