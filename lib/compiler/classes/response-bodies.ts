import type { Type } from 'typescript/sync'
import type { ResponseKind, ResultKind } from '../../model/result-kinds.js'
import type { Source } from '../source/source.js'
import { isError } from '../types/checked-errors.js'

/** The type arguments of an `HttpResult`. */
export interface ResultType {
  /** `undefined` stands for a status that may be any number. */
  readonly statuses: readonly (number | undefined)[]
  readonly body: Type
  /** Absent where the type allows several kinds. */
  readonly kind: ResultKind | undefined
}

/** What a type says of a result, or `undefined` if it is not the type of one. */
export function resultTypeOf(source: Source, type: Type): ResultType | undefined {
  if (!type.isTypeReference() || !source.is(type.getSymbol(), 'framework', 'HttpResult')) return undefined
  const [statuses, body, kind] = source.typeArguments.of(type) as [Type, Type, Type]
  return {
    statuses: source
      .alternativesOf(statuses)
      .map((each) => (each.isNumberLiteralType() ? each.value : undefined)),
    body,
    kind: kind.isStringLiteralType() ? (kind.value as ResultKind) : undefined,
  }
}

/** Whether a type is a result's, or a union with one. */
export function holdsResults(source: Source, type: Type): boolean {
  return source
    .alternativesOf(type)
    .some((option) => source.is(option.getSymbol(), 'framework', 'HttpResult'))
}

/** The type of one line, or of one event's data, in the `AsyncIterable` of a result. */
export function itemDataOf(source: Source, kind: ResultKind, items: Type): Type | undefined {
  const [item] = items.isTypeReference() ? source.typeArguments.of(items) : []
  return item && kind === 'events' ? source.checker.getTypeOfPropertyOfType(item, 'data') : item
}

/** How a plain value of a type is sent; `undefined` where the handler answers by itself, or never returns. */
export function bodyKindOf(source: Source, type: Type): ResponseKind | undefined {
  const { TypeFlags } = source.api
  if (type.flags & (TypeFlags.Undefined | TypeFlags.Void)) return 'none'
  if (type.flags & TypeFlags.Never) return undefined
  if (type.flags & TypeFlags.StringLike) return 'text'
  if (type.isIntersectionType() && type.getTypes().some(({ flags }) => flags & TypeFlags.StringLike))
    return 'text'
  if (!type.isTypeReference() && !type.isClassOrInterface()) return 'json'
  const symbol = type.getSymbol()
  if (source.is(symbol, 'fastify', 'FastifyReply') || source.is(symbol, 'platform', 'Response'))
    return undefined
  if (source.is(symbol, 'platform', 'Array', 'ReadonlyArray', 'Date')) return 'json'
  if (isError(source, type)) return 'problem'
  const isBytes = source.is(
    symbol,
    'platform',
    'Buffer',
    'Uint8Array',
    'ArrayBuffer',
    'Blob',
    'File',
    'ReadableStream',
  )
  return isBytes || type.getProperties().some(({ escapedName }) => escapedName.startsWith('__@asyncIterator'))
    ? 'content'
    : 'json'
}

/** Whether a stream's type says that its items are neither text nor bytes. */
export function isObjectStream(source: Source, type: Type): boolean {
  const method = type.getProperties().find(({ escapedName }) => escapedName.startsWith('__@asyncIterator'))
  const iterator = method && source.symbolTypes.of(method).getCallSignatures()[0]?.getReturnType()
  const [item] = iterator?.isTypeReference() ? source.typeArguments.of(iterator) : []
  const { Any, Unknown } = source.api.TypeFlags
  if (!item || item.flags & (Any | Unknown)) return false
  return source.alternativesOf(item).some((option) => bodyKindOf(source, option) === 'json')
}
