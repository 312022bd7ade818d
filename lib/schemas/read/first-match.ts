// zod's own union lets a later branch win over an async one, and reports only "Invalid input".
import {
  util,
  type $ZodRawIssue,
  type $ZodType,
  type ParseContextInternal,
  type ParsePayload,
} from 'zod/v4/core'
import { isOverlappingUnion } from '../overlapping-union.js'
import { withParse, type Outcome } from '../rewrite.js'
import { childrenOf, defOf, type DefOf } from '../structure.js'
import { chooserOf, NO_FIT } from '../unions/choose.js'
import { likenessesOf } from '../unions/likeness.js'
import { ownOptionsOf } from '../unions/type-twins.js'
import { memoOf } from './remembered.js'

/** The issue for a value that is of no branch's type. `branches` holds what each one said. */
export type NoBranchIssue = $ZodRawIssue & { readonly branches?: readonly $ZodRawIssue[] }

/** An untagged union that tries its branches one after another. `union` is `original` with its branches guarded. */
export function withFirstMatch(union: $ZodType, original: $ZodType): $ZodType {
  const branches = childrenOf(union)
  const def = defOf(original) as DefOf<'union'>
  const options = ownOptionsOf(def)
  const choose = chooserOf(def)
  const overlaps = isOverlappingUnion(def)
  let likenesses: ReturnType<typeof likenessesOf> | undefined

  function parse(payload: ParsePayload, context: ParseContextInternal): Outcome {
    const { value } = payload
    const choice = choose(value, memoOf(context))
    const failures: ParsePayload[] = []

    function next(): number | undefined {
      if (choice.option !== undefined || choice.result !== NO_FIT || choice.broken !== undefined)
        return choice.option
      // Those that were ruled out at a glance are tried only to find what to report.
      return [...options.keys()].find((index) => !failures[index])
    }

    function take(index: number, result: ParsePayload): void {
      const fits = result.issues.length === 0
      // What a branch has built is let go of, unless a refinement around the union may yet be given it. One option
      // of an overlapping union may have built only a part.
      if (overlaps) for (const issue of result.issues) Object.assign(issue, { continue: false })
      if (!fits) failures[index] = util.aborted(result) ? { ...result, value } : result
      if (choice.option !== undefined) choice.take(fits ? result.value : NO_FIT)
      else failures[index] ??= result
    }

    function goOn(): Outcome {
      for (let index = next(); index !== undefined; index = next()) {
        const result = branches[index]!._zod.run({ value, issues: [] }, context)
        if (result instanceof Promise) return result.then((settled) => take(index, settled)).then(goOn)
        take(index, result)
      }
      if (choice.result === NO_FIT)
        return failAs(
          choice.broken === undefined ? closest(value, failures) : failures[choice.broken]!,
          payload,
        )
      payload.value = choice.result
      return payload
    }
    return goOn()
  }

  /** The branch that the client most likely meant: one of the right type, which the value is most like. */
  function closest(value: unknown, failures: readonly ParsePayload[]): ParsePayload {
    const candidates = [...options.keys()].filter((index) => !failures[index]!.issues.some(isWrongType))
    if (candidates.length === 0 || def.error) {
      const said = failures.flatMap(({ issues }) => issues.filter(isWrongType))
      const issue = { code: 'invalid_union', errors: [], input: value, inst: union, branches: said }
      return { value, issues: [issue as NoBranchIssue] }
    }
    if (candidates.length === 1) return failures[candidates[0]!]!
    const scores = (likenesses ??= likenessesOf(options, 'input'))
    const ranked = candidates
      .map((index) => ({ failure: failures[index]!, likeness: scores[index]!(value) }))
      .sort((a, b) => b.likeness - a.likeness || compareFailures(a.failure, b.failure))
    return ranked[0]!.failure
  }

  return withParse(union, parse)
}

function failAs({ value, issues, aborted }: ParsePayload, payload: ParsePayload): ParsePayload {
  payload.issues.push(...issues)
  payload.value = value
  if (aborted) payload.aborted = true
  return payload
}

function isWrongType({ code, path }: $ZodRawIssue): boolean {
  return !path?.length && (code === 'invalid_type' || code === 'invalid_value' || code === 'invalid_union')
}

/** The branch that got further into the value goes first, and then the one with less wrong. */
function compareFailures({ issues: one }: ParsePayload, { issues: other }: ParsePayload): number {
  const reach = (issues: readonly $ZodRawIssue[]): number =>
    Math.min(...issues.map(({ path }) => path?.length ?? 0))
  return reach(other) - reach(one) || one.length - other.length
}
