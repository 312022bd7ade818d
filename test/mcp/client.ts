import { Client, StreamableHTTPClientTransport, type OAuthClientProvider } from '@modelcontextprotocol/client'
import type { EndpointsOptions } from 'fastify-endpoints'
import { mcpEndpoint } from 'fastify-endpoints/mcp'
import type { Test } from 'tap'
import { listen, type Setup } from '../support/app.js'

export const REVISIONS = ['2025-11-25', '2026-07-28'] as const

export interface Connection {
  revision?: (typeof REVISIONS)[number]
  headers?: Record<string, string>
  fetch?: (url: string | URL, init?: RequestInit) => Promise<Response>
  authProvider?: OAuthClientProvider
}

/** The official client, connected to an MCP endpoint's URL. */
export async function connect(
  t: Test,
  url: string,
  { revision = '2026-07-28', headers, fetch, authProvider }: Connection = {},
) {
  const options = revision === '2026-07-28' ? { versionNegotiation: { mode: 'auto' as const } } : {}
  const client = new Client({ name: 'test', version: '1.0.0' }, options)
  await client.connect(
    new StreamableHTTPClientTransport(new URL(url), { requestInit: { headers }, fetch, authProvider }),
  )
  t.teardown(() => client.close())
  if (client.getNegotiatedProtocolVersion() !== revision)
    throw new Error(`The client does not speak ${revision}.`)
  // Having seen the list, the client holds each result to its tool's output schema.
  const { tools } = await client.listTools()

  /** A result's text, parsed if it is JSON. That of a tool error is under `error`. */
  const call = async (name: string, args?: Record<string, unknown>): Promise<any> => {
    const { content, isError } = await client.callTool({ name, arguments: args })
    const { text } = content[0] as { text: string }
    const value = /^[[{]/.test(text) ? JSON.parse(text) : text
    return isError ? { error: value } : value
  }
  /** The fields that a call is refused for. */
  const refusedFields = async (name: string, args?: Record<string, unknown>) =>
    (await call(name, args)).error?.errors.map((failure: any) => `${failure.in} ${failure.path}`)
  return { client, tools, call, refusedFields }
}

/** Serves endpoints beside an open `mcpEndpoint`. */
export async function serveTools(t: Test, endpoints: object[], options?: EndpointsOptions, setup?: Setup) {
  const served = await listen(
    t,
    { ...options, endpoints: [endpoints, mcpEndpoint({ authorize: false })] },
    setup,
  )
  return { ...served, mcp: `${served.url}/mcp` }
}

/** The message that calls a tool under 2025-11-25. */
export function callOf(name: string, id = 1) {
  return { jsonrpc: '2.0', id, method: 'tools/call', params: { name } }
}

/** Posts messages without the official client. */
export function post(url: string, message: object, headers: Record<string, string> = {}) {
  const body = JSON.stringify(message)
  return fetch(url, { method: 'POST', headers: { 'content-type': 'application/json', ...headers }, body })
}
