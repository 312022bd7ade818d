// What a reply remembers of `renderAnswer`, so that a `Response` which a filter returns is sent just as it is.
import type { FastifyReply } from 'fastify'
import { isStream } from './content.js'
import type { Written } from './ready-answer.js'
import { headOf, replaceHeader, valuesOf, type ReplyHeaders } from './reply-head.js'
import { noteResultStatus } from './reply-status.js'

/** The notes of one reply. */
export interface Renderings {
  /** The headers that were there before the first filter ran. They belong to the request, not to its answer. */
  readonly hookHeaders: ReplyHeaders
  /** Ends when the rendering in progress does. There is one reply to write on, so they take turns. */
  turn?: Promise<unknown>
  last?: Rendered | undefined
}

/** A `Response` that `renderAnswer` gave. */
export interface Rendered {
  readonly response: Response
  /** Its headers as they were then. */
  readonly headers: readonly [name: string, values: readonly string[]][]
  readonly written: Written
  readonly isSuccess: boolean
}

const RENDERINGS = Symbol('fastify-endpoints.renderings')

type NotedReply = FastifyReply & { [RENDERINGS]?: Renderings }

/** Lets filters call `renderAnswer`. Call it before the first one runs. */
export function allowRendering(reply: NotedReply): FastifyReply {
  reply[RENDERINGS] = { hookHeaders: headOf(reply).headers }
  return reply
}

/** The notes of a reply whose filters have started. */
export function renderingsOf(reply: NotedReply): Renderings {
  return reply[RENDERINGS]!
}

/**
 * Readies a reply for a returned `Response`. Headers that the handler set on the reply have gone into the rendered
 * one, so from now on only the `Response` says whether they are sent. If it is that very one, and its body is in
 * memory, this gives the body.
 */
export function takeRendered(response: Response, reply: NotedReply): Written | undefined {
  const renderings = reply[RENDERINGS]
  if (!renderings?.last) return undefined
  const { last, hookHeaders } = renderings
  renderings.last = undefined
  for (const [name, rendered] of last.headers) {
    const now = valuesOf(reply.getHeader(name))
    const left = now.filter((value) => !rendered.includes(value))
    if (left.length < now.length)
      replaceHeader(reply, name, left.length > 0 ? left : valuesOf(hookHeaders[name]))
  }
  // A copy of a failure is a failure too, even at a status below 400.
  if (!last.isSuccess && response.status === last.response.status) noteResultStatus(reply)
  return response === last.response && !isStream(last.written.payload) ? last.written : undefined
}
