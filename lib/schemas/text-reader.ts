import type { $ZodType } from 'zod/v4/core'
import { emptyFields, type Fields } from './fields.js'
import { Invalid, type Reader } from './invalid.js'
import { acceptsUndefined } from './optionality.js'
import { keepsEmpty } from './read/empty-text.js'
import { nestFields, type Names } from './read/nest-fields.js'
import { createParser } from './read/parser.js'
import { takingText } from './read/text-conversion.js'
import type { TextOrigin } from './read/text-fields.js'
import { defOf, formsOf } from './structure.js'

export { isObjectSchema } from './text-schema.js'

/** Reads one named value: a string, the strings of a repeated key, or `undefined`. */
export function createValueReader(schema: $ZodType, source: Exclude<TextOrigin, 'form'>): Reader {
  const parse = createParser(takingText(schema, source), 'text')
  return keepsEmpty(schema) ? parse : (raw) => parse(raw === '' ? undefined : raw)
}

/** Reads an object from flat fields. Header names are expected in lower case, as Node gives them. */
export function createFieldsReader(
  schema: $ZodType,
  source: Exclude<TextOrigin, 'cookie'>,
): Reader<Fields | undefined> {
  const parse = createParser(takingText(schema, source), 'text')
  const nests = source === 'query' || source === 'form'
  const names = namesOf(schema, source)
  const isOptional = acceptsUndefined(schema)
  return (flat = emptyFields()) => {
    const fields = nests ? nestFields(flat, names) : flat
    if (fields instanceof Invalid) return fields
    return parse(isOptional && !hasAny(fields, names) ? undefined : fields)
  }
}

function namesOf(schema: $ZodType, source: TextOrigin): Names {
  const declared = new Set<string>()
  let readsOthers = false
  for (const form of formsOf(schema, 'input')) {
    const def = defOf(form)
    if (def.type === 'object') {
      for (const key of Object.keys(def.shape)) declared.add(source === 'header' ? key.toLowerCase() : key)
      const others = def.catchall?._zod.def.type
      readsOthers ||= others === 'never' ? source === 'query' || source === 'form' : others !== undefined
    } else readsOthers ||= def.type !== 'undefined' && def.type !== 'null'
  }
  return { declared, readsOthers }
}

function hasAny(fields: Fields, { declared, readsOthers }: Names): boolean {
  return Object.keys(fields).some((key) => fields[key] !== undefined && (readsOthers || declared.has(key)))
}
