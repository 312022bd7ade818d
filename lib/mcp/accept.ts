import { isInRange } from '../model/accepted-body.js'

const ANSWER_TYPES = ['application/json', 'text/event-stream']

/** The types of MCP's answers that an `Accept` header allows, each by its name, since the SDK knows no ranges. */
export function acceptedAnswerTypes(accept: string | undefined): string {
  const ranges = (accept || '*/*')
    .toLowerCase()
    .split(',')
    .map((item) => ({
      range: item.split(';')[0]!.trim(),
      isRefused: /;\s*q=0(?:\.0*)?\s*(?:;|$)/.test(item),
    }))
  return ANSWER_TYPES.filter((type) => {
    const fitting = ranges.filter(({ range }) => isInRange(type, range))
    // The most specific range decides, and that is the longest.
    return fitting.sort((a, b) => b.range.length - a.range.length)[0]?.isRefused === false
  }).join(', ')
}
