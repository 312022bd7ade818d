import type { $ZodType } from 'zod/v4/core'
import { fieldOf, isFields, setField, type Fields } from '../fields.js'
import { defOf, type DefOf } from '../structure.js'
import { trimRecord } from './trim-containers.js'
import { Misfit, type Trim, type Trimming, type TrimOf } from './trimming.js'

/** Follows a union's tag. With no tag, keeps the matching branch with the most fields; of equals, the first. */
export function trimUnion(def: DefOf<'union'>, trimOf: TrimOf): Trim {
  const branches = def.options.map(trimOf)
  const { discriminator } = def as { discriminator?: string }
  const tags = def.options.map((option) => option._zod.propValues?.[discriminator!])

  return function trim(value, trimming) {
    if (typeof value !== 'object' || value === null) return widest(branches, value, trimming)
    if (discriminator !== undefined && isFields(value)) {
      // A tag that is left out, or that a codec writes, is found by trying each branch.
      const tagged = branches[tags.findIndex((values) => values?.has(value[discriminator] as string))]
      if (tagged && value[discriminator] !== undefined) return tagged(value, trimming)
    }
    const chosen = (trimming.chosen ??= new Map())
    const seen = chosen.get(trim) ?? chosen.set(trim, new Map()).get(trim)
    const before = trimming.kept
    if (!seen.has(value))
      seen.set(value, { result: widest(branches, value, trimming), kept: trimming.kept - before })
    const { result, kept } = seen.get(value)
    trimming.kept = before + kept
    return result
  }
}

/** Keeps what either side declares. */
export function trimIntersection(def: DefOf<'intersection'>, trimOf: TrimOf): Trim {
  const trimLeft = trimSide(def.left, trimOf)
  const trimRight = trimSide(def.right, trimOf)
  return (value, trimming) => {
    const untrimmed = (trimming.untrimmed ??= new Set())
    const left = trimLeft(value, trimming)
    if (left instanceof Misfit) return left
    const right = trimRight(value, trimming)
    return right instanceof Misfit ? right : merge(left, right, value, untrimmed)
  }
}

function trimSide(side: $ZodType, trimOf: TrimOf): Trim {
  const def = defOf(side)
  return def.type === 'record' && !def.checks?.length ? trimRecord(def, trimOf, true) : trimOf(side)
}

function widest(branches: readonly Trim[], value: unknown, trimming: Trimming): unknown {
  const before = trimming.kept
  const misfits: Misfit[] = []
  let best: unknown
  let most = -1
  for (const branch of branches) {
    trimming.kept = 0
    const result = branch(value, trimming)
    if (result instanceof Misfit) misfits.push(result)
    else if (trimming.kept > most) {
      best = result
      most = trimming.kept
      if (typeof value !== 'object') break
    }
  }
  trimming.kept = before + Math.max(most, 0)
  if (most >= 0) return best
  const [deepest] = misfits.toSorted((a, b) => b.depth - a.depth)
  if (deepest?.depth) return deepest
  return new Misfit(
    `it fits no branch of the union: ${[...new Set(misfits.map(({ cause }) => cause))].join('; ')}`,
  )
}

// A side that only let a value through gives way to the side that declares it.
function merge(left: unknown, right: unknown, original: unknown, untrimmed: ReadonlySet<unknown>): unknown {
  if (right === undefined) return left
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
