// The status and headers of a reply, kept so that what an answer wrote can be taken back.
import type { FastifyReply } from 'fastify'
import { validateHeaderName, validateHeaderValue } from '../model/node-http.js'

/** A reply's headers, by lower-case name. */
export type ReplyHeaders = ReturnType<FastifyReply['getHeaders']>

/** A reply's status and headers at one moment. */
export interface ReplyHead {
  readonly status: number
  readonly headers: ReplyHeaders
}

/** The status and headers that a reply has now. */
export function headOf(reply: FastifyReply): ReplyHead {
  const headers = reply.getHeaders()
  // Fastify adds further cookies to this very list.
  if (Array.isArray(headers['set-cookie'])) headers['set-cookie'] = [...headers['set-cookie']]
  return { status: reply.statusCode, headers }
}

/** Gives a reply exactly this status and these headers. */
export function restoreHead(reply: FastifyReply, { status, headers }: ReplyHead): void {
  if (reply.statusCode !== status) reply.code(status)
  for (const name in { ...reply.getHeaders(), ...headers }) {
    if (reply.getHeader(name) !== headers[name]) replaceHeader(reply, name, valuesOf(headers[name]))
  }
}

/** Sets a header to these values and no others. With none, it is removed. */
export function replaceHeader(reply: FastifyReply, name: string, values: readonly string[]): void {
  // `header` adds to the cookies that are there.
  if (values.length === 0 || name === 'set-cookie') reply.removeHeader(name)
  if (values.length > 0) reply.header(name, values.length === 1 ? values[0] : values)
}

/** A header's values as a list of texts. */
export function valuesOf(header: ReplyHeaders[string]): string[] {
  return [header ?? []].flat().map(String)
}

/** Throws what Node would throw while sending these headers, and removes the one at fault so that a 500 can be sent. */
export function checkHeaders(reply: FastifyReply, headers: ReplyHeaders): void {
  for (const name in headers) {
    try {
      validateHeaderName(name)
      validateHeaderValue(name, headers[name] as string)
    } catch (error) {
      reply.removeHeader(name)
      delete headers[name]
      throw error
    }
  }
}
