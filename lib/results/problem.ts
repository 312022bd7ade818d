import { HttpResult } from '../model/http-result.js'
import { limits } from '../model/limits.js'
import { STATUS_CODES } from '../model/node-http.js'
import type { Problem, ValidationFailure } from '../model/problem.js'

/** Failures as a list, where `in` defaults to the body, or as messages by field. */
export type ValidationFailures =
  | readonly (Omit<ValidationFailure, 'in'> & Partial<Pick<ValidationFailure, 'in'>>)[]
  | Readonly<Record<string, string | readonly string[] | undefined>>

/** A problem with its standard type and title. */
export function createProblem(status: number, detail?: string): Problem {
  const title = STATUS_CODES[status] ?? 'Error'
  return detail ? { type: 'about:blank', title, status, detail } : { type: 'about:blank', title, status }
}

/** The 400 that lists a request's failures. */
export function createValidationProblem(
  failures: readonly ValidationFailure[],
  detail?: string,
): Problem & { readonly errors: readonly ValidationFailure[] } {
  // Assigned, since spreading the problem into a new object is several times slower.
  const problem = createProblem(400, detail ?? summarize(failures)) as Problem & { errors: typeof failures }
  problem.errors = failures.slice(0, limits.reportedErrors)
  return problem
}

/** Moves a validation problem, which is a 400 that lists `errors`, to `status`. Any other problem stays as it is. */
export function withValidationStatus(result: HttpResult, status: number): HttpResult {
  const problem = result.body as Problem
  if (result.status !== 400 || !Array.isArray(problem.errors)) return result
  const title = problem.title === STATUS_CODES[400] ? createProblem(status).title : problem.title
  return new HttpResult('problem', status, { ...problem, title, status }, result.headers)
}

/** The failures as the list that is sent, however they were written. */
export function listFailures(failures: ValidationFailures): ValidationFailure[] {
  if (isList(failures))
    return failures.map(({ in: source = 'body', ...failure }) => ({ in: source, ...failure }))
  return Object.entries(failures).flatMap(([path, messages]) =>
    [messages ?? []].flat().map((message) => ({ in: 'body' as const, path, message })),
  )
}

/** The first failure as one sentence, for a problem's `detail`. */
export function summarize(failures: readonly ValidationFailure[]): string {
  const [first] = failures
  if (!first) return 'The request is not valid.'
  const more = failures.length > 1 ? ' (see "errors" for the others)' : ''
  return `${first.in}${first.path && ` "${first.path}"`}: ${first.message}${more}`
}

function isList(failures: ValidationFailures): failures is Extract<ValidationFailures, readonly unknown[]> {
  return Array.isArray(failures)
}
