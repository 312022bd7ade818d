import * as z from 'zod'
import type { Envelope } from '../../model/envelope.js'
import type { GroupOptions } from '../../model/group-options.js'
import type { Subject } from '../../reflection/subject.js'
import { isSchema } from '../../schemas/is-schema.js'
import { contains } from '../../schemas/structure.js'

const PROBE_MEMBER = z.string()
const PROBE = z.object({ member: PROBE_MEMBER })
const EXAMPLE = '(data) => z.object({ data })'

/** The envelope of the innermost group that says anything of one. */
export function envelopeOf(groups: readonly GroupOptions[], subject: Subject): Envelope | undefined {
  const group = groups.findLast((each) => 'envelope' in each)
  if (!group || group.envelope === false) return undefined
  const { envelope } = group
  if (typeof envelope?.wrap !== 'function' || typeof envelope.schema !== 'function')
    return subject.reject("its group's envelope", envelope, 'the functions { wrap, schema }, or false')
  const problem = faultOfSchema(envelope)
  if (!problem) return envelope
  const fix = `Return a zod 4 schema that holds the one it is given, as in ${EXAMPLE}.`
  return subject.report('invalidDeclaration', `the schema function of its envelope ${problem}.`, fix)
}

function faultOfSchema(envelope: Envelope): string | undefined {
  try {
    const schema: unknown = envelope.schema(PROBE)
    if (!isSchema(schema)) return 'gives no schema'
    const holdsData = contains(schema, (part) => part === PROBE_MEMBER)
    return holdsData ? undefined : "leaves out the body's own schema, so nothing would be trimmed"
  } catch (error) {
    return `threw ${String(error)}`
  }
}
