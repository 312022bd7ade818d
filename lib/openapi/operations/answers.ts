import {
  otherAnswerers,
  type Answerer,
  type EndpointDefinition,
  type InferredResponse,
  type ResponseDefinition,
} from '../../model/definition.js'
import { isJsonType, isSuccess } from '../../model/responses.js'
import { isItemKind, itemKindOf, resultKinds } from '../../model/result-kinds.js'
import { unencoded } from '../../schemas/describe/unencoded.js'
import { isTextSchema } from '../../schemas/text-schema.js'
import { exampleOf } from '../../schemas/write/example.js'
import { inEnvelope } from './enveloped-answers.js'
import type { ResultHeader } from './response-headers.js'
import { withResultAnswers } from './result-answers.js'

export const PROBLEM_TYPE = resultKinds.problem.contentType
export const ANY_TYPE = '*/*'

/** One kind of body at one status. With no content type it is empty. */
export interface Answer extends ResponseDefinition {
  /** A file or a stream. */
  readonly isBytes?: boolean
  /** A problem that is sent with `validationStatus`. */
  readonly isValidation?: boolean | undefined
  /** The binder, filter or group that gives it. Absent for the handler's own. */
  readonly answerer?: Answerer
  readonly resultHeaders?: readonly ResultHeader[]
}

/** What an endpoint answers: its handler, and then its binders, filters and groups. */
export function answersOf(endpoint: EndpointDefinition): Answer[] {
  const own = answersBy(endpoint)
  if (!own.some(({ status }) => status < 400)) own.unshift({ status: 200, contentType: ANY_TYPE })
  const others = otherAnswerers(endpoint).flatMap((answerer) =>
    withResultAnswers(answersBy(answerer), { ...endpoint, ...answerer }).map((answer) => ({
      ...answer,
      answerer,
    })),
  )
  return inEnvelope([...withResultAnswers(own, endpoint), ...others], endpoint)
}

/** What one answerer declares, filled in from its return type. */
function answersBy(answerer: Answerer): Answer[] {
  const { inferredResponses } = answerer
  const responses = answerer.responses.map((declared) => ({ ...declared, example: exampleOf(declared) }))
  const answers = responses.flatMap((declared) => {
    const isHere = ({ status }: ResponseDefinition): boolean => status === declared.status
    const inferred = inferredResponses.filter(isHere)
    return isBare(declared)
      ? bareAnswers(declared, inferred)
      : declaredAnswers(declared, responses.filter(isHere), inferred)
  })
  // Once a success has a schema, JSON at an undeclared one is never sent.
  const trimsAll = responses.some(({ status, schema }) => schema && isSuccess(status))
  for (const inferred of inferredResponses) {
    const { status, kind } = inferred
    if (responses.some((declared) => declared.status === status)) continue
    const isRefused = trimsAll && isSuccess(status) && kind === 'json' && !inferred.isReturnType
    if (!isRefused) answers.push(inferredAnswer(inferred))
  }
  return answers
}

function isBare({ schema, contentType }: ResponseDefinition): boolean {
  return !schema && !contentType
}

function bareAnswers(declared: ResponseDefinition, inferred: readonly InferredResponse[]): Answer[] {
  const filled = inferred.map((response) => ({ ...declared, ...inferredAnswer(response) }))
  if (declared.status >= 400) return [{ ...declared, contentType: PROBLEM_TYPE }, ...filled]
  if (declared.status > 201) return [declared]
  return filled.length > 0 ? filled : [{ ...declared, contentType: ANY_TYPE }]
}

/** `siblings` are all the declarations of the status, this one included. */
function declaredAnswers(
  declared: ResponseDefinition,
  siblings: readonly ResponseDefinition[],
  inferred: readonly InferredResponse[],
): Answer[] {
  const { schema, contentType } = declared
  // A returned problem is not held to the declared schema.
  const problems = inferred.filter(({ kind }) => kind === 'problem')
  const streams = inferred.filter(({ kind }) => isItemKind(kind))
  // Items with no schema of their own are trimmed by the JSON schema of their status.
  const json = siblings.find((sibling) => isJsonType(sibling.contentType))
  const itemsOf = (stream: InferredResponse): Answer => ({
    ...declared,
    contentType: stream.contentType,
    schema: json?.schema ?? inferredAnswer(stream).schema,
  })
  if (contentType && !isJsonType(contentType)) {
    const stream = !schema && streams.find(({ kind }) => kind === itemKindOf(contentType))
    const isBytes = !schema && !contentType.startsWith('text/')
    return [stream ? { ...itemsOf(stream), contentType } : { ...declared, isBytes }, ...problems]
  }
  const undeclared = streams.filter(({ kind }) => !siblings.some((it) => itemKindOf(it.contentType) === kind))
  const usual = resultKinds[schema && isTextSchema(schema) ? 'text' : 'json'].contentType
  const isOnlyForItems = !contentType && undeclared.length > 0 && streams.length === inferred.length
  const enforced = inferred.find(({ kind, isReturnType }) => isReturnType && kind === 'json')
  const value = isOnlyForItems
    ? []
    : [{ ...declared, contentType: contentType ?? usual, schema: schema ?? enforced?.schema }]
  return [...value, ...undeclared.map(itemsOf), ...problems]
}

function inferredAnswer({
  status,
  kind,
  contentType,
  schema,
  isReturnType,
  isValidation,
}: InferredResponse): Answer {
  if (isValidation) return { status, contentType, isValidation }
  // A return type does not tell a file's content type.
  if (kind === 'content') return { status, contentType: ANY_TYPE, isBytes: true }
  return { status, contentType, schema: isReturnType ? schema : schema && unencoded(schema) }
}
