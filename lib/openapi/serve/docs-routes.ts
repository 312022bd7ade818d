import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import type { AppDocument } from './app-document.js'
import { startSwaggerUi } from './swagger-ui.js'

type Handler = (request: FastifyRequest, reply: FastifyReply) => unknown

// An empty route value. It matches the same requests, yet lets the app add its own route at that path, which wins.
const YIELD = ':_(^$)'
const FORWARDED_HEADERS = ['if-none-match', 'if-modified-since']

/** Serves Swagger UI at `path`, and the document under it. `isWanted` is asked once the app is running. */
export function addDocsRoutes(
  app: FastifyInstance,
  path: string,
  document: AppDocument,
  isWanted: () => boolean,
): void {
  const base = path.replace(/^\/*/, '/').replace(/\/+$/, '')
  const add = (url: string, handler: Handler): void => {
    const options = { schema: { hide: true }, config: { swaggerTransform: false as const } }
    try {
      app.get(url, options, (request, reply) => (isWanted() ? handler(request, reply) : reply.callNotFound()))
    } catch (error) {
      // An earlier registration has added it, or the router ignores trailing slashes.
      if ((error as { code?: unknown }).code !== 'FST_ERR_DUPLICATED_ROUTE') throw error
    }
  }
  const page = forwardingTo(() =>
    startSwaggerUi(`${app.prefix.replace(/\/$/, '')}${base}` || '/', document.title),
  )
  for (const url of base ? [`${base}${YIELD}`, `${base}${YIELD}/`] : ['/']) add(url, page)
  add(`${base}/static${YIELD}/*`, page)
  add(`${base}/json${YIELD}`, (_request, reply) =>
    reply.type('application/json; charset=utf-8').send(Buffer.from(document.json())),
  )
  add(`${base}/yaml${YIELD}`, (_request, reply) => reply.type('application/x-yaml').send(document.yaml()))
}

function forwardingTo(start: () => Promise<FastifyInstance>): Handler {
  let started: Promise<FastifyInstance> | undefined
  return async ({ url, headers }, reply) => {
    const ui = await (started ??= start())
    const forwarded = Object.entries(headers).filter(([name]) => FORWARDED_HEADERS.includes(name))
    const answer = await ui.inject({ url: url.replace(/\?.*/s, ''), headers: Object.fromEntries(forwarded) })
    const { connection: _, date: __, ...ofContent } = answer.headers
    return reply.code(answer.statusCode).headers(ofContent).send(answer.rawPayload)
  }
}
