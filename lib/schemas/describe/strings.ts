import { regexes, util, type $ZodType } from 'zod/v4/core'
import { sizeOf, statedChecksOf } from './checks.js'
import { both, type Direction, type JsonSchema } from './json-schema.js'
import { patternOf } from './patterns.js'

interface FormatCheck {
  readonly format: string
  readonly pattern?: RegExp | undefined
  /** Set by `z.stringFormat()`, on which zod builds some formats of its own. */
  readonly fn?: unknown
  readonly includes?: string
  readonly version?: string
  readonly offset?: boolean
  readonly local?: boolean
  readonly precision?: number | null
}

// The standard formats that stand for zod's own long patterns.
const STANDARD_FORMATS = new Map(
  Object.entries({
    guid: 'uuid',
    uuid: 'uuid',
    url: 'uri',
    email: 'email',
    date: 'date',
    duration: 'duration',
    hostname: 'hostname',
    ipv4: 'ipv4',
    ipv6: 'ipv6',
  }),
)

// zod takes more than the standard format does, so a response promises only this.
const LOOSER_IN_RESPONSES: ReadonlyMap<string, JsonSchema> = new Map([
  // Any text that `new URL()` takes, with spaces and letters such as ö.
  ['url', { pattern: '^[^:/]+:', examples: ['https://example.com/'] }],
  // Seconds may have a fraction.
  ['duration', { pattern: regexes.duration.source, examples: ['PT1H30M'] }],
  // The address may end in IPv4's notation.
  ['cidrv6', { pattern: '^[\\dA-Fa-f:.]+/', examples: ['2001:db8::/32'] }],
])

/** A string with its lengths, formats and patterns. */
export function stringSchema(schema: $ZodType, direction: Direction): JsonSchema {
  const checks = statedChecksOf(schema, direction)
  const { least, most } = sizeOf(checks)
  return checks
    .filter((def) => def.check === 'string_format')
    .map((def) => formatSchema(def, direction))
    .reduce(both, { type: 'string', minLength: least, maxLength: most })
}

/** An uploaded file. Swagger UI shows a file picker for `format: binary`. */
export function fileSchema(schema: $ZodType): JsonSchema {
  const checks = statedChecksOf(schema, 'input')
  const { least, most } = sizeOf(checks)
  const types = checks.findLast((def) => def.check === 'mime_type')?.mime ?? []
  return {
    type: 'string',
    format: 'binary',
    // Only one type fits here. A form lists several in its `encoding`.
    contentMediaType: types.length > 1 ? undefined : (types[0] ?? 'application/octet-stream'),
    description: types.length > 0 ? `A file of type ${types.join(' or ')}.` : undefined,
    minLength: least,
    maxLength: most,
  }
}

function formatSchema(check: FormatCheck, direction: Direction): JsonSchema {
  const { format, pattern, version } = check
  // The name that the user gave a pattern may be a standard format's, and mean something else.
  if (check.fn && pattern && pattern.source !== regexes.hostname.source)
    return { pattern: patternOf(pattern, direction) }
  if (direction === 'output') {
    if (LOOSER_IN_RESPONSES.has(format) && !check.fn) return LOOSER_IN_RESPONSES.get(format)!
    // zod's pattern for a position does not allow for a line break before it.
    if (check.includes !== undefined)
      return { pattern: patternOf(new RegExp(util.escapeRegex(check.includes)), direction) }
  }
  if (format === 'datetime') return dateTimeSchema(check)
  if (format === 'base64' || format === 'base64url') {
    const { source } = format === 'base64' ? regexes.base64 : regexes.base64url
    return { contentEncoding: format, pattern: source, examples: ['dGV4dHM9'] }
  }
  if (format === 'uuid' && version) {
    const digit = version.slice(1)
    return { format, pattern: `^.{14}${digit}`, examples: [`3fa85f64-5717-${digit}562-b3fc-2c963f66afa6`] }
  }
  if (format === 'email' && pattern && pattern.source !== regexes.email.source) {
    return { format: direction === 'input' ? format : undefined, pattern: patternOf(pattern, direction) }
  }
  if (STANDARD_FORMATS.has(format)) return { format: STANDARD_FORMATS.get(format) }
  return pattern ? { pattern: patternOf(pattern, direction) } : { format }
}

/** `date-time` allows any offset and needs seconds and a zone, so what zod asks otherwise is spelled out. */
function dateTimeSchema({ pattern, offset, local, precision }: FormatCheck): JsonSchema {
  const seconds = precision === -1 ? '' : `:00${precision ? `.${'0'.repeat(precision)}` : ''}`
  const examples = [`2030-01-15T09:30${seconds}Z`]
  if (local || precision === -1) return { pattern: pattern?.source, examples }
  const fraction = precision == null ? '' : precision === 0 ? ':\\d\\d:\\d\\d' : `\\.\\d{${precision}}`
  if (offset && !fraction) return { format: 'date-time' }
  return { format: 'date-time', pattern: fraction + (offset ? '[Z+-]' : 'Z$'), examples }
}
