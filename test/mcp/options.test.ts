import { Readable } from 'node:stream'
import {
  Context,
  Delete,
  EndpointGroup,
  FromHeader,
  Get,
  Hidden,
  Post,
  Produces,
  Put,
  Results,
} from 'fastify-endpoints'
import type { HttpContext } from 'fastify-endpoints'
import { mcpEndpoint, Tool } from 'fastify-endpoints/mcp'
import t from 'tap'
import * as z from 'zod'
import { mistakesOf, type LogLine } from '../support/app.js'
import { headerAuth } from '../support/auth.js'
import { exactly } from '../support/exactly.js'
import { connect, REVISIONS, serveTools } from './client.js'

const BYTES = Buffer.from([0x89, 0x50, 0xff, 0x00])

@Tool()
class Shop {
  @Post('/search')
  @Tool({ hints: { readOnly: true, openWorld: false } })
  search() {}

  @Delete('/cache')
  @Tool({ hints: { destructive: false, idempotent: undefined } })
  clear() {}

  @Put('/price')
  @Tool({ headers: ['If-Match', 'x-tags', 'x-note'] })
  price(
    @FromHeader('if-match', z.string().describe('The version.')) version: string,
    @FromHeader('x-tenant', z.string()) tenant: string,
    @Context() { request }: HttpContext,
    @FromHeader('x-tags', z.array(z.string()).optional()) tags?: string[],
  ) {
    return { version, tenant, tags, note: request.headers['x-note'] }
  }

  @Post('/pay')
  pay(@FromHeader('Idempotency-Key', z.string().optional()) key?: string) {
    return { key }
  }

  @Get('/picture')
  @Produces(200, { contentType: 'image/png' })
  picture() {
    return BYTES
  }

  @Get('/jingle')
  @Produces(200, { contentType: 'audio/*' })
  jingle() {
    return Results.file(Readable.from([BYTES]), { type: 'audio/ogg; codecs=opus' })
  }

  @Get('/radio')
  @Produces(200, { contentType: 'audio/mpeg' })
  radio() {
    const chunk = Buffer.alloc(1 << 20)
    return new Readable({
      read: function () {
        this.push(chunk)
      },
    })
  }

  @Get('/moved')
  @Produces(200, z.object({ id: z.int() }))
  moved(): any {
    return Results.redirect('/elsewhere')
  }
}

const { mcp } = await serveTools(t, [Shop])

for (const revision of REVISIONS) {
  await t.test(`revision ${revision}`, async (t) => {
    const headers = {
      'x-tenant': 'north',
      'x-note': "the caller's",
      'if-match': '"0"',
      'idempotency-key': 'one',
    }
    const { client, tools, call, refusedFields } = await connect(t, mcp, { revision, headers })
    const tool = (name: string) => tools.find((each) => each.name === name)!

    await t.test("hints replace the verb's, one by one", async (t) => {
      t.strictSame(tool('shopSearch').annotations, { readOnlyHint: true, openWorldHint: false })
      t.strictSame(tool('shopClear').annotations, {
        readOnlyHint: false,
        idempotentHint: true,
        destructiveHint: false,
      })
    })

    await t.test('the named headers come from the arguments, and others from the MCP request', async (t) => {
      t.strictSame(tool('shopPrice').inputSchema, {
        type: 'object',
        properties: {
          'If-Match': { type: 'string', description: 'The version.' },
          'x-tags': { type: 'array', items: { type: 'string' } },
          'x-note': { type: 'string' },
        },
        required: ['If-Match'],
        additionalProperties: false,
      })
      const version = { 'If-Match': '"7"' }
      t.strictSame(await call('shopPrice', { ...version, 'x-note': null }), {
        version: '"7"',
        tenant: 'north',
      })
      t.has(await call('shopPrice', { ...version, 'x-tags': ['a', 'b'], 'x-note': 5 }), {
        tags: ['a', 'b'],
        note: '5',
      })
      t.strictSame(await refusedFields('shopPrice'), ['header if-match'])
      t.strictSame(await refusedFields('shopPrice', { ...version, 'x-tenant': 'south' }), ['query x-tenant'])
      for (const note of ['a\r\nx-tenant: south', '€', ' a', ['a,b'], {}])
        t.strictSame(await refusedFields('shopPrice', { ...version, 'x-note': note }), ['header x-note'])
      t.strictSame(
        [await call('shopPay'), await call('shopPay', { 'idempotency-key': 'a' })],
        [{}, { key: 'a' }],
      )
      const stranger = await connect(t, mcp, { revision })
      t.strictSame(await stranger.refusedFields('shopPrice', version), ['header x-tenant'])
    })

    await t.test('an image or audio comes as that kind of content, up to a limit', async (t) => {
      const data = BYTES.toString('base64')
      const contentOf = async (name: string) => (await client.callTool({ name })).content
      t.strictSame(await contentOf('shopPicture'), [{ type: 'image', data, mimeType: 'image/png' }])
      t.strictSame(await contentOf('shopJingle'), [{ type: 'audio', data, mimeType: 'audio/ogg' }])
      t.match(await call('shopRadio'), { error: { status: 406, detail: /more than 16 MiB/ } })
    })

    await t.test('a success without the promised JSON is a tool error that says what came', async (t) => {
      t.match(await client.callTool({ name: 'shopMoved' }), {
        isError: true,
        content: [
          { text: /is not the JSON that the tool declares/ },
          { text: '302 Found\nLocation: /elsewhere' },
        ],
      })
    })
  })
}

t.test('credentials are never arguments, and wrong options stop start-up', async (t) => {
  const secret = ['Authorization', 'cookie', 'x-api-key', 'x-robot', 'X-Partner']
  const ofConnection = ['host', 'x-forwarded-for', 'content-length']
  class Wrong {
    @Get('/a')
    @Tool({ headers: [...secret, ...ofConnection] })
    a() {}
    @Get('/b')
    @Tool({ hints: { readonly: true }, headers: ['a b'] } as object)
    b() {}
    @Get('/c')
    @Tool({ hints: { readOnly: 'yes' }, headers: 'if-match' } as object)
    c() {}
  }
  const key = (name: string) => ({ key: { type: 'apiKey', in: 'header', name } })
  const invalid = [/the hints of its @Tool/, /the headers of its @Tool/].map((message) => ({
    code: 'ME020',
    message,
  }))
  t.match(
    await mistakesOf(t, {
      endpoints: [Wrong, mcpEndpoint({ authorize: false })],
      auth: { ...headerAuth, securitySchemes: key('X-Robot') },
      openapi: { components: { securitySchemes: key('x-partner') } },
    }),
    exactly([
      ...secret.map((name) => ({ code: 'ME046', message: `"${name}" holds credentials` })),
      ...ofConnection.map((name) => ({ code: 'ME046', message: `"${name}" describes the connection` })),
      ...invalid,
      ...invalid,
    ]),
  )
})

t.test('an endpoint that is hidden further in than its @Tool is no tool, with a warning', async (t) => {
  @Tool()
  class Marked {
    @Get('/shown')
    shown() {}
    @Get('/secret')
    @Hidden()
    secret() {}
    @Get('/grouped')
    @EndpointGroup({ parent: { hidden: true } })
    grouped() {}
    @Get('/meant')
    @Hidden()
    @Tool()
    meant() {}
  }
  abstract class Base {
    @Tool()
    handle() {}
  }
  @Get('/inherited')
  @Hidden()
  class Internal extends Base {}
  @Tool()
  @Hidden()
  @Get('/only')
  class OnlyTool {
    handle() {}
  }
  const logs: LogLine[] = []
  const { tools, call } = await connect(
    t,
    (await serveTools(t, [Marked, Internal, OnlyTool], {}, { logs })).mcp,
  )
  t.strictSame(
    tools.map(({ name }) => name),
    ['markedMeant', 'markedShown', 'onlyTool'],
  )
  await t.rejects(call('markedSecret'), /There is no tool/)
  t.strictSame(
    logs.flatMap(({ msg = '' }) => /warning ME\d+: (\S+): it is hidden/.exec(msg)?.[1] ?? []),
    ['Marked.secret', 'Marked.grouped', 'Internal.handle'],
  )
})
