import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import type { FastifySwaggerUiOptions } from '@fastify/swagger-ui'
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify'
import { swaggerStandIn } from './decorator.js'
import { UI_PLUGIN } from './ui-plugin.js'

const INITIALIZER = '/static/swagger-initializer.js'
const CACHE_HEADERS = ['if-none-match', 'if-modified-since']

// The page's settings are data, so this stands for the plugin's code until the script is sent.
const PLUGIN_MARK = 'fastify-endpoints:plugin'

/** What the page shows: the main document's title, and the names of the further documents. */
interface Contents {
  readonly title: string
  readonly names: readonly string[]
}

/** Answers from @fastify/swagger-ui. It runs in an app of its own, so that it is loaded only once someone looks. */
export class SwaggerUi {
  private started: Promise<FastifyInstance> | undefined

  constructor(private readonly contents: () => Contents) {}

  /** The page. Its links are relative, so it works behind a proxy that adds a prefix. */
  readonly sendPage = async ({ url }: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> => {
    const { body } = await (await this.app()).inject('/')
    const folder = /[^/?]*(?=\?|$)/.exec(url)![0].replace(/[^\w.~%-]/g, encodeURIComponent)
    const page = folder ? body.replaceAll('"./static/', `"./${folder}/static/`) : body
    return reply.type('text/html; charset=utf-8').send(page)
  }

  /** A script, style sheet or image of the page. */
  readonly sendFile = async ({ params, headers }: FastifyRequest, reply: FastifyReply): Promise<unknown> => {
    const url = `/static/${encodeURIComponent((params as { '*': string })['*'])}`
    const forwarded = Object.entries(headers).filter(([name]) => CACHE_HEADERS.includes(name))
    const answer = await (await this.app()).inject({ url, headers: Object.fromEntries(forwarded) })
    if (answer.statusCode !== 200 && answer.statusCode !== 304) {
      reply.callNotFound()
      return reply
    }
    const { connection: _, date: __, ...ofFile } = answer.headers
    const body = url === INITIALIZER ? completed(answer.body) : answer.rawPayload
    return reply.code(answer.statusCode).headers(ofFile).removeHeader('content-length').send(body)
  }

  private app(): Promise<FastifyInstance> {
    const options = optionsFor(this.contents())
    // In a bundle, the package does not find its own files.
    return (this.started ??= start(options).catch((cause: unknown) =>
      start({ ...options, baseDir: filesBesideBundle(cause), logo: null as never }),
    ))
  }
}

function optionsFor({ title, names }: Contents): FastifySwaggerUiOptions {
  const theme = { title: title.replace(/[&<]/g, (character) => `&#${character.charCodeAt(0)};`) }
  const common = { filter: true, plugins: [PLUGIN_MARK as never] }
  if (names.length === 0) return { routePrefix: '/', theme, uiConfig: { ...common, layout: 'BaseLayout' } }
  const urls = [
    { name: 'All routes', url: './json' },
    ...names.map((name) => ({ name, url: `./${name}/json` })),
  ]
  // The selector is in the top bar, which only this layout has.
  return {
    routePrefix: '/',
    theme,
    logo: null as never,
    uiConfig: { ...common, layout: 'StandaloneLayout', urls },
  }
}

/** Puts in the plugin, and passes the selector's URLs through the script's `resolveUrl` so that `/docs` works as `/docs/` does. */
function completed(script: string): string {
  return script
    .replace(/(?<="url":)"\.\/[^"]+"/g, 'resolveUrl($&)')
    .replace(`"${PLUGIN_MARK}"`, () => UI_PLUGIN)
}

async function start(options: FastifySwaggerUiOptions): Promise<FastifyInstance> {
  const { default: swaggerUi } = await import('@fastify/swagger-ui')
  const app = Fastify()
  await app.register(swaggerStandIn).register(swaggerUi, options).ready()
  return app
}

function filesBesideBundle(cause: unknown): string {
  const entry = resolve(process.argv[1] ?? 'index.js')
  const copied = join(dirname(entry), 'swagger-ui')
  if (existsSync(copied)) return copied
  try {
    return dirname(createRequire(entry).resolve('@fastify/swagger-ui/static/index.css'))
  } catch {
    const fix = 'Copy node_modules/@fastify/swagger-ui/static to a folder "swagger-ui" beside the bundle.'
    throw new Error(`Swagger UI's files are not part of a bundle. ${fix}`, { cause })
  }
}
