import type { TypeNode } from 'typescript/ast'
import type { Type } from 'typescript/sync'
import { isItemKind } from '../../model/result-kinds.js'
import type { Origin, Source } from '../source/source.js'
import {
  boundIn,
  boundTo,
  referredName,
  scopeFor,
  typeArgumentsOf,
  unaliased,
  type Scope,
  type Written,
} from '../types/scope.js'
import { definedPart, unionOf, type Shape } from '../types/shape.js'
import type { ResponseFacts } from './facts.js'
import { findLostRules } from './lost-rules.js'
import { bodyKindOf, holdsResults, itemDataOf, resultTypeOf } from './response-bodies.js'
import { withCaveats, withUnwrittenAny } from './response-caveats.js'
import { responsesOfType, type ResponseContext } from './type-responses.js'

/** What a handler's return type says of its answers: one entry for each status and kind of body. */
export function readResponses(
  context: ResponseContext,
  returned: Type,
  annotation: TypeNode | undefined,
  scope: Scope,
): ResponseFacts[] {
  const { source, types } = context
  const answers = annotation ? writtenAnswers(source, { node: annotation, scope }) : []
  // Only the syntax shows schemas and the rules on aliases, but only the checker works out every generic type.
  const isGeneric = answers.some((answer) => boundIn(source, answer.node, answer.scope).length > 0)
  const responses =
    annotation && (!isGeneric || types.written.involvesSchema(annotation, scope))
      ? answers.flatMap((answer) => writtenResponses(context, answer))
      : responsesOfType(context, source.awaitedTypes.of(returned) ?? returned)
  const merged = new Map<string, ResponseFacts>()
  for (const response of responses) {
    const key = `${response.status} ${response.body} ${response.isValidation}`
    const earlier = merged.get(key)
    // If one option allows any body, the other options add nothing.
    const shape = earlier
      ? earlier.shape && response.shape && unionOf([earlier.shape, response.shape])
      : response.shape
    const lostRules = [earlier, response].flatMap((each) => each?.lostRules ?? [])
    const caveats = [earlier, response].flatMap((each) => each?.caveats ?? [])
    merged.set(key, { ...earlier, ...response, shape, lostRules, caveats })
  }
  return [...merged.values()]
    .map((response) => ({
      ...response,
      shape: response.shape && types.withWholeObject(response.shape, undefined),
    }))
    .map((response) => withCaveats(context, response))
    .sort((a, b) => (a.status ?? 0) - (b.status ?? 0))
}

/** Whether a return type has no JSON among its answers. `any` has no answers of its own, yet allows them all. */
export function allowsNoJson(source: Source, returned: Type, responses: readonly ResponseFacts[]): boolean {
  const { Any, Unknown } = source.api.TypeFlags
  const { flags } = source.awaitedTypes.of(returned) ?? returned
  return !(flags & (Any | Unknown)) && responses.every(({ body }) => body !== 'json')
}

/** Opens `Promise`, and each union of several kinds of answer. A union of data stays whole, and so keeps its name. */
function writtenAnswers(source: Source, start: Written): Written[] {
  const bound = boundTo(source, start.node, start.scope)
  if (bound) return writtenAnswers(source, bound)
  const written = unaliased(source, start)
  const { node, scope } = written
  const [promised] = argumentsIf(source, written, 'platform', 'Promise', 'PromiseLike')
  if (promised) return writtenAnswers(source, promised)
  if (!source.ast.isUnionTypeNode(node)) return [start]
  const options = [...node.types].flatMap((option) => writtenAnswers(source, { node: option, scope }))
  const types = source.types.ofAll(options.map((option) => option.node))
  const kinds = new Set(
    types.flatMap((type) => source.alternativesOf(type)).map((type) => bodyKindOf(source, type)),
  )
  kinds.delete('none')
  const isData = kinds.size < 2 && !types.some((type) => holdsResults(source, type))
  const isPromised = [...node.types].some(
    (option) => source.awaitedTypes.of(source.types.of(option)) !== source.types.of(option),
  )
  return isData && !isPromised ? [start] : options
}

/** The answers of one written type, whose body keeps the very schemas and rules that it names. */
function writtenResponses(context: ResponseContext, answer: Written): ResponseFacts[] {
  const { source, types } = context
  const written = source.types.of(answer.node)
  const type = source.awaitedTypes.of(written) ?? written
  const body = type === written ? writtenBody(source, answer, type) : undefined
  if (!body) return withUnwrittenAny(context, responsesOfType(context, type), answer)
  const isGeneric = boundIn(source, answer.node, answer.scope).length > 0
  const hasSchema = types.written.involvesSchema(body.node, body.scope)
  const read = (): Shape =>
    isGeneric
      ? types.ofSyntax(body.node, body.scope)
      : types.ofAnnotation(body.node, body.scope, () => body.type)
  // Only a schema or a type parameter may need the bare type to fall back on. Any other body is read once.
  const writtenShape = (sent: Type): Shape | undefined =>
    sent === body.type && !isGeneric && !hasSchema ? read() : undefined
  const responses = withUnwrittenAny(context, responsesOfType({ ...context, writtenShape }, type), body)
  const kinds = new Set(responses.map((response) => response.body).filter((kind) => kind !== 'none'))
  return responses.map((response) => {
    const { status, body: kind } = response
    const isDescribed =
      kind === 'json' || isItemKind(kind) || (kind === 'text' && response.shape !== undefined)
    if (!isDescribed || context.isDeclared(status)) return response
    // One schema may allow both text and JSON, and its rules are worth keeping for the JSON.
    if (kinds.size > 1 && !(kind === 'json' && hasSchema)) return response
    const shape = definedPart(read())
    const lostRules = findLostRules(context, shape)
    // In a generic base class the checker's shape is that of an open type parameter.
    const isRead = shape.kind === 'refused' ? isGeneric && !shape.isGeneric : shape.kind !== 'unknown'
    return { ...response, shape: isRead ? shape : response.shape, lostRules }
  })
}

/** The part of a written answer that is sent: itself, a result's body, one line, or one event's data. */
function writtenBody(source: Source, answer: Written, type: Type): (Written & { type: Type }) | undefined {
  const result = resultTypeOf(source, type)
  if (!result) return holdsResults(source, type) ? undefined : { ...answer, type }
  const [, body] = argumentsIf(source, pastResultsAlias(source, answer), 'framework', 'HttpResult')
  if (!body || !isItemKind(result.kind)) return body && { ...body, type: result.body }
  const [item] = argumentsIf(source, body, 'platform', 'AsyncIterable')
  const [data] =
    item && result.kind === 'events' ? argumentsIf(source, item, 'framework', 'ServerSentEvent') : [item]
  return data && { ...data, type: itemDataOf(source, result.kind, result.body)! }
}

/** `Results.Created<User>` as the `HttpResult` that it stands for. */
function pastResultsAlias(source: Source, start: Written): Written {
  const written = unaliased(source, start)
  const name = referredName(source, written.node)
  const [alias] = source.declarationsOf(
    name && source.symbolAt(name),
    source.ast.SyntaxKind.TypeAliasDeclaration,
  )
  return alias && source.ast.isTypeAliasDeclaration(alias)
    ? { node: alias.type, scope: scopeFor(alias, typeArgumentsOf(written)) }
    : written
}

/** The type arguments of a reference, if it is to one of these types. */
function argumentsIf(source: Source, start: Written, origin: Origin, ...names: string[]): Written[] {
  const written = unaliased(source, start)
  const name = referredName(source, written.node)
  return name && source.is(source.symbolAt(name), origin, ...names) ? typeArgumentsOf(written) : []
}
