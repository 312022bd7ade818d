// zod throws when one side converts a value that the other lets through, and compares keys in quadratic time.
import { util, type $ZodType, type ParsePayload } from 'zod/v4/core'
import { fieldOf, setField, type Fields } from '../fields.js'
import { after, withDef, withParse, withRun } from '../rewrite.js'
import { defOf, type DefOf } from '../structure.js'

/** An intersection whose issues are gathered by zod, and whose two values are merged here. */
export function withOwnMerge(intersection: $ZodType): $ZodType {
  const { left, right } = defOf(intersection) as DefOf<'intersection'>
  const apart = withDef(intersection, { left: under('left', left), right: under('right', right), checks: [] })
  return withParse(intersection, (payload, context) => {
    const input = payload.value
    return after(apart._zod.run(payload, context), (result) => {
      const sides = result.value as Fields
      // Refinements still run after some failures, so they must be given the value then too.
      result.value = util.aborted(result) ? input : merge(sides.left, sides.right, input)
      return result
    })
  })
}

function under(key: string, side: $ZodType): $ZodType {
  const wrap = (result: ParsePayload): ParsePayload => ({ ...result, value: { [key]: result.value } })
  return withRun(side, (payload, context) => after(side._zod.run(payload, context), wrap))
}

function merge(left: unknown, right: unknown, input: unknown): unknown {
  if (left === right || right === undefined) return left
  if (left === undefined) return right
  const sent = Object(input) as Fields
  if (Array.isArray(left) && Array.isArray(right) && left.length === right.length)
    return left.map((item, index) => merge(item, right[index], Array.isArray(input) ? input[index] : input))
  if (util.isPlainObject(left) && util.isPlainObject(right)) {
    const both = { ...left }
    for (const key of Object.keys(right))
      setField(both, key, merge(fieldOf(left, key), right[key], fieldOf(sent, key)))
    return both
  }
  if (left === input) return right
  if (right === input || (left instanceof Date && right instanceof Date && +left === +right)) return left
  throw new Error('The two sides of an intersection make different values of one input.')
}
