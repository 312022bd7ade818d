import { STATUS_CODES } from '../model/node-http.js'
import type { Problem } from '../model/problem.js'
import { stringifyJson } from '../schemas/json-writer.js'

const bareTexts = new Map<number, string>()

/** A problem as JSON. Most 401s, 403s and 404s say nothing but their status, and those texts are kept. */
export function problemText(problem: Problem): string {
  const { type, title, status } = problem
  const isStandard = type === 'about:blank' && title !== undefined && title === STATUS_CODES[status]
  if (!isStandard || Object.keys(problem).length > 3) return stringifyJson(problem)
  let text = bareTexts.get(status)
  if (text === undefined) bareTexts.set(status, (text = stringifyJson(problem)))
  return text
}
