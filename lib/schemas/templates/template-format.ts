import * as z from 'zod'
import type { $ZodType, $ZodTypeDef } from 'zod/v4/core'
import { formatsOf } from '../structure.js'

const FORMAT = 'template_literal'

/** A template literal as a string of a format. `matches` judges a value, and `pattern` only describes one. */
export function templateFormat(
  matches: (text: string) => boolean,
  pattern: RegExp,
  more: Pick<$ZodTypeDef, 'checks' | 'error'> = {},
): $ZodType {
  const format = { check: 'string_format', format: FORMAT, fn: matches, pattern, abort: true } as const
  return new z.ZodCustomStringFormat({ ...(more as object), ...format, type: 'string' })
}

/** Whether `templateFormat` made the schema, whose format is then its type and no mere rule. */
export function isTemplateFormat(schema: $ZodType): boolean {
  return formatsOf(schema).includes(FORMAT)
}
