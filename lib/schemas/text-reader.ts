import type { $ZodType } from 'zod/v4/core'
import { emptyFields, type Fields } from './fields.js'
import { dottedPath } from './form-keys.js'
import { Invalid, type Reader } from './invalid.js'
import { acceptsUndefined } from './optionality.js'
import { keepsEmpty } from './read/empty-text.js'
import { mayBeJson } from './read/json-fields.js'
import { nestFields, type Names } from './read/nest-fields.js'
import { createInterpreter, createParser } from './read/parser.js'
import { takingText } from './read/text-conversion.js'
import type { TextOrigin } from './read/text-fields.js'
import { childrenOf, defOf, formsOf, membersOf } from './structure.js'
import { isPreprocessed, itemsMayHoldCommas, styleOf, takesScalar } from './text-style.js'

export { SplitItems } from './read/text-lists.js'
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
  const parserFor = nests ? planJson(schema, source, parse) : () => parse
  return (flat = emptyFields()) => {
    const fields = nests ? nestFields(flat, names) : flat
    if (fields instanceof Invalid) return fields
    return parserFor(flat)(isOptional && !hasAny(fields, names) ? undefined : fields)
  }
}

/** The names of an object's comma lists whose items may hold a comma themselves. */
export function commaListsOfText(schema: $ZodType): string[] {
  return membersOf(schema)
    .filter(([, field]) => styleOf(field) === 'commas' && itemsMayHoldCommas(field))
    .filter(([, field]) => !isPreprocessed(field) && !takesScalar(field))
    .map(([name]) => name)
}

/** Picks the parser for some fields. The one that reads JSON is slower, and is made when JSON first comes. */
function planJson(schema: $ZodType, source: TextOrigin, parse: Reader): (flat: Fields) => Reader {
  const fields = formsOf(schema, 'input').flatMap(childrenOf)
  if (fields.every((field) => styleOf(field) === 'single')) return () => parse
  let parseJson: Reader | undefined
  return (flat) =>
    Object.values(flat).some(mayBeJson)
      ? (parseJson ??= createInterpreter(takingText(schema, source, true), 'text'))
      : parse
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
  return { declared, readsOthers, dottedPath: (key) => dottedPath(schema, key) }
}

function hasAny(fields: Fields, { declared, readsOthers }: Names): boolean {
  return Object.keys(fields).some((key) => fields[key] !== undefined && (readsOthers || declared.has(key)))
}
