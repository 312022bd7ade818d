import type { FastifyInstance } from 'fastify'
import * as z from 'zod'

export const Owner = z.object({ since: z.date(), share: z.number().positive() }).meta({ id: 'Owner' })
const Tree = z.object({
  get kids() {
    return z.array(Tree)
  },
})

/** A hand-written route whose schemas are zod, as under a type provider. */
export function addZodRoute(app: FastifyInstance) {
  const schema = {
    operationId: 'plant',
    summary: 'Plant',
    security: [],
    querystring: z.object({ sort: z.enum(['age']).meta({ id: 'Sort' }) }).meta({ id: 'Query' }),
    body: z.object({ owner: Owner, tree: Tree, at: z.tuple([z.int(), z.int()]).nullable() }),
    response: {
      200: Tree,
      201: { description: 'Planted', content: { 'application/json': { schema: Owner } } },
      204: z.void(),
    },
  }
  const compilers = { validatorCompiler: () => () => true, serializerCompiler: () => String }
  app.post('/trees', { schema, ...compilers }, () => 'ok')
}
