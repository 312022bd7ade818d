// Reads a handler's answers from the checker's type, in which generics are already worked out.
import type { Type } from 'typescript/sync'
import { ANY_STATUS } from '../../model/compiled.js'
import { mayHaveLocation } from '../../model/responses.js'
import type { ResultKind } from '../../model/result-kinds.js'
import { forbidsBody } from '../../response/protocol.js'
import type { Source } from '../source/source.js'
import { objectStream } from '../types/caveats.js'
import { textOf } from '../types/checked-objects.js'
import { definedPart, unionOf, type Shape } from '../types/shape.js'
import type { Compilation } from './compilation.js'
import type { IsDeclared } from './declared-bodies.js'
import type { ResponseFacts } from './facts.js'
import { bodyKindOf, holdsResults, isObjectStream, itemDataOf, resultTypeOf } from './response-bodies.js'

/** What a return type is read with. */
export interface ResponseContext extends Pick<Compilation, 'source' | 'types'> {
  /** A body that `@Produces` declares is not read, since nothing would use it. */
  readonly isDeclared: IsDeclared
  /** Whether the return type is written out. Only then is more read than the document needs. */
  readonly isWritten: boolean
  /** Gives the shape of a body in place of the checker's bare type, where it has one. */
  readonly writtenShape?: (body: Type) => Shape | undefined
}

/** The answers that a value of a type gives. */
export function responsesOfType(context: ResponseContext, type: Type): ResponseFacts[] {
  const { source } = context
  if (!holdsResults(source, type)) return valueResponses(context, type, undefined)
  return source.alternativesOf(type).flatMap((option) => {
    const result = resultTypeOf(source, option)
    if (!result) return valueResponses(context, option, undefined)
    const { statuses, body, kind } = result
    return statuses.flatMap((status = ANY_STATUS): ResponseFacts[] => {
      const isProblem = kind ? kind === 'problem' : source.is(body.getSymbol(), 'framework', 'Problem')
      if (status === ANY_STATUS && (isProblem || !context.isWritten)) return []
      if (kind) return resultResponses(context, kind, body, status)
      return isProblem && status >= 400
        ? [{ status, body: 'problem', shape: undefined }]
        : valueResponses(context, body, status)
    })
  })
}

function resultResponses(
  context: ResponseContext,
  kind: ResultKind,
  body: Type,
  status: number,
): ResponseFacts[] {
  const { source } = context
  switch (kind) {
    case 'value': {
      const responses = valueResponses(context, body, status)
      return mayHaveLocation(status)
        ? responses.map((response) => ({ ...response, hasLocation: true }))
        : responses
    }
    case 'json': {
      const isAbsent = source.alternativesOf(body).map((option) => bodyKindOf(source, option) === 'none')
      const empty: ResponseFacts = { status, body: 'none', shape: undefined }
      if (forbidsBody(status) || isAbsent.every(Boolean)) return [empty]
      const json: ResponseFacts = { status, body: kind, shape: bodyShape(context, body, status) }
      return isAbsent.some(Boolean) ? [json, empty] : [json]
    }
    case 'events':
    case 'lines': {
      const item = itemDataOf(source, kind, body)
      return [{ status, body: kind, shape: item && bodyShape(context, item, status) }]
    }
    case 'content': {
      // The body of `Results.stream` is always a stream, and only that of `Results.file` may be text.
      const isFile = source.alternativesOf(body).some((option) => bodyKindOf(source, option) === 'text')
      return [{ status, body: kind, shape: undefined, ...(isFile ? { isFile } : { isStream: true }) }]
    }
    case 'problem': {
      const errors = status === 400 ? source.checker.getPropertyOfType(body, 'errors') : undefined
      const isValidation = errors !== undefined && !(errors.flags & source.api.SymbolFlags.Optional)
      return [{ status, body: kind, shape: undefined, ...(isValidation && { isValidation }) }]
    }
    case 'text':
      return [{ status, body: kind, shape: undefined }]
  }
}

/** A plain value is sent by what it is: text, nothing, a stream or bytes, or else JSON. */
function valueResponses(context: ResponseContext, type: Type, status: number | undefined): ResponseFacts[] {
  const { source } = context
  const options = source.alternativesOf(type)
  const isAnything = (type.flags & (source.api.TypeFlags.Any | source.api.TypeFlags.Unknown)) !== 0
  if (isAnything && context.isWritten && type.isErrorType())
    return [{ status, body: 'json', shape: bodyShape(context, type, status) }]
  if (isAnything) return status === undefined ? [] : [{ status, body: 'json', shape: undefined }]
  const bodies = options.map((option) => bodyKindOf(source, option))
  const problems = options
    .filter((_, index) => bodies[index] === 'problem')
    .flatMap((error) => problemsOf(source, error))
  return [...new Set(bodies)].flatMap((body): ResponseFacts[] => {
    if (body === 'problem') return problems
    if (body === 'content') {
      const streams = options.filter((option) => isObjectStream(source, option))
      const caveats = streams.map((stream) => ({ ...objectStream(textOf(source, stream)), members: [] }))
      const isStream = options.some((option, index) => bodies[index] === body && !isBytes(source, option))
      return [{ status, body, shape: undefined, caveats, ...(isStream && { isStream }) }]
    }
    if (body !== 'json' && !(body === 'text' && context.isWritten))
      return body ? [{ status, body, shape: undefined }] : []
    // Read whole where that is possible, so that a union keeps its name.
    const isWhole = bodies.every((other) => other === body || other === 'none')
    const parts = isWhole ? [type] : options.filter((_, index) => bodies[index] === body)
    const shapes = parts.map((part) => bodyShape(context, part, status))
    return [
      { status, body, shape: shapes.every((shape) => shape !== undefined) ? unionOf(shapes) : undefined },
    ]
  })
}

function isBytes(source: Source, content: Type): boolean {
  return source.is(content.getSymbol(), 'platform', 'Buffer', 'Uint8Array', 'ArrayBuffer', 'Blob', 'File')
}

/** A returned error is answered as a thrown one is. Only a 4xx `statusCode` in its type shows how. */
function problemsOf(source: Source, error: Type): ResponseFacts[] {
  const statuses = source.checker.getTypeOfPropertyOfType(error, 'statusCode')
  const isValidation = source.is(error.getSymbol(), 'framework', 'ValidationError')
  return (statuses ? source.alternativesOf(statuses) : []).flatMap((status) =>
    status.isNumberLiteralType() && status.value >= 400 && status.value < 500
      ? [{ status: status.value, body: 'problem', shape: undefined, ...(isValidation && { isValidation }) }]
      : [],
  )
}

function bodyShape(
  { types, isDeclared, writtenShape }: ResponseContext,
  type: Type,
  status: number | undefined,
): Shape | undefined {
  if (isDeclared(status)) return undefined
  const shape = definedPart(writtenShape?.(type) ?? types.ofInferred(type))
  return shape.kind === 'unknown' ? undefined : shape
}
