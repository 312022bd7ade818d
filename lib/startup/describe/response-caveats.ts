// Reports each place where an answer is not exactly its return type.
import type { $ZodType } from 'zod/v4/core'
import type { CompiledCaveat, CompiledResponse } from '../../model/compiled.js'
import type { Subject } from '../../reflection/subject.js'
import { customPartsOf } from '../../schemas/custom-parts.js'

const MEMBERS_SHOWN = 10

/** Warns of the values that JSON cannot hold. With `isEnforced`, it also warns of the parts that are not trimmed. */
export function reportCaveats(
  subject: () => Subject,
  returns: readonly CompiledResponse[],
  isEnforced: boolean,
): void {
  const caveats = returns.flatMap(({ caveats = [], schema }) =>
    isEnforced ? [...caveats, ...customCaveats(schema)] : caveats.filter(({ isLost }) => isLost),
  )
  const reported = new Set<string>()
  for (const { members, problem, fix, isLost } of caveats) {
    const more = members.length > MEMBERS_SHOWN ? ` and ${members.length - MEMBERS_SHOWN} more` : ''
    const place = members.length > 0 ? ` at ${members.slice(0, MEMBERS_SHOWN).join(', ')}${more}` : ''
    const text = `its answer ${isLost ? 'cannot be sent' : 'is not held to its type'}${place}: ${problem}.`
    if (!reported.has(text)) subject().report(isLost ? 'unsendableResponse' : 'untrimmedResponse', text, fix)
    reported.add(text)
  }
}

/** Only a schema's value shows these, so the compiler cannot. */
function customCaveats(schema: $ZodType | undefined): CompiledCaveat[] {
  const paths = schema ? customPartsOf(schema) : []
  const problem = 'z.custom and z.instanceof name no members, so the whole value is sent'
  const fix = 'Use a schema that names them, a codec, or z.unknown() to send the whole value.'
  return paths.length > 0 ? [{ members: paths.filter(Boolean), problem, fix }] : []
}
