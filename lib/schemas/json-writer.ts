import type { $ZodType } from 'zod/v4/core'
import { generateWriter } from './write/generate-writer.js'
import { stringifyJson } from './write/stringify-json.js'
import { createTrimmers } from './write/trimmer.js'
import { Misfit } from './write/trimming.js'

export { stringifyJson }

/** Writes what the schema declares of a value as JSON. A misfit throws, naming its path and cause. */
export function createJsonWriter(schema: $ZodType): (value: unknown) => string {
  const trimOf = createTrimmers()
  const generated = generateWriter(schema, trimOf)
  return (value) => {
    const json = generated?.(value)
    if (json !== undefined) return json
    const copy = trimOf(schema)(value, { kept: 0, depth: 0 })
    if (!(copy instanceof Misfit)) return stringifyJson(copy)
    const place = copy.depth > 0 ? ` at ${copy.path.join('.')}` : ''
    throw new Error(`The response does not fit its schema${place}: ${copy.cause}.`)
  }
}
