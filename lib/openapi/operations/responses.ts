import { STATUS_CODES } from '../../model/node-http.js'
import { isJsonType } from '../../model/responses.js'
import { itemKindOf, type ItemKind } from '../../model/result-kinds.js'
import { mapValues } from '../map-values.js'
import type { Content, Response, Responses } from '../openapi-types.js'
import { ANY_TYPE, PROBLEM_TYPE, type Answer } from './answers.js'
import { mergeContent } from './content.js'
import type { ErrorResponse } from './error-responses.js'
import { problemContent, withValidationStatus, type ProblemContext } from './problems.js'
import { headersOf } from './response-headers.js'

/** What responses are written with. */
export interface ResponseContext extends ProblemContext {
  /** The responses so far that are one refusal of the framework's. Most operations have the same few. */
  readonly refusals: Map<string, Response>
}

const ANY_BODY: Content = { [ANY_TYPE]: {} }

const ITEM_NOTES: Readonly<Record<ItemKind, string>> = {
  events: 'Server-sent events. The schema describes the data of each.',
  lines: 'JSON Lines. The schema describes one line.',
}

/** The handler's answers, with the framework's refusals beside them. */
export function responsesOf(
  given: readonly Answer[],
  refusals: readonly ErrorResponse[],
  context: ResponseContext,
): Responses {
  const { formatProblem, problemSchema } = context.problemOptions
  const [answers, errorResponses] = withValidationStatus(given, refusals, context.problemOptions)
  const statuses = new Set(answers.map(({ status }) => status))
  for (const { status, isRare } of errorResponses) if (!isRare) statuses.add(status)
  const responses: Record<string, Response> = {}
  for (const status of statuses) {
    const isHere = (item: { status: number }): boolean => item.status === status
    const own = answers.filter(isHere)
    const refused = errorResponses.filter(isHere)
    responses[status] =
      own.length === 0 && refused.length === 1
        ? refusalResponse(refused[0]!, context)
        : responseAt(status, own, refused, context)
  }
  const rare = errorResponses.filter(({ status }) => !statuses.has(status))
  if (rare.length > 0) {
    const reason = rare.map(({ status, reason }) => `${status}: ${reason}`).join(' ')
    responses['4XX'] = refusalResponse({ status: rare[0]!.status, reason }, context)
  }
  if (formatProblem && !problemSchema)
    responses.default = {
      description: 'Any other error. The app gives its errors their own shape and status.',
      content: ANY_BODY,
    }
  return responses
}

function refusalResponse({ status, reason, failure }: ErrorResponse, context: ResponseContext): Response {
  const key = failure ? `${status} ${failure.in} ${failure.path}` : `${status} ${reason}`
  let response = context.refusals.get(key)
  if (!response) {
    response = { description: reason, content: problemContent(status, context, failure) ?? ANY_BODY }
    context.refusals.set(key, response)
  }
  return response
}

function responseAt(
  status: number,
  answers: readonly Answer[],
  errorResponses: readonly ErrorResponse[],
  context: ResponseContext,
): Response {
  const contents = answers.map((answer) => withExample(contentOf(answer, context), answer))
  contents.push(...errorResponses.map(({ failure }) => problemContent(status, context, failure)))
  const hasProblem =
    errorResponses.length > 0 || answers.some(({ contentType }) => contentType === PROBLEM_TYPE)
  const content = mergeContent(contents) ?? (hasProblem ? ANY_BODY : undefined)
  const headers = headersOf(answers, errorResponses.length > 0, context.schemas.output)
  return { description: descriptionAt(status, answers, errorResponses), headers, content }
}

function descriptionAt(
  status: number,
  answers: readonly Answer[],
  errorResponses: readonly ErrorResponse[],
): string {
  // Where the handler or a binder has an answer of its own, the framework's reasons are left out.
  const isAnswered = answers.some(({ answerer }) => !answerer || 'parameters' in answerer)
  const texts = new Set(isAnswered ? undefined : errorResponses.map(({ reason }) => reason))
  for (const { description } of answers) if (description !== undefined) texts.add(description)
  if (texts.size === 0) texts.add(STATUS_CODES[status] ?? `Status ${status}`)
  for (const { contentType, schema } of answers) {
    const kind = schema && itemKindOf(contentType)
    if (kind) texts.add(ITEM_NOTES[kind])
  }
  return [...texts].join('\n\n')
}

function contentOf(
  { status, contentType, schema, isBytes }: Answer,
  context: ResponseContext,
): Content | undefined {
  if (!contentType || status === 204 || status === 304) return undefined
  if (schema) return { [contentType]: { schema: context.schemas.output.describe(schema) } }
  if (contentType === PROBLEM_TYPE) return problemContent(status, context)
  if (isBytes) return { [contentType]: { schema: { type: 'string', format: 'binary' } } }
  if (contentType === ANY_TYPE) return ANY_BODY
  const isAnyJson = isJsonType(contentType) || itemKindOf(contentType) !== undefined
  return { [contentType]: { schema: isAnyJson ? {} : { type: 'string' } } }
}

function withExample(content: Content | undefined, { example }: Answer): Content | undefined {
  if (!content || example === undefined) return content
  return mapValues(content, (media) => ({ ...media, example }))
}
