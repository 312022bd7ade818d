import * as z from 'zod'
import { Context, EndpointGroup, FromQuery, FromServices, Get, Produces, RouteTable } from '../index.js'
import type { AuthorizationRule, GroupOptions, HttpContext, RouteInfo } from '../index.js'

/** The options of `systemEndpoints`. A `prefix` replaces the default one. */
export interface SystemEndpointsOptions extends GroupOptions {
  /** Starts each operation's name. */
  readonly name?: string
}

const Echo = z.object({ message: z.string() })

const Info = z.object({
  versions: z.object({ node: z.string(), fastify: z.string() }),
  uptimeSeconds: z.number(),
  memory: z
    .object({ rss: z.int(), heapUsed: z.int(), heapTotal: z.int(), external: z.int() })
    .describe('In bytes.'),
})

const Names = z.array(z.string()).readonly().optional()

const Rule: z.ZodType<AuthorizationRule> = z
  .object({
    roles: Names,
    policy: z.string().optional(),
    scopes: Names,
    schemes: Names,
    anyOf: z
      .array(z.lazy(() => Rule))
      .readonly()
      .optional(),
  })
  .meta({ id: 'SystemAuthorizationRule' })

const Routes = z
  .array(
    z.object({
      method: z.string(),
      path: z.string(),
      name: z.string(),
      tags: z.array(z.string()).readonly(),
      hidden: z.boolean(),
      authorization: z
        .array(Rule)
        .readonly()
        .describe('The rules that must all pass. An empty rule asks for a signed-in user.'),
      parameters: z.array(z.object({ from: z.string(), name: z.string().optional() })).readonly(),
    }),
  )
  .readonly()

/**
 * Endpoints under `/api/system` that echo a message, describe the process and list the routes. They need a
 * signed-in user unless `authorize` says otherwise.
 *
 * @example app.register(endpointsPlugin, { dir: 'features', endpoints: systemEndpoints(), auth })
 */
export function systemEndpoints({
  name = 'System',
  ...group
}: SystemEndpointsOptions = {}): (new () => object)[] {
  @EndpointGroup({ prefix: '/api/system', tags: ['System'], authorize: true, envelope: false, ...group })
  class SystemEndpoints {
    @Get('/echo', { summary: 'Answer with the given message' })
    @Produces(200, Echo)
    echo(@FromQuery('message', z.string().default('pong')) message: string): z.infer<typeof Echo> {
      return { message }
    }

    @Get('/info', { summary: 'Show versions, uptime and memory use' })
    @Produces(200, Info)
    info(@Context() { request }: HttpContext): z.infer<typeof Info> {
      return {
        versions: { node: process.versions.node, fastify: request.server.version },
        uptimeSeconds: process.uptime(),
        memory: process.memoryUsage(),
      }
    }

    @Get('/endpoints', { summary: 'List the routes' })
    @Produces(200, Routes)
    endpoints(@FromServices(RouteTable) table: RouteTable): readonly RouteInfo[] {
      return table.routes
    }
  }
  // Operations are named after their class, and only such default names are made distinct when they collide.
  return [Object.defineProperty(SystemEndpoints, 'name', { value: name })]
}
