// GitHub's own OpenAPI description of its REST API. It gives the routes; the types come from @octokit/openapi-types.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { PEERS } from '../contenders.js'

/** Where the @octokit packages are installed. */
export const OCTOKIT = join(PEERS, 'node_modules/@octokit')

export interface Parameter {
  readonly name: string
  readonly in: 'path' | 'query'
  readonly required?: boolean
  /** Set on a route value that may hold slashes. */
  readonly 'x-multi-segment'?: boolean
}

/** A request body or a response, by media type. */
export interface Payload {
  readonly required?: boolean
  readonly content?: Readonly<Record<string, { readonly examples?: Record<string, { value: unknown }> }>>
}

export interface Operation {
  readonly method: string
  readonly path: string
  readonly operationId: string
  readonly summary: string
  readonly description?: string
  readonly deprecated?: boolean
  readonly tags: readonly [string]
  readonly parameters?: readonly Parameter[]
  readonly requestBody?: Payload
  readonly responses: Readonly<Record<string, Payload>>
}

interface Description {
  readonly paths: Record<string, Record<string, Operation>>
  readonly components: Record<string, Record<string, unknown>>
}

/** Every operation, with the references to parameters, responses and examples replaced by what they name. */
export function readOperations(): Operation[] {
  const file = join(OCTOKIT, 'openapi/generated/api.github.com.json')
  const { paths, components } = JSON.parse(readFileSync(file, 'utf8')) as Description
  const inline = (key: string, value: { $ref?: string } | null): unknown => {
    if (key === 'schema') return undefined
    const [, section, name] = /^#\/components\/(\w+)\/(.+)/.exec(value?.$ref ?? '') ?? []
    return section ? components[section]![name!] : value
  }
  return Object.entries(JSON.parse(JSON.stringify(paths, inline)) as Description['paths']).flatMap(
    ([path, byMethod]) =>
      Object.entries(byMethod).map(([method, operation]) => ({ ...operation, method, path })),
  )
}
