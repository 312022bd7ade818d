import type { $ZodRawIssue, $ZodType, ParseContextInternal, ParsePayload } from 'zod/v4/core'
import { isWorthRemembering, Memo } from '../memo.js'
import { after, withRun, type Outcome } from '../rewrite.js'

// A valid body can fail some option a million times on its way to another, and each level copies the issues below it.
/** Issues that one parse remembers at a time. */
const MOST_ISSUES = 2000
/** Keys in all the paths of one failure. */
const MOST_KEYS = 500

/** One parse. */
export interface MemoContext extends ParseContextInternal {
  memo?: Memo
  /** The failures whose issues are still remembered, and how many those are. */
  explained?: { readonly failures: Failure[]; issues: number }
}

class Failure {
  constructor(public payload: ParsePayload | undefined) {}
}

/** The memo of a parse. */
export function memoOf(context: MemoContext): Memo {
  return (context.memo ??= new Memo())
}

/** A schema that reads each object once in a parse, however many options of a union lead to it. */
export function remembered(schema: $ZodType): $ZodType {
  return withRun(schema, (payload, context: MemoContext) => {
    const { value } = payload
    if (!isWorthRemembering(value)) return schema._zod.run(payload, context)
    // It holds what the schema gave, or a `Failure`, or the promise of a payload.
    const known = memoOf(context).tableOf(schema)
    if (known.has(value)) return replay(known.get(value), payload)

    const outcome = after(schema._zod.run({ value, issues: [] }, context), (result) => {
      known.set(value, result.issues.length === 0 ? result.value : failureOf(result, context))
      return result
    })
    if (outcome instanceof Promise) known.set(value, outcome)
    return after(outcome, (result) => copyInto(payload, result))
  })
}

function failureOf(result: ParsePayload, context: MemoContext): Failure {
  let keys = 0
  const last = result.issues.findIndex(({ path }) => (keys += path?.length ?? 0) > MOST_KEYS)
  if (last >= 0 && result.issues.splice(last + 1).length > 0) result.aborted = true

  const explained = (context.explained ??= { failures: [], issues: 0 })
  if (explained.issues > MOST_ISSUES) {
    for (const old of explained.failures.splice(0)) old.payload = undefined
    explained.issues = 0
  }
  const failure = new Failure(result)
  explained.failures.push(failure)
  explained.issues += result.issues.length
  return failure
}

function replay(known: unknown, payload: ParsePayload): Outcome {
  if (known instanceof Promise) return known.then((result: ParsePayload) => copyInto(payload, result))
  if (!(known instanceof Failure)) payload.value = known
  else if (known.payload) copyInto(payload, known.payload)
  else payload.issues.push({ code: 'custom', input: payload.value, continue: false })
  return payload
}

/** Gives `payload` the outcome of another. The issues are copied, since parents add to their paths in place. */
function copyInto(payload: ParsePayload, { value, issues, aborted }: ParsePayload): ParsePayload {
  for (const issue of issues) payload.issues.push({ ...issue, path: issue.path?.slice() } as $ZodRawIssue)
  payload.value = value
  if (aborted) payload.aborted = true
  return payload
}
