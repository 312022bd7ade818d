import type { $ZodType } from 'zod/v4/core'
import type { Reader } from './invalid.js'
import { takingJson } from './read/json-conversion.js'
import { createParser } from './read/parser.js'

/** Reads a parsed JSON body. Nothing is converted but ISO text to a date, and digits to a bigint. */
export function createJsonReader(schema: $ZodType, unknownMembers: 'drop' | 'refuse' = 'drop'): Reader {
  return createParser(takingJson(schema), 'json', unknownMembers === 'refuse')
}
