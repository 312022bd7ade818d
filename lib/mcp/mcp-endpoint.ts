import type { RouteOptions } from 'fastify'
import * as z from 'zod'
import { Context, EndpointGroup, FromBody, Post, Produces, Signal } from '../index.js'
import type { AuthorizeRule, EndpointsOptions, GroupOptions, HttpContext } from '../index.js'
import type { EndpointDefinition } from '../model/definition.js'
import { endpointOf, SET_UP, type SetUpContext } from '../model/set-up.js'
import { planCalls } from './call-tool.js'
import { challengeOf } from './challenges.js'
import { checkOrigin } from './check-origin.js'
import { keyHeadersOf } from './header-arguments.js'
import { planOutputCheck } from './output-check.js'
import { loadSdk, planProtocol, type Serve } from './protocol.js'
import { serveResourceMetadata, type ResourceMetadata } from './resource-metadata.js'
import { guardRoute } from './route-guard.js'
import type { RouteAnswer } from './tool-output.js'
import { toolsOf } from './tools.js'

/** The options of `mcpEndpoint`. A `prefix` replaces `/mcp`. */
export interface McpEndpointOptions extends GroupOptions {
  /** Who may list and call the tools. There is no default. Each tool's own rules apply as well. */
  readonly authorize: boolean | AuthorizeRule
  /** Tells clients where to get an OAuth token, and has them sign in or ask for a scope when a tool needs that. */
  readonly resourceMetadata?: ResourceMetadata
}

// One class may serve several apps, so what belongs to an app is kept in its route's `config`.
const SERVE = Symbol('fastify-endpoints.serve')

/** Room for the JSON-RPC message around a tool's body. */
const ENVELOPE_BYTES = 64 * 1024

/**
 * An endpoint at `POST /mcp` that offers the app's `@Tool` endpoints to MCP clients.
 *
 * @example app.register(endpointsPlugin, { dir: 'features', auth, endpoints: [mcpEndpoint({ authorize: true })] })
 */
export function mcpEndpoint(options: McpEndpointOptions): new () => object {
  const { resourceMetadata, ...group } = checked(options)

  @EndpointGroup({ prefix: '/mcp', hidden: true, ...group, envelope: false })
  class McpEndpoint {
    static [SET_UP] = (context: SetUpContext): Promise<void> => setUp(context, resourceMetadata)

    @Post('', { summary: 'List and call tools by the Model Context Protocol' })
    // The compiler never reads this class, so `enforceReturnTypes` asks it to declare its answer.
    @Produces(200)
    handle(
      @FromBody(z.unknown()) _message: unknown,
      @Context() { request }: HttpContext,
      @Signal() signal: AbortSignal,
    ): Promise<Response> {
      return (request.routeOptions.config as unknown as { [SERVE]: Serve })[SERVE](request, signal)
    }
  }
  return Object.defineProperty(McpEndpoint, 'name', { value: 'Mcp' })
}

async function setUp(context: SetUpContext, resourceMetadata: ResourceMetadata | undefined): Promise<void> {
  const { app, root, options, endpoint, allEndpoints } = context
  const { title = 'API', version = '0.0.0' } = (options.openapi || undefined)?.info ?? {}
  const described = allEndpoints()
  const keyHeaders = keyHeadersOf(options)
  const sdk = await loadSdk()
  const offer = {
    info: { name: title, version },
    tools: toolsOf(described, keyHeaders),
    callTool: planCalls(root, options.validationStatus ?? 400, planOutputCheck(sdk)),
    challengeOf:
      resourceMetadata &&
      ((answer: RouteAnswer, tool: EndpointDefinition) => challengeOf(answer, tool, endpoint, options.auth)),
  }
  const serve = planProtocol(sdk, offer)
  const onRequest = checkOrigin((options.antiforgery || undefined)?.trustedOrigins ?? [])
  const onSend = resourceMetadata ? [serveResourceMetadata(context, resourceMetadata)] : []
  const bodyLimits = [...offer.tools.values()].flatMap((tool) => tool.endpoint.routeOptions?.bodyLimit ?? [])

  // The plugin's filters run around each tool. Here too, one would wrap the protocol's answer or open a second transaction.
  Object.assign(endpoint, { filters: endpoint.filters.slice(sharedFilterCount(options)) })
  root.addHook('onRequest', guardRoute)
  app.addHook('onRoute', (route: RouteOptions) => {
    if (endpointOf(route.config) !== endpoint) return
    Object.assign(route.config!, { [SERVE]: serve })
    route.bodyLimit = Math.max(root.initialConfig.bodyLimit!, ...bodyLimits) + ENVELOPE_BYTES
    // The origin is checked before the user is.
    route.onRequest = [onRequest, route.onRequest ?? []].flat()
    route.onSend = [route.onSend ?? [], onSend].flat()
  })
  // Later registrations of the plugin may bring more tools.
  app.addHook('onReady', async () => {
    if (allEndpoints().length > described.length) offer.tools = toolsOf(allEndpoints(), keyHeaders)
  })
}

/** How many filters every endpoint of a registration starts with: the plugin's, then those of its `group`. */
function sharedFilterCount({ filters = [], group }: EndpointsOptions): number {
  let count = filters.length
  for (let link = group; link; link = link.parent) count += [link.filters ?? []].flat().length
  return count
}

function checked(options: McpEndpointOptions | undefined): McpEndpointOptions {
  if (options?.authorize == null) {
    throw new TypeError(
      'mcpEndpoint needs an explicit "authorize", since it tells its callers of every tool. ' +
        "Pass a rule such as { roles: ['staff'] }, true for anyone signed in, or false for no rule.",
    )
  }
  const { resource = 'https://any.example', authorization_servers: servers } = options.resourceMetadata ?? {}
  const isUrl = (url: unknown): boolean => typeof url === 'string' && URL.canParse(url)
  if (
    !options.resourceMetadata ||
    (isUrl(resource) && Array.isArray(servers) && servers.length > 0 && servers.every(isUrl))
  )
    return options
  throw new TypeError(
    'The "resourceMetadata" of mcpEndpoint needs "authorization_servers", a list of URLs. Its "resource", if given, is a whole URL too.',
  )
}
