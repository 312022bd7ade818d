// With `enforceReturnTypes`, a written return type becomes the same definitions that `@Produces` gives.
import * as z from 'zod'
import { ANY_STATUS, type CompiledResponse } from '../../model/compiled.js'
import type { ResponseDefinition } from '../../model/definition.js'
import { STATUS_CODES } from '../../model/node-http.js'
import { isEmptyAnswer, isJsonType, isSameAnswer, isSuccess, statusOf } from '../../model/responses.js'
import { itemKindOf, resultKinds, type ResponseKind } from '../../model/result-kinds.js'

/** The kinds of body that a schema is applied to. JSON is first, since the first of a status is taken for its JSON. */
const CHECKED_KINDS: readonly ResponseKind[] = ['json', 'text', 'events', 'lines']

/** Whether `@Produces` leaves the body at a status to the return type. */
export function isOpenStatus(declared: readonly ResponseDefinition[], status: number): boolean {
  return !declared.some(
    (response) => response.status === status && (response.schema || isEmptyAnswer(response)),
  )
}

/** Whether `@Produces` refuses JSON at a status, as it does at any other 2xx once one has a schema. */
export function isRefusedStatus(declared: readonly ResponseDefinition[], status: number): boolean {
  return (
    isSuccess(status) &&
    declared.every((response) => response.status !== status) &&
    declared.some((response) => response.schema && isSuccess(response.status))
  )
}

/** The declared responses, completed by a written return type. */
export function enforcedResponses(
  declared: readonly ResponseDefinition[],
  returns: readonly CompiledResponse[],
): readonly ResponseDefinition[] {
  const added = [...byStatus(declared, returns)].flatMap(([status, returned]) =>
    isOpenStatus(declared, status) ? responsesAt(status, returned, declared) : [],
  )
  if (added.every(({ schema }) => !schema)) return declared
  return [...added, ...declared.filter((response) => !added.some((each) => isSameAnswer(each, response)))]
}

function byStatus(
  declared: readonly ResponseDefinition[],
  returns: readonly CompiledResponse[],
): Map<number, CompiledResponse[]> {
  const statuses = new Map<number, CompiledResponse[]>()
  for (const returned of returns.filter(({ status }) => status !== ANY_STATUS)) {
    const status = statusOf(returned, declared)
    statuses.set(status, [...(statuses.get(status) ?? []), returned])
  }
  const anywhere = returns.filter(({ status }) => status === ANY_STATUS)
  if (anywhere.length === 0) return statuses
  // With no schema, such a result only keeps the other 2xx from being refused.
  const described = anywhere.filter(({ schema }) => schema)
  for (const status of Object.keys(STATUS_CODES).map(Number)) {
    const named = statuses.get(status)
    if (named) named.push(...described)
    else if (isSuccess(status) || (status > 200 && described.length > 0)) statuses.set(status, anywhere)
  }
  return statuses
}

function responsesAt(
  status: number,
  returned: readonly CompiledResponse[],
  declared: readonly ResponseDefinition[],
): ResponseDefinition[] {
  const contentTypes = declared.flatMap((each) => (each.status === status && each.contentType) || [])
  const mayBeEmpty = returned.some(({ body }) => body === 'none')
  return CHECKED_KINDS.flatMap((kind) => {
    const schemas = returned
      .filter(({ body }) => body === kind)
      .map((each) => each.enforcedSchema ?? each.schema)
    const schema = schemas.every((each) => each !== undefined) ? anyOf(schemas) : undefined
    if (schemas.length === 0 || (!schema && isRefusedStatus(declared, status))) return []
    return {
      status,
      schema: schema && mayBeEmpty && kind === 'json' ? z.optional(schema) : schema,
      contentType: contentTypeOf(kind, contentTypes, returned),
      isReturnType: true,
    }
  })
}

function anyOf(schemas: readonly z.core.$ZodType[]): z.core.$ZodType | undefined {
  return schemas.length > 1 ? z.union(schemas) : schemas[0]
}

/** A `@Produces` with no schema may still give the content type. */
function contentTypeOf(
  kind: ResponseKind,
  declared: readonly string[],
  returned: readonly CompiledResponse[],
): string | undefined {
  if (resultKinds[kind].schemaOf === 'item')
    return declared.find((type) => itemKindOf(type) === kind) ?? resultKinds[kind].contentType
  const json = declared.find(isJsonType)
  if (kind === 'json') return json
  const hasJson = returned.some(({ body }) => body === 'json')
  return declared.find((type) => !isJsonType(type) && !itemKindOf(type)) ?? (hasJson ? undefined : json)
}
