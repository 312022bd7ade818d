import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import type { FastifySwaggerUiOptions } from '@fastify/swagger-ui'
import Fastify, { type FastifyInstance } from 'fastify'
import fastifyPlugin from 'fastify-plugin'

/** Stands in for @fastify/swagger where a plugin, such as its UI, asks that it be registered. */
export const swaggerStandIn = fastifyPlugin(async () => {}, { name: '@fastify/swagger' })

/** An app of its own that holds @fastify/swagger-ui, so that the package is loaded only once someone looks. */
export async function startSwaggerUi(routePrefix: string, title: string): Promise<FastifyInstance> {
  const { default: swaggerUi } = await import('@fastify/swagger-ui')
  const start = async (more?: FastifySwaggerUiOptions): Promise<FastifyInstance> => {
    const ui = Fastify()
    ui.register(swaggerStandIn)
    ui.register(swaggerUi, {
      routePrefix,
      theme: { title: title.replace(/[&<]/g, (character) => `&#${character.charCodeAt(0)};`) },
      uiConfig: { layout: 'BaseLayout', displayRequestDuration: true },
      ...more,
    })
    await ui.ready()
    return ui
  }
  // In a bundle, the package does not find its own files.
  return start().catch((cause: unknown) => start({ baseDir: filesBesideBundle(cause), logo: null as never }))
}

function filesBesideBundle(cause: unknown): string {
  const entry = resolve(process.argv[1] ?? 'index.js')
  const copied = join(dirname(entry), 'swagger-ui')
  if (existsSync(copied)) return copied
  try {
    return dirname(createRequire(entry).resolve('@fastify/swagger-ui/static/index.css'))
  } catch {
    const fix = `Copy node_modules/@fastify/swagger-ui/static to ${copied}.`
    throw new Error(`Swagger UI's files are not part of a bundle. ${fix}`, { cause })
  }
}
