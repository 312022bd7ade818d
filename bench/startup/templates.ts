// How each contender writes a large app. A resource has a GET and a POST, each with schemas of its own.

/** The source of a large app. */
export interface Template {
  /** One file, with the resources of these numbers. */
  readonly feature: (resources: readonly number[]) => string
  /** The module that default-exports the app. `features` names the files' default exports. */
  readonly app: (imports: string, features: string) => string
  /** Whether it serves a document when `OPENAPI` is set. */
  readonly hasDocument?: true
}

const each = (resources: readonly number[], write: (n: number) => string): string =>
  resources.map(write).join('\n')

const zodSchemas = (n: number): string => `
const Found${n} = z.object({ id: z.int(), name${n}: z.string(), price: z.number() })
export const Draft${n} = z.object({ name${n}: z.string().min(1), price: z.number().min(0) })
const Made${n} = z.object({ id: z.int(), name${n}: z.string() })`

const object = (properties: Record<string, object>): string =>
  JSON.stringify({ type: 'object', properties, required: Object.keys(properties) })

const id = { type: 'integer' }
const getSchema = (n: number): string =>
  `{ params: ${object({ id })}, response: { 200: ${object({ id, [`name${n}`]: { type: 'string' }, price: { type: 'number' } })} } }`
const postSchema = (n: number): string =>
  `{ body: ${object({ [`name${n}`]: { type: 'string', minLength: 1 }, price: { type: 'number', minimum: 0 } })}, response: { 200: ${object({ id, [`name${n}`]: { type: 'string' } })} } }`

const found = (n: number): string => `{ id, name${n}: 'found', price: 1 }`
const MADE = '{ id: 1, ...body }'

const routes = (n: number, get: string, post: string): string => `
  app.get('/resources-${n}/:id', { schema: ${get} }, ({ params: { id } }) => (${found(n)}))
  app.post('/resources-${n}', { schema: ${post} }, ({ body }) => (${MADE}))`

const fastifyApp = (imports: string, setUp: string): string => `import Fastify from 'fastify'
${imports}
export default async function build() {
  const app = Fastify({ pluginTimeout: 0 })
  ${setUp}
  return app
}`

export const reference: Template = {
  feature: (resources) =>
    `export default (app) => {${each(resources, (n) => routes(n, getSchema(n), postSchema(n)))}}`,
  app: (imports, features) =>
    fastifyApp(
      imports,
      `if (process.env.OPENAPI) {
    await app.register(import('@fastify/swagger'), { openapi: { openapi: '3.1.0' } })
    await app.register(import('@fastify/swagger-ui'), { routePrefix: '/docs' })
  }
  for (const addRoutes of ${features}) addRoutes(app)`,
    ),
  hasDocument: true,
}

function ours(id: string, body: (n: number) => string): Template {
  const endpoints = (n: number): string => `${zodSchemas(n)}
@Get('/resources-${n}/{id:int}') @Produces(200, Found${n})
export class Find${n} { handle(${id}) { return ${found(n)} } }
@Post('/resources-${n}') @Produces(200, Made${n})
export class Make${n} { handle(${body(n)}: z.infer<typeof Draft${n}>) { return ${MADE} } }`
  return {
    feature: (resources) => `import { FromBody, FromRoute, Get, Post, Produces } from 'fastify-endpoints'
import * as z from 'zod'${each(resources, endpoints)}`,
    app: () =>
      fastifyApp(
        "import { endpointsPlugin } from 'fastify-endpoints'",
        `const dir = new URL('features', import.meta.url)
  await app.register(endpointsPlugin, process.env.OPENAPI ? { dir } : { dir, openapi: false })`,
      ),
    hasDocument: true,
  }
}

export const decorated = ours("@FromRoute('id') id: number", (n) => `@FromBody(Draft${n}) body`)

export const generated = ours('id: number', () => 'body')

export const typeProvider: Template = {
  feature: (resources) => `import * as z from 'zod'${each(resources, zodSchemas)}
export default (app) => {${each(resources, (n) =>
    routes(
      n,
      `{ params: z.object({ id: z.coerce.number().int() }), response: { 200: Found${n} } }`,
      `{ body: Draft${n}, response: { 200: Made${n} } }`,
    ),
  )}}`,
  app: (imports, features) =>
    fastifyApp(
      `import { serializerCompiler, validatorCompiler } from 'fastify-type-provider-zod'\n${imports}`,
      `app.setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler)
  for (const addRoutes of ${features}) addRoutes(app)`,
    ),
}

export const fastifyDecorators: Template = {
  feature: (resources) => `import { Controller, GET, POST } from 'fastify-decorators'
@Controller() export default class Feature {${each(
    resources,
    (n) => `
  @GET('/resources-${n}/:id', { schema: ${getSchema(n)} }) find${n}({ params: { id } }) { return ${found(n)} }
  @POST('/resources-${n}', { schema: ${postSchema(n)} }) make${n}({ body }) { return ${MADE} }`,
  )}}`,
  app: (imports, features) =>
    fastifyApp(
      `import 'reflect-metadata'\nimport { bootstrap } from 'fastify-decorators'\n${imports}`,
      `await app.register(bootstrap, { controllers: ${features} })`,
    ),
}

export const nest: Template = {
  feature: (
    resources,
  ) => `import { Body, Controller, Get, HttpCode, Param, Post, SerializeOptions } from '@nestjs/common'
import * as z from 'zod'${each(resources, zodSchemas)}
@Controller() export default class Feature {${each(
    resources,
    (n) => `
  @Get('resources-${n}/:id') @SerializeOptions({ schema: Found${n} })
  find${n}(@Param('id', { schema: z.coerce.number().int() }) id: number) { return ${found(n)} }
  @Post('resources-${n}') @HttpCode(200) @SerializeOptions({ schema: Made${n} })
  make${n}(@Body({ schema: Draft${n} }) body: object) { return ${MADE} }`,
  )}}`,
  app: (imports, features) => `import { Module } from '@nestjs/common'
import { serveNest } from '../../../peers/serve-nest.js'
${imports}
@Module({ controllers: ${features} }) class App {}
export default () => serveNest(App)`,
}
