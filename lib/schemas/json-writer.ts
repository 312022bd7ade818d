import type { $ZodType } from 'zod/v4/core'
import { generateWriter } from './write/generate-writer.js'
import { stringifyJson } from './write/stringify-json.js'
import { createTrimmers } from './write/trimmer.js'
import { Misfit, type Trim } from './write/trimming.js'

export { stringifyJson }

/** Writes what the schema declares of a value as JSON. A misfit throws, naming its path and cause. */
export function createJsonWriter(schema: $ZodType): (value: unknown) => string {
  const trimOf = createTrimmers()
  const generated = generateWriter(schema, trimOf)
  return (value) => {
    const json = generated?.(value) ?? writePlainly(trimOf(schema), value)
    if (typeof json === 'string') return json
    const place = json.depth > 0 ? ` at ${json.path.join('.')}` : ''
    throw new Error(`The response does not fit its schema${place}: ${json.cause}.`)
  }
}

function writePlainly(trim: Trim, value: unknown): string | Misfit {
  const copy = trim(value, { kept: 0, depth: 0 })
  return copy instanceof Misfit ? copy : stringifyJson(copy)
}
