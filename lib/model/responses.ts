import type { CompiledResponse } from './compiled.js'
import type { ResponseDefinition } from './definition.js'

/** Whether a status is a 2xx. */
export function isSuccess(status: number): boolean {
  return status >= 200 && status < 300
}

/** Whether a status is one of `Results.created`, `accepted` and `redirect`. */
export function mayHaveLocation(status: number): boolean {
  return [201, 202, 301, 302, 303, 307, 308].includes(status)
}

/** Whether a declared content type, or the lack of one, means JSON. */
export function isJsonType(contentType: string | undefined): boolean {
  return contentType === undefined || /^application\/(?:[^;]+\+)?json\s*(?:;|$)/i.test(contentType)
}

/** A content type in lower case, less its parameters. A response that declares none is JSON. */
export function mediaTypeOf(contentType = 'application/json'): string {
  return contentType.split(';')[0]!.trim().toLowerCase()
}

/** A content type that says UTF-8, unless it names a charset already. */
export function withCharset(contentType: string): string {
  return /;\s*charset=/i.test(contentType) ? contentType : `${contentType}; charset=utf-8`
}

/** The status of a plain return value: the lowest declared 2xx, else 200. */
export function valueStatus(responses: readonly ResponseDefinition[]): number {
  return responses.find(({ status }) => isSuccess(status))?.status ?? 200
}

/** The status of a returned `undefined`: the lowest declared 2xx with no body, else 204. */
export function emptyStatus(responses: readonly ResponseDefinition[]): number {
  return (
    responses.find(({ status, schema, contentType }) => isSuccess(status) && !schema && !contentType)
      ?.status ?? 204
  )
}

/** Whether one response replaces another: both have one status, and one content type or any two of JSON's. */
export function isSameAnswer(a: ResponseDefinition, b: ResponseDefinition): boolean {
  if (a.status !== b.status) return false
  return a.contentType === b.contentType || (isJsonType(a.contentType) && isJsonType(b.contentType))
}

/** The status that a returned value or result is answered with. */
export function statusOf(
  { status, body }: CompiledResponse,
  declared: readonly ResponseDefinition[],
): number {
  return status ?? (body === 'none' ? emptyStatus(declared) : valueStatus(declared))
}

/** A `@Produces(200)` or `@Produces(201)` with no schema allows any body. For any other 2xx it allows none. */
export function isEmptyAnswer({ status, schema, contentType, isReturnType }: ResponseDefinition): boolean {
  return status > 201 && isSuccess(status) && !schema && !contentType && !isReturnType
}
