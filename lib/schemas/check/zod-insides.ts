import * as z from 'zod'
import { version, type $ZodType, type ParsePayload } from 'zod/v4/core'
import { relyOn } from '../../diagnostics/changed-dependency.js'
import { overwriteName } from '../checks.js'
import { fillsInDefault, isOptionalKey } from '../optionality.js'
import { withDef, withParse, withRun } from '../rewrite.js'
import { classOf, wrappedBy } from '../structure.js'

/** Stops unless zod's insides work as lib/schemas expects. A change in any of these could lose data in silence. */
export function checkZod(): void {
  const needs = (what: string, holds: () => unknown): void =>
    relyOn(`zod ${version.major}.${version.minor}.${version.patch}`, what, holds)
  const [text, tag, lazy] = [z.string(), z.literal('a'), z.lazy(() => z.string().optional())]
  const run = (schema: $ZodType, value: unknown): ParsePayload =>
    schema._zod.run({ value, issues: [] }, {}) as ParsePayload
  const giveOne = (payload: ParsePayload): ParsePayload => Object.assign(payload, { value: 1 })
  const rule = { _zod: Object.create(z.refine(Boolean)._zod, { check: { value: giveOne } }) as object }

  needs('reports failures from _zod.run', () => run(text, 1).issues.length === 1)
  needs('runs each part by _zod.run', () => run(z.array(withRun(text, giveOne)), [0]).issues.length === 0)
  needs('calls _zod.parse before the checks', () => run(withParse(z.int().min(1), giveOne), 0).value === 1)
  needs('runs a rule by _zod.check', () => run(withDef(text, { checks: [rule] }), '').value === 1)
  needs('marks a default in _zod.optin', () => fillsInDefault(text.default('').nullable()))
  needs('marks an optional key', () => isOptionalKey(lazy) && lazy._zod.optout === 'optional')
  needs('lists values', () => z.object({ tag })._zod.propValues!.tag!.has('a') && tag._zod.values!.has('a'))
  needs(
    'copies a whole definition',
    () => 'mark' in (withDef(text, { mark: 1 }) as typeof text).min(1)._zod.def,
  )
  needs('keeps _zod.innerType', () => wrappedBy(lazy) === Reflect.get(lazy.def, '_cachedInner'))
  needs('notes the class of z.instanceof', () => classOf(z.instanceof(Date).describe('')) === Date)
  needs("keeps an overwrite's own function", () => overwriteName(z.overwrite(String)._zod.def) === undefined)
}
