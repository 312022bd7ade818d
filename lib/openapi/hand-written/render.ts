import fastifySwagger, { type FastifyDynamicSwaggerOptions } from '@fastify/swagger'
import type { FastifyInstance, RouteOptions } from 'fastify'
import { relyOn } from '../../diagnostics/changed-dependency.js'
import type { OpenApiDocument } from '../openapi-types.js'
import { inJsonSchema } from './zod-route-schema.js'

/** Routes that were not made from endpoint classes, with the schemas from `addSchema` that they may refer to. */
export interface HandWritten {
  readonly routes: readonly RouteOptions[]
  readonly sharedSchemas: Readonly<Record<string, unknown>>
}

/** What `app.swagger` is. */
export type Render = (options?: { yaml?: boolean }) => unknown

/** A document with these fields, in which @fastify/swagger has described the routes. `taken` are components' names. */
export function renderRoutes(
  fields: OpenApiDocument,
  handWritten: HandWritten,
  taken = Object.keys(fields.components?.schemas ?? {}),
): OpenApiDocument {
  const { sharedSchemas } = handWritten
  const hasSchemas = Object.keys({ ...fields.components?.schemas, ...sharedSchemas }).length > 0
  // With nothing to describe, its dependencies need not be loaded.
  if (handWritten.routes.length === 0 && !hasSchemas) return structuredClone(fields)
  const { routes, schemas } = inJsonSchema(handWritten.routes, fields.openapi, [
    ...taken,
    ...Object.keys(sharedSchemas),
  ])
  const render = swaggerFor(
    { routes, sharedSchemas },
    {
      openapi: structuredClone(fields) as FastifyDynamicSwaggerOptions['openapi'],
      stripBasePath: false,
      // It would keep the `?` of an optional value as part of the path.
      transform: ({ schema, url }) => ({ schema, url: url.replace(/\?$/, '') }),
      refResolver: {
        buildLocalReference: ({ $id }, _base, _fragment, index) =>
          typeof $id === 'string' && /^[\w.-]+$/.test($id) ? $id : `def-${index}`,
      },
    },
  )
  const rendered = render() as OpenApiDocument
  Object.assign(rendered.components!.schemas!, schemas)
  // It drops the fields that it does not know.
  return { ...fields, ...rendered }
}

/** A document as YAML. */
export function renderYaml(document: OpenApiDocument): string {
  const options = { openapi: {}, transformObject: () => document as object }
  return swaggerFor({ routes: [], sharedSchemas: {} }, options)({ yaml: true }) as string
}

/**
 * Runs @fastify/swagger over routes that were gathered earlier. Registered on the app, it would load its
 * dependencies at every start, see only one scope's routes, and take the name that the app's own may need.
 */
function swaggerFor({ routes, sharedSchemas }: HandWritten, options: FastifyDynamicSwaggerOptions): Render {
  const hooks = new Map<string, (argument: unknown) => void>()
  let render!: Render
  const host = {
    addHook: (name: string, hook: (argument: unknown) => void) => hooks.set(name, hook),
    decorate: (_name: string, decorator: Render) => (render = decorator),
    getSchemas: () => sharedSchemas,
  }
  const done = (): void => {}
  relyOn('The installed @fastify/swagger', 'runs apart from an app', () => {
    fastifySwagger(host as unknown as FastifyInstance, options, done)
    for (const route of routes) hooks.get('onRoute')!(route)
    hooks.get('onReady')!(done)
    return render
  })
  return render
}
