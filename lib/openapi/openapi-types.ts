// The parts of an OpenAPI document that are read or written here.
import type { JsonSchema } from '../schemas/describe/json-schema.js'

export interface Parameter {
  readonly name: string
  readonly in: 'path' | 'query' | 'header' | 'cookie'
  readonly required: boolean
  readonly description?: string | undefined
  readonly deprecated?: boolean | undefined
  readonly style?: string | undefined
  readonly explode?: boolean | undefined
  /** A parameter has a `schema`, or a `content` if it is sent as JSON. */
  readonly schema?: JsonSchema | undefined
  readonly content?: Content | undefined
  /** The value is the rest of the path, for which OpenAPI has no word. */
  readonly 'x-catch-all'?: boolean
}

export interface Media {
  readonly schema?: JsonSchema | undefined
  readonly example?: unknown
  readonly encoding?: Readonly<Record<string, object>> | undefined
}

/** Bodies by content type. */
export type Content = Readonly<Record<string, Media>>

export interface RequestBody {
  readonly required: boolean
  readonly content: Content
}

export interface Header {
  readonly description?: string | undefined
  readonly required?: boolean | undefined
  readonly schema: JsonSchema
}

export interface Response {
  readonly description: string
  readonly headers?: Readonly<Record<string, Header>> | undefined
  readonly content?: Content | undefined
}

/** Responses by status, range or `default`. */
export type Responses = Readonly<Record<string, Response>>

/** Ways to sign in, any one of which will do. An empty one stands for not signing in. */
export type Security = readonly Readonly<Record<string, readonly string[]>>[]

export interface Server {
  readonly url: string
  readonly variables?: Readonly<Record<string, { readonly default: string }>>
}

export interface Operation {
  operationId?: string | undefined
  summary?: string | undefined
  description?: string | undefined
  tags?: readonly string[] | undefined
  deprecated?: boolean | undefined
  servers?: readonly Server[] | undefined
  security?: Security | undefined
  parameters?: readonly Parameter[] | undefined
  requestBody?: RequestBody | undefined
  responses: Responses
  /** The paths of its routes, where they name their values otherwise than the documented path does. */
  'x-declared-paths'?: readonly string[]
  [extension: `x-${string}`]: unknown
}

/** The verbs that OpenAPI has a place for, in the order they are listed. */
export const VERBS = ['get', 'post', 'put', 'patch', 'delete', 'head', 'options', 'trace'] as const

export type Verb = (typeof VERBS)[number]

export type PathItem = { [Key in Verb]?: Operation }

export type Paths = Readonly<Record<string, PathItem>>

export interface OpenApiDocument {
  openapi: string
  servers?: readonly Server[]
  info?: { readonly title?: string; readonly version?: string }
  security?: Security
  paths?: Paths
  components?: {
    schemas?: Record<string, JsonSchema>
    responses?: Record<string, Response>
    securitySchemes?: Record<string, object>
  }
  [field: string]: unknown
}
