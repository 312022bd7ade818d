import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify'
import { documentNames } from '../document/named-documents.js'
import type { AppDocument } from './app-document.js'
import { SwaggerUi } from './swagger-ui.js'

type Handler = (request: FastifyRequest, reply: FastifyReply) => unknown

// An empty route value. It matches the same requests, yet lets the app add its own route at that path, which wins.
const OVERRIDABLE = ':_(^$)'

/** Serves Swagger UI at `path`, and the documents under it. `isWanted` is asked once the app is running. */
export function addDocsRoutes(
  app: FastifyInstance,
  path: string,
  document: AppDocument,
  isWanted: () => boolean,
): void {
  const add = (url: string, handler: Handler): void => {
    const options = { schema: { hide: true }, config: { swaggerTransform: false as const } }
    try {
      app.get(url, options, function sendDocs(request, reply) {
        return isWanted() ? handler(request, reply) : reply.callNotFound()
      })
    } catch (error) {
      // An earlier registration has added it, or the router ignores trailing slashes.
      if ((error as { code?: unknown }).code !== 'FST_ERR_DUPLICATED_ROUTE') throw error
    }
  }
  const base = path.replace(/^\/*/, '/').replace(/\/+$/, '')
  const ui = new SwaggerUi(() => ({
    title: document.current().info?.title ?? 'API',
    names: documentNames(document.registrations),
  }))
  for (const url of base ? [`${base}${OVERRIDABLE}`, `${base}${OVERRIDABLE}/`] : ['/']) add(url, ui.sendPage)
  add(`${base}/static${OVERRIDABLE}/*`, ui.sendFile)
  const addDocument = (name?: string): void => {
    const folder = name === undefined ? base : `${base}/${name}`
    add(`${folder}/json${OVERRIDABLE}`, (_request, reply) =>
      reply.type('application/json; charset=utf-8').send(document.json(name)),
    )
    add(`${folder}/yaml${OVERRIDABLE}`, (_request, reply) =>
      reply.type('application/x-yaml').send(document.yaml(name)),
    )
  }
  addDocument()
  document.docsMounts.push(addDocument)
}
