import { problemOf } from '../errors/problem-of.js'
import type { Problem } from '../errors/problem.js'
import { HttpResult } from './http-result.js'

/**
 * The failure of `Results.from`. Its status and body are those of the built-in table, which is what a unit
 * test sees; a server passes `error` through the app's own mappings first.
 */
export class FailedResult extends HttpResult<number, Problem, 'problem'> {
  constructor(readonly error: unknown) {
    const problem = problemOf(error)
    super('problem', problem.status, problem)
  }
}
