import type { $ZodErrorMap, $ZodType } from 'zod/v4/core'
import { isInRange } from '../../model/accepted-body.js'
import { mediaTypeOf } from '../../model/responses.js'
import { checkDefOf, checksOf, ownRefinement, type Check } from '../checks.js'
import { withDef } from '../rewrite.js'

/** A file's schema whose `.mime()` takes a range such as `image/*`. zod compares each type only as it is written. */
export function withTypeRanges(file: $ZodType): $ZodType {
  const checks = checksOf(file)
  return checks.length > 0 ? withDef(file, { checks: checks.map(matchingRanges) }) : file
}

function matchingRanges(check: Check): Check {
  const def = checkDefOf(check)
  if (def.check !== 'mime_type' || !def.mime.some((type) => /[*;A-Z]/.test(type))) return check
  const ranges = def.mime.map((type) => mediaTypeOf(type))
  return ownRefinement((file) => ranges.some((range) => isInRange((file as File).type, range)), {
    error: (def.error as $ZodErrorMap | undefined) ?? `Expected a file of type ${ranges.join(' or ')}`,
    abort: def.abort,
  })
}
