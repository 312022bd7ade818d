// Runs the SDK's server. It is stateless: each request gets a server of its own.
import { setImmediate } from 'node:timers/promises'
import type * as Sdk from '@modelcontextprotocol/server'
import type { FastifyRequest } from 'fastify'
import { diagnostic } from '../diagnostics/diagnostic.js'
import { MappingError } from '../diagnostics/mapping-error.js'
import type { EndpointDefinition } from '../model/definition.js'
import { acceptedAnswerTypes } from './accept.js'
import type { CallTool } from './call-tool.js'
import { RunningCalls } from './running-calls.js'
import type { RouteAnswer } from './tool-output.js'
import type { EndpointTool } from './tools.js'

/** Answers one request to `mcpEndpoint`. The signal aborts when its client leaves. */
export type Serve = (request: FastifyRequest, signal: AbortSignal) => Promise<Response>

/** What is served. */
export interface Offer {
  readonly info: Sdk.Implementation
  readonly tools: ReadonlyMap<string, EndpointTool>
  readonly callTool: CallTool
  /** Gives the HTTP answer that stands in for a tool's result, where the client has to sign in first. */
  readonly challengeOf?: (answer: RouteAnswer, tool: EndpointDefinition) => Response | undefined
}

/** One request to `mcpEndpoint`. */
interface Exchange {
  readonly caller: FastifyRequest
  readonly hasLeft: AbortSignal
  /** The calls that it started. Only a batch has more than one. */
  readonly calls: Promise<unknown>[]
  challenge?: Response | undefined
}

/** Imports the SDK, or says what to install. */
export async function loadSdk(): Promise<typeof Sdk> {
  try {
    return await import('@modelcontextprotocol/server')
  } catch (cause) {
    const problem = 'mcpEndpoint needs the package @modelcontextprotocol/server, which cannot be loaded.'
    const fix = 'Run `npm install @modelcontextprotocol/server`.'
    throw new MappingError([diagnostic('importFailed', problem, fix, { cause })])
  }
}

/** Speaks MCP, in the revision that each client asks for. */
export function planProtocol(sdk: typeof Sdk, offer: Offer): Serve {
  const running = new RunningCalls()

  const serverFor = (exchange: Exchange): Sdk.Server => {
    const { caller, hasLeft, calls } = exchange
    const server = new sdk.Server(offer.info, { capabilities: { tools: {} } })
    server.setRequestHandler('tools/list', () => ({
      tools: [...offer.tools.values()].map(({ listing }) => listing),
    }))
    server.setRequestHandler('tools/call', async ({ params: { name, arguments: args = {} } }, { mcpReq }) => {
      const tool = offer.tools.get(name)
      if (!tool)
        throw new sdk.ProtocolError(sdk.ProtocolErrorCode.InvalidParams, `There is no tool "${name}".`)
      const onAnswer = (answer: RouteAnswer): void => {
        exchange.challenge = offer.challengeOf?.(answer, tool.endpoint)
      }
      const call = running.run(mcpReq.id, caller, hasLeft, (signal) =>
        offer.callTool({ tool, args, caller, signal, onAnswer }),
      )
      calls.push(call)
      const result = await call
      return result
        ? server.projectCallToolResult(result, tool.listing.outputSchema)
        : leaveUnanswered(server, calls)
    })
    server.setNotificationHandler('notifications/cancelled', ({ params }) =>
      running.cancel(params.requestId, caller),
    )
    return server
  }

  return async (request, signal) => {
    const exchange: Exchange = { caller: request, hasLeft: signal, calls: [] }
    const handler = sdk.createMcpHandler(() => serverFor(exchange), {
      onerror: (error) => request.log.debug({ err: error }, 'The MCP request was refused'),
      // The tools never change, and an open subscription would keep the app from closing.
      maxSubscriptions: 0,
    })
    const response = await handler.fetch(webRequestOf(request, signal), { parsedBody: request.body })
    // After a challenge a client sends its whole request again, so a batch's other calls would run twice.
    if (!offer.challengeOf || Array.isArray(request.body)) return response
    const begun = await onceBegun(response)
    if (!exchange.challenge) return begun
    await begun.body?.cancel()
    return exchange.challenge
  }
}

function webRequestOf({ headers }: FastifyRequest, signal: AbortSignal): Request {
  const kept = Object.entries({ ...headers, accept: acceptedAnswerTypes(headers.accept) })
    .filter(([name]) => /^(?:accept|content-type|mcp-.*)$/.test(name))
    .map(([name, value]) => [name, String(value)])
  return new Request('http://localhost/', { method: 'POST', headers: kept, signal })
}

/** Ends a request with no answer for its cancelled call, once its other calls have had theirs. */
async function leaveUnanswered(server: Sdk.Server, calls: readonly Promise<unknown>[]): Promise<never> {
  await Promise.all(calls)
  await setImmediate()
  await server.close()
  throw new Error('The call was cancelled. A closed server sends nothing, not even this error.')
}

/**
 * Waits for the first bytes of a response. Under 2025-11-25 the SDK gives its 200 before the tool has run, and the
 * first bytes are the tool's result, or for a slow tool a sign of life.
 */
async function onceBegun(response: Response): Promise<Response> {
  if (!response.body) return response
  const [start, whole] = response.body.tee()
  const reader = start.getReader()
  await reader.read()
  // This settles only when the other branch has ended too.
  void Promise.allSettled([reader.cancel()])
  return new Response(whole, response)
}
