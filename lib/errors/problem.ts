import { STATUS_CODES } from 'node:http'
import { limits } from '../limits.js'

/** One reason why a request was refused as invalid. */
export interface ValidationFailure {
  readonly in: 'route' | 'query' | 'header' | 'cookie' | 'body' | 'form'
  /** The field, with dots between levels: `items.0.qty`. Empty for the whole value. */
  readonly path: string
  readonly message: string
}

/** Failures as a list, where `in` defaults to the body, or as messages by field. */
export type ValidationFailures =
  | readonly (Omit<ValidationFailure, 'in'> & Partial<Pick<ValidationFailure, 'in'>>)[]
  | Readonly<Record<string, string | readonly string[] | undefined>>

/** An RFC 9457 problem. */
export interface Problem {
  readonly type: string
  readonly title: string
  readonly status: number
  readonly detail?: string
  readonly errors?: readonly ValidationFailure[]
  readonly [extension: string]: unknown
}

/** A problem with its standard type and title. */
export function createProblem(status: number, detail?: string): Problem {
  const problem = { type: 'about:blank', title: STATUS_CODES[status] ?? 'Error', status }
  return detail ? { ...problem, detail } : problem
}

/** The 400 that lists a request's failures. */
export function createValidationProblem(failures: readonly ValidationFailure[], detail?: string): Problem {
  return {
    ...createProblem(400, detail ?? summarize(failures)),
    errors: failures.slice(0, limits.reportedErrors),
  }
}

/** Brings either way of writing failures to the one that is sent. */
export function listFailures(failures: ValidationFailures): ValidationFailure[] {
  if (isList(failures))
    return failures.map(({ in: source = 'body', ...failure }) => ({ in: source, ...failure }))
  return Object.entries(failures).flatMap(([path, messages]) =>
    [messages ?? []].flat().map((message) => ({ in: 'body' as const, path, message })),
  )
}

/** The first failure in words, for those who read no further. */
export function summarize(failures: readonly ValidationFailure[]): string {
  const [first] = failures
  if (!first) return 'The request is not valid.'
  const more = failures.length > 1 ? ' (see "errors" for the others)' : ''
  return `${first.in}${first.path && ` "${first.path}"`}: ${first.message}${more}`
}

function isList(failures: ValidationFailures): failures is Extract<ValidationFailures, readonly unknown[]> {
  return Array.isArray(failures)
}
