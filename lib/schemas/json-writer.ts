import type { $ZodType } from 'zod/v4/core'
import { contains } from './structure.js'
import { withLinearTemplates } from './templates/linear-template.js'
import { withTypeTwins } from './unions/type-twins.js'
import { generateWriter } from './write/generate-writer.js'
import { stringifyJson } from './write/stringify-json.js'
import { exemptDefaultOf, hasUncheckedDefault } from './write/trim-defaults.js'
import { Mismatch, newTrimState } from './write/trim.js'
import { createTrimmers } from './write/trimmer.js'

export { stringifyJson }

/** Writes what the schema declares of a value as JSON. A value that does not fit throws, with the path and cause. */
export function createJsonWriter(given: $ZodType): (value: unknown) => string {
  const schema = withTypeTwins(withLinearTemplates(given), 'output')
  const trimOf = createTrimmers(schema)
  let generated = generateWriter(schema, trimOf)
  let knowsDefaults = generated === undefined

  function write(value: unknown): string | Mismatch {
    const json = generated?.(value)
    if (json !== undefined) return json
    const copy = trimOf(schema)(value, newTrimState())
    return copy instanceof Mismatch ? copy : stringifyJson(copy)
  }

  // Generated code holds every value to the rules. Exempt defaults are looked for only after its first failure.
  function learnDefaults(): boolean {
    if (knowsDefaults) return false
    knowsDefaults = true
    if (!contains(schema, hasUncheckedDefault)) return false
    generated = generateWriter(schema, trimOf, (part) => exemptDefaultOf(part, trimOf) !== undefined)
    return true
  }

  return (value) => {
    let json = write(value)
    if (typeof json !== 'string' && learnDefaults()) json = write(value)
    if (typeof json === 'string') return json
    const place = json.depth > 0 ? ` at ${json.path.join('.')}` : ''
    throw new Error(`The response does not fit its schema${place}: ${json.cause}.`)
  }
}
