import type { $ZodType } from 'zod/v4/core'
import { fieldOf, isFields, isObject, setField, type Fields } from '../fields.js'
import { isWorthRemembering, Memo } from '../memo.js'
import { isOverlappingUnion } from '../overlapping-union.js'
import { defOf, tagValuesOf, type DefOf } from '../structure.js'
import { chooserOf, NO_FIT } from '../unions/choose.js'
import { likenessesOf } from '../unions/likeness.js'
import { quickTestOf } from '../unions/quick-test.js'
import { ownOptionsOf } from '../unions/type-twins.js'
import { trimRecord } from './trim-containers.js'
import { withModelsToldApart } from './trim-to-json.js'
import { Mismatch, type Trim, type TrimState, type TrimOf } from './trim.js'
import { tagOf } from './union-tag.js'

/** Gives what a union makes of a value, or `NO_FIT`. It notes the mismatch of each branch that it tries. */
type TryBranches = (value: unknown, state: TrimState, mismatches: Mismatch[]) => unknown

/**
 * Follows a union's tag. With no tag, keeps the matching branch with the most fields; of equals, the first.
 * An overlapping union keeps the fields of every matching branch.
 */
export function trimUnion(def: DefOf<'union'>, trimOf: TrimOf): Trim {
  const branches = withModelsToldApart(def.options, def.options.map(trimOf))
  const discriminator = tagOf(def)
  const tags = def.options.map((option) => tagValuesOf(option, discriminator!))
  const tryBranches = isOverlappingUnion(def) ? everyFitting(def, branches) : widest(def, branches)
  const options = ownOptionsOf(def)
  let likenesses: ReturnType<typeof likenessesOf> | undefined

  /** The mismatch of the branch that the value is most like, among those of its type. */
  function explain(value: unknown, mismatches: readonly Mismatch[]): Mismatch {
    const inside = [...options.keys()].filter((index) => mismatches[index]!.depth > 0)
    if (inside.length === 0) {
      const causes = new Set(mismatches.map(({ cause }) => cause))
      return new Mismatch(`it fits no branch of the union: ${[...causes].join('; ')}`)
    }
    if (inside.length === 1) return mismatches[inside[0]!]!
    const scores = (likenesses ??= likenessesOf(options, 'output'))
    const ranked = inside
      .map((index) => ({ mismatch: mismatches[index]!, likeness: scores[index]!(value) }))
      .sort((a, b) => b.likeness - a.likeness || b.mismatch.depth - a.mismatch.depth)
    return ranked[0]!.mismatch
  }

  return (value, state) => {
    if (discriminator !== undefined && isFields(value)) {
      // A tag that is left out, or that a codec writes, is found by trying each branch.
      const tagged = branches[tags.findIndex((values) => values?.has(value[discriminator]))]
      if (tagged && value[discriminator] !== undefined) return tagged(value, state)
    }
    const mismatches: Mismatch[] = []
    const result = tryBranches(value, state, mismatches)
    if (result !== NO_FIT) return result
    // Those that were ruled out at a glance are tried only to find what to report.
    for (const index of options.keys()) mismatches[index] ??= branches[index]!(value, state) as Mismatch
    return explain(value, mismatches)
  }
}

function widest({ options }: DefOf<'union'>, branches: readonly Trim[]): TryBranches {
  const tests = options.map(quickTestOf)
  return (value, state, mismatches) => {
    const before = state.kept
    let best: unknown = NO_FIT
    let most = -1
    for (let index = 0; index < branches.length; index++) {
      if (!tests[index]!(value)) continue
      state.kept = 0
      const result = branches[index]!(value, state)
      if (result instanceof Mismatch) mismatches[index] = result
      else if (state.kept > most) {
        best = result
        most = state.kept
        if (!isObject(value)) break
      }
    }
    state.kept = before + Math.max(most, 0)
    return best
  }
}

function everyFitting(def: DefOf<'union'>, branches: readonly Trim[]): TryBranches {
  const choose = chooserOf(def)
  return (value, state, mismatches) => {
    const { kept: before, isTrying } = state
    state.isTrying = true
    let most = 0
    const choice = choose(value, (state.memo ??= new Memo()))
    while (choice.option !== undefined) {
      state.kept = 0
      const result = branches[choice.option]!(value, state)
      if (result instanceof Mismatch) mismatches[choice.option] = result
      else most = Math.max(most, state.kept)
      choice.take(result instanceof Mismatch ? NO_FIT : result)
    }
    state.kept = before + most
    state.isTrying = isTrying
    return choice.broken === undefined ? choice.result : mismatches[choice.broken]
  }
}

/** A trimmer that looks at each object once in a response, however many branches lead to it. */
export function remembering(trim: Trim): Trim {
  const counts = {}
  return (value, state) => {
    if (!isWorthRemembering(value)) return trim(value, state)
    // The result may be asked for again inside an intersection, which must know what was kept whole.
    state.untrimmed ??= new Set()
    const memo = (state.memo ??= new Memo())
    const known = memo.tableOf(trim)
    let result = known.get(value)
    if (result !== undefined) state.kept += memo.tableOf<number>(counts).get(value) ?? 0
    else {
      const before = state.kept
      known.set(value, (result = trim(value, state)))
      if (state.kept > before) memo.tableOf(counts).set(value, state.kept - before)
    }
    return result
  }
}

/** Keeps what either side declares. */
export function trimIntersection(def: DefOf<'intersection'>, trimOf: TrimOf): Trim {
  const trimLeft = trimSide(def.left, trimOf)
  const trimRight = trimSide(def.right, trimOf)
  return (value, state) => {
    const untrimmed = (state.untrimmed ??= new Set())
    const left = trimLeft(value, state)
    if (left instanceof Mismatch) return left
    const right = trimRight(value, state)
    return right instanceof Mismatch ? right : merge(left, right, value, untrimmed)
  }
}

function trimSide(side: $ZodType, trimOf: TrimOf): Trim {
  const def = defOf(side)
  return def.type === 'record' && !def.checks?.length ? trimRecord(def, trimOf, true) : trimOf(side)
}

// Where one side kept a value whole and the other trimmed it, the trimmed one is sent.
function merge(left: unknown, right: unknown, original: unknown, untrimmed: ReadonlySet<unknown>): unknown {
  if (right === undefined || left === right) return left
  if (left === undefined || untrimmed.has(left)) return right
  if (untrimmed.has(right)) return left
  const inner = (a: unknown, b: unknown, key: string | number): unknown =>
    merge(a, b, (original as Record<string, unknown> | undefined)?.[key], untrimmed)
  if (Array.isArray(left) && Array.isArray(right))
    return left.map((item, index) => inner(item, right[index], index))
  if (!isFields(left) || !isFields(right) || left instanceof Date) return left === original ? right : left
  const both: Fields = {}
  for (const key of Object.keys({ ...left, ...right }))
    setField(both, key, inner(fieldOf(left, key), fieldOf(right, key), key))
  return both
}
