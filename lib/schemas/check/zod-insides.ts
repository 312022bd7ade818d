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
  const [text, tag] = [z.string(), z.literal('a')]
  const run = (schema: $ZodType, value: unknown): ParsePayload =>
    schema._zod.run({ value, issues: [] }, {}) as ParsePayload
  const giveOne = (payload: ParsePayload): ParsePayload => Object.assign(payload, { value: 1 })

  needs('reports failures from _zod.run', () => run(text, 1).issues.length === 1)
  needs('runs each part by _zod.run', () => run(z.array(withRun(text, giveOne)), [0]).issues.length === 0)
  needs('calls _zod.parse before the checks', () => run(withParse(z.int().min(1), giveOne), 0).value === 1)
  needs('marks a default in _zod.optin', () => fillsInDefault(text.default('').nullable()))
  needs(
    'marks an optional key',
    () => isOptionalKey(text.catch('')) && text.optional()._zod.optout === 'optional',
  )
  needs('lists values', () => z.object({ tag })._zod.propValues!.tag!.has('a') && tag._zod.values!.has('a'))
  needs('keeps extra fields of a definition in a copy', () => {
    const marked = withDef(text, { mark: true }) as typeof text
    return 'mark' in marked.describe('').min(1)._zod.def
  })
  needs('keeps what a lazy schema gives in _cachedInner', () => {
    const lazy = z.lazy(() => text)
    return (
      wrappedBy(lazy) === text &&
      wrappedBy(withDef(lazy, { getter: () => tag, _cachedInner: undefined })) === tag
    )
  })
  needs(
    "notes a copy's original and the class of instanceof",
    () => classOf(z.instanceof(Date).describe('')) === Date,
  )
  needs("keeps an overwrite's own function", () => overwriteName(z.overwrite(String)._zod.def) === undefined)
}
