import { ANY_STATUS, type CompiledResponse } from '../../model/compiled.js'
import type { InferredResponse, ResponseDefinition } from '../../model/definition.js'
import { isHeaderName } from '../../model/http-result.js'
import { isJsonType, isSameAnswer, mediaTypeOf, statusOf } from '../../model/responses.js'
import { resultKinds } from '../../model/result-kinds.js'
import { argumentsOf, type Annotations } from '../../reflection/lineage.js'
import type { Subject } from '../../reflection/subject.js'
import { isSchema } from '../../schemas/is-schema.js'

const DETAILS = ['description', 'contentType', 'headers', 'example'] as const

/** The `@Produces` in force, by ascending status. For one status and content type, the innermost level wins. */
export function declaredResponses(levels: readonly Annotations[], subject: Subject): ResponseDefinition[] {
  let responses: ResponseDefinition[] = []
  for (const level of levels) {
    const own: ResponseDefinition[] = []
    for (const args of argumentsOf([level], 'Produces')) {
      const response = responseOf(args, subject)
      if (response && canStandBeside(response, own, subject)) own.push(response)
    }
    if (own.length === 0) continue
    responses = [...responses.filter((outer) => !own.some((inner) => isSameAnswer(inner, outer))), ...own]
  }
  return responses.sort((a, b) => a.status - b.status)
}

/** Reports a `@Produces` that conflicts with another on the same method or class. */
function canStandBeside(
  response: ResponseDefinition,
  others: readonly ResponseDefinition[],
  subject: Subject,
): boolean {
  const { status, schema, contentType } = response
  const rivals = others.filter((other) => isSameAnswer(other, response))
  if (rivals.some((other) => mediaTypeOf(other.contentType) === mediaTypeOf(contentType))) {
    const fix = 'Keep one, with z.union, or give each a media type of its own.'
    subject.report('invalidDeclaration', `it has two @Produces(${status}).`, fix)
    return false
  }
  // Otherwise a content type alone would lift the trimming.
  if (rivals.some((other) => !other.schema !== !schema)) {
    const problem = `only some of its JSON @Produces(${status}) have a schema.`
    subject.report('invalidDeclaration', problem, 'Give each one a schema. z.unknown() allows any body.')
    return false
  }
  return true
}

/** What the return type says, with the statuses that plain values will get. */
export function inferredResponses(
  returns: readonly CompiledResponse[],
  declared: readonly ResponseDefinition[],
): InferredResponse[] {
  return returns
    .filter(({ status }) => status !== ANY_STATUS)
    .map((returned) => ({
      kind: returned.body,
      status: statusOf(returned, declared),
      contentType: resultKinds[returned.body].contentType,
      schema: returned.schema,
      hasLocation: returned.hasLocation,
      isFile: returned.isFile,
      isStream: returned.isStream,
      isValidation: returned.isValidation,
    }))
}

function responseOf(args: readonly unknown[], subject: Subject): ResponseDefinition | undefined {
  const [status, second, third] = args
  if (typeof status !== 'number' || !Number.isInteger(status) || status < 200 || status > 599) {
    return subject.reject('the status of @Produces', status, 'a status from 200 to 599')
  }
  const schema = isSchema(second) ? second : undefined
  const details = (schema || second === undefined ? third : second) ?? {}
  if (!isDetails(details)) {
    const expected = `a zod 4 schema, or { ${DETAILS.join(', ')} }`
    return subject.reject(`@Produces(${status})`, details, expected)
  }
  if (details.headers !== undefined && !isHeaderSchemas(details.headers)) {
    const expected = "a zod 4 schema for each header name, as in { 'x-total': z.int() }"
    return subject.reject(`the headers of @Produces(${status})`, details.headers, expected)
  }
  // Where a missing schema would let any JSON out, `undefined` is taken for a circular import.
  const wouldAllowAnyJson = status <= 201 && isJsonType(details.contentType)
  if (args.length > 1 && second === undefined && (args.length === 2 || wouldAllowAnyJson)) {
    const expected = `a zod schema, or leave it out as in @Produces(${status}, { description })`
    return subject.reject(`the schema of @Produces(${status})`, second, expected)
  }
  if (schema && (status === 204 || status === 304)) {
    return subject.report(
      'invalidDeclaration',
      `a ${status} has no body.`,
      'Remove the schema from its @Produces.',
    )
  }
  return { status, schema, ...details }
}

function isDetails(value: unknown): value is Pick<ResponseDefinition, (typeof DETAILS)[number]> {
  if (typeof value !== 'object' || value === null) return false
  return Object.keys(value).every((key) => DETAILS.some((known) => known === key))
}

function isHeaderSchemas(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return false
  return Object.entries(value).every(([name, schema]) => isHeaderName(name) && isSchema(schema))
}
