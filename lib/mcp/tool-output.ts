import { STATUS_CODES, type IncomingHttpHeaders } from 'node:http'
import type { CallToolResult } from '@modelcontextprotocol/server'
import type { $ZodType } from 'zod/v4/core'
import type { EndpointDefinition } from '../model/definition.js'
import type { Problem } from '../model/problem.js'
import { isJsonType, isSuccess } from '../model/responses.js'
import { itemKindOf } from '../model/result-kinds.js'
import { answersOf, type Answer } from '../openapi/operations/answers.js'
import { anyOf, type JsonSchema } from '../schemas/describe/json-schema.js'
import { envelopedSchema } from '../schemas/enveloped.js'
import { standaloneSchema } from './standalone-schema.js'
import type { Refuse } from './tool-input.js'

/** What a route answered. */
export interface RouteAnswer {
  readonly status: number
  readonly headers: IncomingHttpHeaders
  readonly body: Buffer<ArrayBuffer>
}

const TEXT_TYPE = /^text\/|^application\/(?:[^;]+\+)?(?:json|xml|yaml)\s*(?:;|$)/i

/** Whether a body of this type is one piece of text. */
export function isWholeText(contentType: string): boolean {
  return TEXT_TYPE.test(contentType) && !itemKindOf(contentType)
}

/** The kind of content that a body of this type is, if it is an image or audio. */
export function mediaKindOf(contentType: string | undefined): 'image' | 'audio' | undefined {
  return (['image', 'audio'] as const).find((kind) => contentType?.toLowerCase().startsWith(`${kind}/`))
}

/** The types of image and audio that an endpoint declares. */
export function mediaTypesOf({ responses }: EndpointDefinition): string[] {
  return responses.flatMap(({ contentType }) => (mediaKindOf(contentType) ? contentType! : []))
}

/** The schema of a tool's result. Clients refuse a result that does not fit it, so every success must be held to one. */
export function outputSchemaOf(endpoint: EndpointDefinition, refuse: Refuse): JsonSchema | undefined {
  const successes = answersOf(endpoint).filter(({ status }) => status < 400)
  const isStream = successes.some(
    ({ contentType = '', isBytes }) =>
      itemKindOf(contentType) ?? (isBytes && !isWholeText(contentType) && !mediaKindOf(contentType)),
  )
  if (isStream)
    refuse(
      'it answers with a stream or a file',
      'Answer with JSON or text, declare an image or audio type in @Produces',
    )
  const schemas = successes.map((answer) => enforcedSchemaOf(answer, endpoint))
  if (!schemas.every((schema) => schema !== undefined) || endpoint.method === 'HEAD') return undefined
  return standaloneSchema('output', ({ describe }) => anyOf(schemas.map((schema) => describe(schema))))
}

function enforcedSchemaOf(
  { status, contentType, schema, answerer }: Answer,
  endpoint: EndpointDefinition,
): $ZodType | undefined {
  const { responses, enforcedResponses = responses } = answerer ?? endpoint
  const { envelope } = endpoint
  if (!schema || !contentType || !isJsonType(contentType)) return undefined
  const enforced = enforcedResponses.find((each) => each.status === status && isJsonType(each.contentType))
  return envelope && isSuccess(status) ? envelopedSchema(envelope, enforced?.schema) : enforced?.schema
}

/** A route's answer as a tool's result. */
export function resultOf(answer: RouteAnswer): CallToolResult {
  const { status, headers, body } = answer
  const content = [contentOf(answer)]
  if (status >= 400) return { content, isError: true }
  const contentType = headers['content-type']
  const isJson = body.length > 0 && contentType !== undefined && isJsonType(contentType)
  return isJson
    ? { content, structuredContent: JSON.parse(new TextDecoder().decode(body)) as unknown }
    : { content }
}

function contentOf({ status, headers, body }: RouteAnswer): CallToolResult['content'][number] {
  const { 'content-type': contentType, location } = headers
  const statusLine = `${status} ${STATUS_CODES[status] ?? ''}`.trim()
  if (body.length === 0)
    return {
      type: 'text',
      text: location === undefined ? statusLine : `${statusLine}\nLocation: ${location}`,
    }
  const kind = mediaKindOf(contentType)
  if (!kind) return { type: 'text', text: new TextDecoder().decode(body) }
  return {
    type: kind,
    data: body.toString('base64'),
    mimeType: contentType!.split(';')[0]!.trim().toLowerCase(),
  }
}

/** A tool error for a call that the route did not answer itself. */
export function errorResultOf(problem: Problem): CallToolResult {
  return { content: [{ type: 'text', text: JSON.stringify(problem) }], isError: true }
}
