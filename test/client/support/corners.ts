// An API whose values and answers are easy to misread.
import type { FastifyInstance } from 'fastify'
import {
  Authorize,
  EndpointModule,
  FromBody,
  FromForm,
  FromQuery,
  FromRoute,
  Get,
  Post,
  Produces,
  Results,
  type EndpointsOptions,
} from 'fastify-endpoints'
import { z } from 'zod'

async function* each(data: unknown[]) {
  for (const item of data) yield { data: item }
}

/** An endpoint that sends each value as the data of an event. */
function events(name: string, schema: z.ZodType | undefined, ...data: unknown[]) {
  const options = { contentType: 'text/event-stream' }
  @Get(`/events/${name}`, { name })
  @(schema ? Produces(200, schema, options) : Produces(200, options))
  class Events {
    handle() {
      return Results.events(each(data))
    }
  }
  return Events
}

const Ids = z.array(z.int()).meta({ explode: false })
const Tags = z.array(z.string()).default(['new'])

const Shapes = z.object({
  sizes: z.record(z.enum(['s', 'm']), z.int()),
  someSizes: z.partialRecord(z.enum(['s', 'm']), z.int()),
  row: z.tuple([z.string()], z.int()),
  removed: z.never().optional(),
})

class Corners {
  @Post('/shapes', { name: 'shapes' })
  shapes(@FromBody(Shapes) _body: object) {}

  @Get('/key', { name: 'key' })
  @Authorize()
  key(@FromQuery('key', z.string()) key: string) {
    return { key }
  }

  @Get('/files/{*path}', { name: 'file' })
  file(@FromRoute('path') path: string) {
    return { path }
  }

  @Get('/pages/{*path}', { name: 'page' })
  page() {}

  @Get('/pages', { name: 'pages' })
  pages() {}

  @Get('/inherited/{constructor}', { name: 'toString' })
  inherited(@FromRoute('constructor') name: string, @FromQuery('valueOf', Ids.optional()) ids?: number[]) {
    return { name, ids }
  }

  @Get('/report', { name: 'report' })
  @Produces(200, { contentType: 'text/csv', headers: { 'content-disposition': z.string() } })
  report() {
    return Results.file(Buffer.from([0xe4]), { name: 'report.csv', type: 'text/csv' })
  }

  @Get('/table', { name: 'table' })
  @Produces(200, { contentType: 'text/csv' })
  table(@FromQuery('name') name?: string) {
    return name ? Results.file('a,b', { name, type: 'text/csv' }) : 'a,b'
  }

  @Post('/tags', { name: 'tags' })
  tags(
    @FromQuery('tags', Tags) query: string[],
    @FromForm(z.object({ tags: Tags })) form: { tags: string[] },
  ) {
    return [...query, ...form.tags]
  }

  @Post('/due', { name: 'due' })
  due(@FromBody(z.object({ at: z.date().nullable() })) body: object) {
    return body
  }

  @Post('/photo', { name: 'photo' })
  photo(@FromForm(z.object({ image: z.file() })) { image }: { image: File }) {
    return { name: image.name }
  }

  @Get('/proofs/{digest}', { name: 'readProof' })
  readProof() {}

  @Post('/proofs/{id:int}', { name: 'sealProof' })
  sealProof() {}

  @Post('/private', { name: 'private' })
  @Authorize()
  secret() {
    return { isIn: true }
  }
}

@EndpointModule()
class ByHand {
  map(app: FastifyInstance) {
    app.get('/greeting', { schema: { response: { 200: { type: 'string' } } } }, async () => 'Hello')
    for (const style of ['spaceDelimited', 'pipeDelimited']) {
      const querystring = { type: 'object', properties: { ids: { type: 'array' } }, style, explode: false }
      // Fastify's own validator does not know these keywords.
      const options = { schema: { querystring }, validatorCompiler: () => () => true }
      app.get(`/${style}`, options, async ({ query }) => query)
    }
    const stock = { propertyNames: { enum: ['s', 'm'] }, additionalProperties: { type: 'integer' } }
    app.put('/stock', { schema: { body: { type: 'object', required: ['s'], ...stock } } }, async () => {})
    app.addSchema({ $id: 'Book', type: 'object', properties: { title: { type: 'string' } } })
    app.addSchema({
      $id: 'Shelf',
      type: 'object',
      properties: { books: { type: 'array', items: { $ref: 'Book#' } } },
    })
    app.get('/books', { schema: { response: { 200: { $ref: 'Shelf#/properties/books' } } } }, async () => [])
    app.post('/unsaid', { schema: { response: {} } }, async (_request, reply) =>
      reply.code(201).send({ id: 1 }),
    )
    app.get('/errors-only', { schema: { response: { 404: { type: 'string' } } } }, async () => ({ id: 1 }))
    app.get('/echo/*', async ({ params, query }) => ({ params, query }))
  }
}

export default {
  endpoints: [
    Corners,
    ByHand,
    events('undeclared', undefined, { id: 1 }, 'text'),
    events('bigints', z.bigint(), 9007199254740993n),
    events('digits', z.string().regex(/^\d+$/), '9007199254740993'),
    events('words', z.enum(['1', '2']).or(z.literal('true')), '1', 'true'),
    events('mixed', z.union([z.string(), z.array(z.int())]).nullable(), '12', [1], null),
    events('numbers', z.union([z.string(), z.int()]), '12', 12),
  ],
  auth: {
    authenticate: ({ query }) => ((query as { key?: string }).key ? { id: 'a' } : undefined),
    securitySchemes: { 'API key': { type: 'apiKey', in: 'query', name: 'key' } },
  },
  openapi: {},
} satisfies EndpointsOptions
