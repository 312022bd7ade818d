import { itemKindOf } from '../model/result-kinds.js'
import type { Media, Response, Responses } from '../openapi/openapi-types.js'
import type { JsonSchema } from '../schemas/describe/json-schema.js'
import { indented } from './code-text.js'
import type { ComponentTypes } from './component-types.js'
import type { Method } from './methods.js'
import { JSON_TYPE } from './runtime/request-body.js'
import type { BodyFormat, EventFormat, Operation as CallPlan } from './runtime/types.js'
import { inputAlternative, isBinary, typeOf, union } from './schema-types.js'

/** What a method gives, and how the client reads it. */
export interface Output {
  readonly type: string
  readonly answers: CallPlan['answers']
}

interface Body {
  readonly format: BodyFormat
  readonly type: string
}

const NO_BODY: Body = { format: 'none', type: 'undefined' }
const BLOB: Body = { format: 'blob', type: 'Blob' }
const ANY_BODY: Body = { format: 'any', type: 'unknown' }
const ANY_CONTENT = { content: { '*/*': {} } }
const MIXED_KINDS: readonly unknown[] = ['string', 'object', 'array', 'null']

/** Declares `StatusIn<4>`, which is every status from 400 to 499. */
export const STATUS_RANGE = `type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9
type AsNumber<Text> = Text extends \`\${infer Value extends number}\` ? Value : never
type StatusIn<First extends Digit> = AsNumber<\`\${First}\${Digit}\${Digit}\`>`

/** The answers of a method. */
export function outputOf({ verb, operation }: Method, types: ComponentTypes): Output {
  const responses = withAnySuccess(operation.responses)
  const statuses = Object.keys(responses)
  const answers = Object.entries(responses).map(([status, response]) => {
    const bodies = verb === 'HEAD' ? [NO_BODY] : bodiesOf(response, types)
    const formats = [...new Set(bodies.map(({ format }) => format))]
    const body = union(bodies.map(({ type }) => type))
    return {
      status,
      formats: formats.length === 1 ? formats[0]! : formats,
      types: statusTypes(status, statuses).map((type) => `Answer<${type}, ${body}>`),
    }
  })
  const options = answers.flatMap((answer) => answer.types)
  const isShort = options.join(' | ').length < 50
  return {
    type: `Call<${isShort ? union(options) : `\n${indented(options.map((option) => `| ${option}`).join('\n'))}\n`}>`,
    answers: Object.fromEntries(answers.map(({ status, formats }) => [status, formats])),
  }
}

/** A route that says nothing of its answers is documented as a 200, though it may send any success. */
function withAnySuccess({ 200: ok, ...others }: Responses): Responses {
  const listsOnlyErrors = Object.keys(others).every((status) => /^[45]/.test(status))
  if (!ok) return listsOnlyErrors ? { '2XX': { description: '', ...ANY_CONTENT }, ...others } : others
  // Only @fastify/swagger's description tells a route with no response schema from one whose 200 is empty.
  const isUndescribed = ok.content
    ? JSON.stringify(ok.content) === '{"*/*":{}}'
    : ok.description === 'Default Response'
  const isOnlySuccess = !Object.keys(others).some((status) => status.startsWith('2'))
  return isUndescribed && isOnlySuccess
    ? { '2XX': { ...ok, ...ANY_CONTENT }, ...others }
    : { 200: ok, ...others }
}

/** A range leaves out what is listed by itself. Successes and failures stay apart, so that `ok` tells them apart. */
function statusTypes(status: string, all: readonly string[]): string[] {
  if (/^\d+$/.test(status)) return [status]
  const groups = status === 'default' ? [['2'], ['3', '4', '5']] : [[status[0]!]]
  return groups.flatMap((group) => {
    const digits = group.filter((digit) => status !== 'default' || isLeftToDefault(digit, all))
    const listed = all.filter((other) => /^\d+$/.test(other) && digits.includes(other[0]!))
    const range = `StatusIn<${digits.join(' | ')}>`
    return digits.length === 0 ? [] : listed.length > 0 ? `Exclude<${range}, ${listed.join(' | ')}>` : range
  })
}

/** Beside a listed success, `default` stands for failures. */
function isLeftToDefault(digit: string, all: readonly string[]): boolean {
  return digit === '2' ? !all.some((status) => status.startsWith('2')) : !all.includes(`${digit}XX`)
}

function bodiesOf({ content = {}, headers = {} }: Response, types: ComponentTypes): Body[] {
  const bodies = Object.entries(content).flatMap(([type, media]) => bodyOf(type, media, types))
  if (bodies.length === 0) return [NO_BODY]
  const named = new Map(Object.entries(headers).map(([name, header]) => [name.toLowerCase(), header]))
  const disposition = named.get('content-disposition')
  if (!disposition || bodies.includes(BLOB)) return bodies
  // A file is a Blob even if its content type is that of text or of JSON.
  const isKnownFile = disposition.required || named.has('accept-ranges')
  const others = bodies.filter(
    ({ format, type }) => !isKnownFile || (format !== 'text' && type !== 'unknown'),
  )
  return [...others, BLOB]
}

function bodyOf(contentType: string, { schema }: Media, types: ComponentTypes): Body | Body[] {
  const type = typeOf(schema, types.context('output'))
  const resolved = types.resolved(schema)
  const items = itemKindOf(contentType)
  if (items === 'lines')
    return { format: 'lines', type: `AsyncIterable<${isBinary(resolved) ? 'unknown' : type}>` }
  const alternatives = types.alternatives(schema)
  if (items === 'events')
    return { format: eventFormatOf(alternatives), type: `AsyncIterable<ServerSentEvent<${type}>>` }
  if (isBinary(resolved)) return BLOB
  if (JSON_TYPE.test(contentType)) {
    // A hand-written route sends a string as plain text, though its schema is documented as JSON.
    const formats: BodyFormat[] = alternatives.every(isText) ? ['json', 'text'] : ['json']
    return formats.map((format) => ({ format, type }))
  }
  if (!schema) return ANY_BODY
  return { format: 'text', type: alternatives.every(isText) ? type : 'string' }
}

/** The server sends text as it is, so `12` is a number only where the schema allows one. */
function eventFormatOf(alternatives: readonly JsonSchema[]): EventFormat {
  if (alternatives.every(isText)) return 'text-events'
  const kinds = alternatives.flatMap(({ type = 'any' }) => type)
  const isMixed = kinds.includes('string') && kinds.every((kind) => MIXED_KINDS.includes(kind))
  return isMixed ? 'mixed-events' : 'events'
}

/** A date and a bigint are strings in the document too, but are sent as JSON. */
function isText(schema: JsonSchema): boolean {
  return schema.type === 'string' && schema.nullable !== true && !inputAlternative(schema)
}
