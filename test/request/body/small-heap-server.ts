import Fastify from 'fastify'
import { endpointsPlugin, FromBody, FromRoute, Get, Post, Produces } from 'fastify-endpoints'
import { overlappingUnion, templateLiteral } from 'fastify-endpoints/generated'
import { z } from 'zod'
import { Echo } from './echo.js'

const Tree: z.ZodType = z.lazy(() => z.union([z.bigint(), z.array(Tree)]))
const Rows = z.array(z.object({ a: z.int(), b: z.int(), c: z.int() }))

class Validated {
  @Post('/tree')
  @Produces(200, Tree)
  tree(@FromBody(Tree) tree: unknown) {
    return tree
  }

  @Post('/rows')
  rows(@FromBody(Rows) _rows: unknown) {}

  @Get('/values/{value}')
  value(@FromRoute('value', z.string()) _value: string) {}
}

// These are as the compiler writes them, and `releasedAddress` as 0.2.0 did.
const Json: z.ZodType = z.nullable(
  z.union([
    z.string(),
    z.number(),
    z.boolean(),
    z.array(z.lazy(() => Json)),
    z.record(
      z.string(),
      z.lazy(() => Json),
    ),
  ]),
)
const inner = {
  next: z.lazy((): z.ZodType => Nested).optional(),
  list: z.array(z.lazy((): z.ZodType => Nested)).optional(),
}
const Nested = overlappingUnion([
  z.object({ ...inner, a: z.int().optional() }),
  z.object({ ...inner, b: z.int().optional() }),
])
const address = [z.string(), '@', z.string(), '.', z.string(), '!'] as const

const unions = Object.entries({
  json: Json,
  refinedJson: Json.refine(() => true),
  nested: Nested,
  address: z.array(templateLiteral([...address])),
  releasedAddress: z.array(z.templateLiteral([...address])),
}).map(([name, schema]) => {
  @Post(`/unions/${name}`)
  @Produces(200, schema)
  class SendBack {
    handle(@FromBody(schema as z.ZodUnknown) body: unknown) {
      return body
    }
  }
  return Object.defineProperty(SendBack, 'name', { value: name })
})

const app = Fastify()
await app.register(endpointsPlugin, { endpoints: [Echo, Validated, ...unions], openapi: false })
process.send!(await app.listen({ host: '127.0.0.1', port: 0 }))
process.on('disconnect', () => process.exit())
