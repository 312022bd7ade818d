// zod gathers an issue for every wrong item, so a megabyte of them would cost gigabytes, or overflow the stack.
import type { $ZodRawIssue, $ZodType, ParseContextInternal, ParsePayload } from 'zod/v4/core'
import { limits } from '../../limits.js'
import { after, withChildren, withRun, type Rewrite } from '../rewrite.js'

interface Context extends ParseContextInternal {
  /** The issues of the container whose items are being started. */
  gathered?: $ZodRawIssue[] | undefined
}

/** A list, tuple, record or object that stops reading its items once it has more issues than are reported. */
export function withBoundedIssues(container: $ZodType, rewrite: Rewrite): $ZodType {
  const inner = withChildren(container, (item) => skippedWhenFull(rewrite(item)))
  return withRun(inner, (payload, context: Context) => {
    const outer = context.gathered
    context.gathered = payload.issues
    const result = inner._zod.run(payload, context)
    context.gathered = outer
    return after(result, cutWhenFull)
  })
}

function skippedWhenFull(item: $ZodType): $ZodType {
  return withRun(item, (payload, context: Context) => {
    if (context.gathered!.length <= limits.reportedErrors) return item._zod.run(payload, context)
    cut(context.gathered!)
    return payload
  })
}

function cutWhenFull(payload: ParsePayload): ParsePayload {
  if (payload.issues.length > limits.reportedErrors) cut(payload.issues)
  return payload
}

// The last issue aborts the parse, so no refinement sees the items that were skipped.
function cut(issues: $ZodRawIssue[]): void {
  issues.length = limits.reportedErrors
  issues.push({ code: 'custom', message: 'Too many failures to list', input: undefined, continue: false })
}
