// A call is an HTTP request to the tool's own route, over a connection in memory, so every rule of the app applies.
import { once } from 'node:events'
import { request as httpRequest, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http'
import type { Socket } from 'node:net'
import type { CallToolResult } from '@modelcontextprotocol/server'
import type { FastifyInstance, FastifyRequest } from 'fastify'
import type { ValidationFailure } from '../model/problem.js'
import { versionOf } from '../openapi/operations/parameters.js'
import { createProblem, summarize } from '../results/problem.js'
import type { Fields } from '../schemas/fields.js'
import { memoryConnector } from '../testing/memory-connection.js'
import { callerHeaders, callerQuery, callerSocket } from './caller.js'
import type { CheckOutput } from './output-check.js'
import { DESTINATION, leadsElsewhere, type Destination } from './route-guard.js'
import { errorResultOf, isWholeText, mediaKindOf, resultOf, type RouteAnswer } from './tool-output.js'
import { requestOf, type ToolRequest } from './tool-request.js'
import type { EndpointTool } from './tools.js'

/** One call of a tool. */
export interface ToolCall {
  readonly tool: EndpointTool
  readonly args: Fields
  /** The request to `mcpEndpoint` that carried it. */
  readonly caller: FastifyRequest
  readonly signal: AbortSignal
  /** Is told what the route answered. */
  readonly onAnswer: (answer: RouteAnswer) => void
}

/** Runs a call. It never rejects, since the SDK would send the error's message to the client. */
export type CallTool = (call: ToolCall) => Promise<CallToolResult>

const MISROUTED = "With this value, the path does not lead to the tool's own route"
const NOT_TEXT = 'The endpoint answered with a stream or a file, which a tool cannot return.'
// A result is one message, which is held in memory, and audio may never end.
const MEDIA_MIB = 16
const TOO_LARGE = `The endpoint answered with more than ${MEDIA_MIB} MiB of image or audio, which a tool cannot return.`

/** Plans how the tools of an app are called. */
export function planCalls(
  root: FastifyInstance,
  validationStatus: number,
  checkOutput: CheckOutput,
): CallTool {
  const connect = memoryConnector(root)
  const refusal = (errors: readonly ValidationFailure[]): CallToolResult =>
    errorResultOf({ ...createProblem(validationStatus), detail: summarize(errors), errors })
  const misrouted = ({ endpoint, routeValues }: Destination): CallToolResult => {
    if (routeValues.size === 0) throw new Error(`${endpoint.route.text} does not lead to ${endpoint.label}`)
    return refusal(
      [...routeValues.keys()].map(({ name }) => ({ in: 'route', path: name, message: MISROUTED })),
    )
  }

  const send = async ({ tool, args, caller, signal, onAnswer }: ToolCall): Promise<CallToolResult> => {
    const request = requestOf(tool, args)
    if (request.failures.length > 0) return refusal(request.failures)
    const { endpoint } = tool
    const destination: Destination = { endpoint, routeValues: request.routeValues, wasMissed: false }
    const headers = { ...callerHeaders(caller, tool.input), ...ownHeaders(tool, request), ...request.headers }
    if (leadsElsewhere(root, request.path, String(headers.host), destination)) return misrouted(destination)
    const connection = connect({ ...callerSocket(caller), [DESTINATION]: destination })
    try {
      const query = [...callerQuery(caller, tool.input), ...request.query].join('&')
      const outgoing = httpRequest({
        method: endpoint.method,
        path: query === '' ? request.path : `${request.path}?${query}`,
        headers,
        createConnection: () => connection as Socket,
        signal,
      })
      // A failure after the answer has begun reaches the reader of its body.
      outgoing.on('error', () => {}).end(request.body)
      const [incoming] = (await once(outgoing, 'response')) as [IncomingMessage]
      if (destination.wasMissed) return misrouted(destination)
      const answer = await readAnswer(incoming, tool)
      if (typeof answer === 'string') return errorResultOf({ ...createProblem(406), detail: answer })
      onAnswer(answer)
      return await checkOutput(resultOf(answer), tool.listing)
    } finally {
      connection.destroy()
    }
  }

  return (call) =>
    send(call).catch((error: unknown) => {
      if (!call.signal.aborted)
        call.caller.log.error({ err: error }, `The tool ${call.tool.listing.name} failed`)
      return errorResultOf(createProblem(500))
    })
}

function ownHeaders(
  { endpoint, input, mediaTypes }: EndpointTool,
  { body = '' }: ToolRequest,
): OutgoingHttpHeaders {
  const version = versionOf(endpoint)
  // The call itself was posted as JSON, so antiforgery must not take a POST with no body for a form.
  const contentType = input.bodyType ?? (endpoint.method === 'POST' ? 'application/json' : undefined)
  return {
    accept: [...mediaTypes, 'application/json'].join(', '),
    ...(version !== undefined && { 'accept-version': version }),
    ...(contentType && { 'content-type': contentType, 'content-length': Buffer.byteLength(body) }),
  }
}

/** The whole answer, or the reason why a result cannot hold it. */
async function readAnswer(incoming: IncomingMessage, tool: EndpointTool): Promise<RouteAnswer | string> {
  const { statusCode, headers } = incoming
  const contentType = headers['content-type']
  const isMedia = tool.mediaTypes.length > 0 && mediaKindOf(contentType) !== undefined
  // An endpoint need not declare its answers, and an event stream would never end.
  if (contentType && !isMedia && !isWholeText(contentType)) return NOT_TEXT
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of incoming as AsyncIterable<Buffer>) {
    size += chunk.length
    if (isMedia && size > MEDIA_MIB * 1024 * 1024) return TOO_LARGE
    chunks.push(chunk)
  }
  return { status: statusCode!, headers, body: Buffer.concat(chunks) }
}
