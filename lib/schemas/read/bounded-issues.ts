// zod gathers an issue for every wrong item, so a megabyte of them would cost gigabytes, or overflow the stack.
import {
  util,
  type $ZodRawIssue,
  type $ZodType,
  type ParseContextInternal,
  type ParsePayload,
} from 'zod/v4/core'
import { limits } from '../../model/limits.js'
import { after, withChildren, withParse, withRun, type Rewrite } from '../rewrite.js'
import { childrenOf, kindOf } from '../structure.js'

const LONG_LIST = 10_000

/** One run of a container. */
interface Tally {
  readonly payload: ParsePayload
  /** Issues already found in items that still wait for an async rule, and so are not yet in the payload. */
  waiting: number
  hasSkipped: boolean
}

interface Context extends ParseContextInternal {
  /** That of the container whose items are being started. */
  tally?: Tally | undefined
  /** The `waiting` of each unsettled container, by its list of issues. */
  waiting?: Map<$ZodRawIssue[], number>
}

/** A list, tuple, record or object that stops reading its items once it has more issues than are reported. */
export function withBoundedIssues(container: $ZodType, rewrite: Rewrite): $ZodType {
  const bounded = withChildren(container, (item) => skippedWhenFull(rewrite(item)))
  const inner = kindOf(container) === 'array' ? endingWhenFull(bounded) : bounded
  return withRun(inner, (payload, context: Context) => {
    const outer = context.tally
    const tally = (context.tally = { payload, waiting: 0, hasSkipped: false })
    const result = inner._zod.run(payload, context)
    context.tally = outer
    if (tally.waiting > 0) (context.waiting ??= new Map()).set(payload.issues, tally.waiting)
    return after(result, (settled) =>
      tally.hasSkipped || settled.issues.length > limits.reportedErrors ? cut(settled) : settled,
    )
  })
}

/**
 * A list that ends at once when it is full. zod's would make room for every item first, and garbage for each one that
 * is skipped, which can exhaust a heap that the body has nearly filled.
 */
function endingWhenFull(list: $ZodType): $ZodType {
  const [element] = childrenOf(list) as [$ZodType]
  return withParse(list, (payload, context: Context) => {
    const given: unknown = payload.value
    if (!Array.isArray(given) || given.length <= LONG_LIST) return list._zod.parse(payload, context)
    const tally = context.tally!
    const items: unknown[] = (payload.value = [])
    const waiting: Promise<unknown>[] = []
    for (let index = 0; index < given.length && !tally.hasSkipped; index++) {
      items.push(undefined)
      const outcome = after(element._zod.run({ value: given[index], issues: [] }, context), (result) => {
        payload.issues.push(...util.prefixIssues(index, result.issues))
        items[index] = result.value
        return result
      })
      if (outcome instanceof Promise) waiting.push(outcome)
    }
    return waiting.length > 0 ? Promise.all(waiting).then(() => payload) : payload
  })
}

function skippedWhenFull(item: $ZodType): $ZodType {
  return withRun(item, (payload, context: Context) => {
    const tally = context.tally!
    if (tally.payload.issues.length + tally.waiting > limits.reportedErrors) {
      tally.hasSkipped = true
      tally.payload.aborted = true
      return payload
    }
    const result = item._zod.run(payload, context)
    if (result instanceof Promise)
      tally.waiting += payload.issues.length + (context.waiting?.get(payload.issues) ?? 0)
    return result
  })
}

// The last issue aborts the parse, so no refinement sees the items that were skipped.
function cut(payload: ParsePayload): ParsePayload {
  payload.issues.splice(limits.reportedErrors)
  payload.issues.push({
    code: 'custom',
    message: 'Too many failures to list',
    input: undefined,
    continue: false,
  })
  return payload
}
