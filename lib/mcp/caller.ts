// What a tool's request takes over from the request that carried the call: credentials, wherever they are, and address.
import type { OutgoingHttpHeaders } from 'node:http'
import type { FastifyRequest } from 'fastify'
import type { ToolInput } from './tool-input.js'

// These are about the message to `mcpEndpoint` or its connection, and not about the caller.
const OWN_HEADER =
  /^(?::|content-|mcp-|if-|(?:accept(?:-encoding|-version)?|connection|expect|keep-alive|last-event-id|range|te|trailer|transfer-encoding|upgrade)$)/

const SET_FOR_EACH_CALL = new Set(['accept', 'accept-version', 'content-length', 'content-type'])

const SOCKET_FIELDS = [
  'remoteAddress',
  'remoteFamily',
  'remotePort',
  'localAddress',
  'localPort',
  'encrypted',
  'authorized',
  'getPeerCertificate',
  'getPeerX509Certificate',
]

/** Whether a header, in lower case, can reach a tool's route without being one of the tool's arguments. */
export function reachesTool(name: string): boolean {
  return !OWN_HEADER.test(name) || SET_FOR_EACH_CALL.has(name)
}

/** The caller's headers, less those that are the tool's arguments. Under HTTP/2 the host has another name. */
export function callerHeaders({ raw: { headers } }: FastifyRequest, input: ToolInput): OutgoingHttpHeaders {
  const isArgument = (name: string): boolean => input.headers.some((each) => each.toLowerCase() === name)
  const kept = Object.entries(headers).filter(
    ([name, value]) => value !== undefined && !OWN_HEADER.test(name) && !isArgument(name),
  )
  return { host: String(headers[':authority'] ?? 'localhost'), ...Object.fromEntries(kept) }
}

/** The encoded pairs of the caller's query, where an API key may be, less those that are the tool's arguments. */
export function callerQuery({ url }: FastifyRequest, { query }: ToolInput): string[] {
  const start = url.indexOf('?')
  const pairs = start < 0 ? [] : [...new URLSearchParams(url.slice(start))]
  return pairs.filter(([name]) => !query.has(name)).map((pair) => String(new URLSearchParams([pair])))
}

/** The caller's address and TLS certificate, as fields for a socket. */
export function callerSocket({ raw }: FastifyRequest): object {
  const fields = SOCKET_FIELDS.map((name) => {
    const value: unknown = Reflect.get(raw.socket, name)
    return [name, typeof value === 'function' ? value.bind(raw.socket) : value]
  })
  return Object.fromEntries(fields) as object
}
