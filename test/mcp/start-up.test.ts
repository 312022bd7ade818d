import { cpSync } from 'node:fs'
import { join } from 'node:path'
import {
  FromBody,
  FromCookie,
  FromForm,
  FromHeader,
  FromQuery,
  FromRoute,
  Get,
  Post,
  Produces,
  Trace,
} from 'fastify-endpoints'
import { mcpEndpoint, Tool } from 'fastify-endpoints/mcp'
import t from 'tap'
import * as z from 'zod'
import { Project } from '../compiler/project.js'
import { mistakesOf } from '../support/app.js'
import { exactly } from '../support/exactly.js'
import { repository } from '../support/folders.js'
import { connect } from './client.js'

t.test('every endpoint that cannot be a tool stops start-up, with the reason', async (t) => {
  @Tool()
  class Unfit {
    @Post('/form')
    form(@FromForm(z.object({ a: z.string() })) _form: object) {}
    @Post('/upload')
    upload(@FromBody(z.file()) _file: File) {}
    @Get('/header')
    header(
      @FromHeader('if-match', z.string()) _tag: string,
      @FromCookie('basket', z.int()) _basket: number,
    ) {}
    @Get('/events')
    @Produces(200, undefined, { contentType: 'text/event-stream' })
    events(): any {}
    @Get('/report')
    @Produces(200, undefined, { contentType: 'application/pdf' })
    report(): any {}
    @Post('/clash/{body}')
    clash(@FromRoute('body', z.string()) _part: string, @FromBody(z.object({})) _body: object) {}
    @Get('/twice/{id}')
    twice(@FromRoute('id', z.int()) _id: number, @FromQuery('id', z.int()) _other: number) {}
    @Trace('/trace')
    trace() {}
    @Get('/dotted')
    @Tool({ name: 'notes.read' })
    dotted() {}
    @Get('/long', { name: 'a'.repeat(65) })
    long() {}
    @Get('/namesake')
    @Tool({ name: 'unfitTrace' })
    namesake() {}
    @Get('/misspelt')
    @Tool({ title: 'A', description: 1 } as object)
    misspelt() {}
    @Get('/string')
    @Tool('name' as never)
    string() {}
  }
  const unfit = (message: RegExp) => ({ code: 'ME046', message })
  t.match(
    await mistakesOf(t, { endpoints: [Unfit, mcpEndpoint({ authorize: false })] }),
    exactly([
      unfit(/^Unfit.form: it cannot be a tool, since its body is a form/),
      unfit(/^Unfit.upload: .* not JSON/),
      unfit(/^Unfit.header: .* the header "if-match"/),
      unfit(/^Unfit.header: .* the cookie "basket"/),
      unfit(/^Unfit.events: .* a stream/),
      unfit(/^Unfit.report: .* a file/),
      unfit(/^Unfit.clash: .* called "body"/),
      unfit(/^Unfit.twice: .* called "id"/),
      unfit(/^Unfit.trace: .* TRACE/),
      unfit(/^Unfit.dotted: .* "notes.read"/),
      unfit(/^Unfit.long: .* up to 64/),
      { code: 'ME005', message: /^Unfit.namesake: .* "unfitTrace", and so is that of Unfit.trace/ },
      { code: 'ME020', message: /unknown field "title"/ },
      { code: 'ME020', message: /the description of its @Tool/ },
      { code: 'ME020', message: /the argument of @Tool/ },
    ]),
  )
})

t.test('mcpEndpoint needs a rule, and metadata that a client can use', async (t) => {
  for (const options of [undefined, {}])
    t.throws(() => mcpEndpoint(options as never), /needs an explicit "authorize"/)
  const servers = { authorization_servers: ['https://login.example'] }
  for (const resourceMetadata of [{}, { authorization_servers: [] }, { ...servers, resource: '/mcp' }])
    t.throws(
      () => mcpEndpoint({ authorize: true, resourceMetadata: resourceMetadata as never }),
      /"resourceMetadata"/,
    )
})

const promising = (tools: { name: string; outputSchema?: object }[]) =>
  tools.filter(({ outputSchema }) => outputSchema).map(({ name }) => name)

t.test('undecorated endpoints are tools, from source and generated', async (t) => {
  const project = new Project(t, {
    'features/todos.ts': `
      import { Get, Post } from 'fastify-endpoints'
      import { Tool } from 'fastify-endpoints/mcp'
      interface NewTodo {
        /** What to do. */
        title: string
        due?: Date
      }
      @Post('/lists/{list}/todos')
      @Tool()
      export class CreateTodo {
        /** Create a to-do */
        handle(list: number, draft: NewTodo, urgent = false) {
          return { list, title: draft.title, year: draft.due?.getUTCFullYear(), urgent }
        }
      }
      @Get('/health')
      export class Health { handle() {} }`,
    'features/ratios.ts': `
      import { Get, Produces, Results } from 'fastify-endpoints'
      import { Tool } from 'fastify-endpoints/mcp'
      import * as z from 'zod'
      @Tool()
      export class Ratio {
        @Get('/written') written(): { ratio: number } { return { ratio: NaN } }
        @Get('/inferred') inferred() { return { ratio: NaN } }
        @Get('/passed') @Produces(200, z.object({ ratio: z.number() }))
        passed() { return Response.json({ ratio: NaN }) }
        @Get('/chart') @Produces(200, { contentType: 'image/png' })
        chart() { return Results.file(Buffer.from('png'), { type: 'image/png' }) }
      }`,
    'features/mcp.ts': `
      import { mcpEndpoint } from 'fastify-endpoints/mcp'
      export const mcp = mcpEndpoint({ authorize: false })`,
  })
  await project.bothWays(t, {}, async (t, app) => {
    const { client, tools, call, refusedFields } = await connect(
      t,
      `${await app.listen({ host: '127.0.0.1', port: 0 })}/mcp`,
    )
    const inputSchema = {
      properties: {
        list: { type: 'number' },
        body: { properties: { title: { description: 'What to do.' } } },
      },
      required: exactly(['list', 'body']),
    }
    t.has(tools[0], { name: 'createTodo', description: 'Create a to-do', inputSchema })
    t.strictSame(promising(tools), ['ratioPassed'], 'what is not enforced is not promised')
    for (const name of ['ratioWritten', 'ratioInferred']) t.strictSame(await call(name), { ratio: null })
    t.match(await client.callTool({ name: 'ratioPassed' }), {
      isError: true,
      content: [{ text: /is not the JSON that the tool declares/ }, { text: '{"ratio":null}' }],
    })
    t.has(await client.callTool({ name: 'ratioChart' }), { content: [{ type: 'image', data: 'cG5n' }] })
    const args = { list: 3, urgent: true, body: { title: 'Milk', due: '2030-01-02' } }
    t.strictSame(await call('createTodo', args), { list: 3, title: 'Milk', year: 2030, urgent: true })
    t.strictSame(await refusedFields('createTodo', { list: 'x', body: {} }), ['route list', 'body title'])
  })
  const { endpoints } = await project.import('features/endpoints.generated.ts')
  const enforced = await project.start(t, { endpoints, enforceReturnTypes: true })
  const { tools, call } = await connect(t, `${await enforced.listen({ host: '127.0.0.1', port: 0 })}/mcp`)
  t.strictSame(promising(tools), ['ratioPassed', 'ratioWritten'])
  t.has(await call('ratioWritten'), { error: { status: 500 } })
})

t.test('without the SDK, @Tool works, and mcpEndpoint says what to install', async (t) => {
  const { dependencies } = (await import('fastify-endpoints/package.json', { with: { type: 'json' } }))
    .default
  const project = new Project(t, {}, ['fastify', 'zod', ...Object.keys(dependencies)])
  // A copy, since a link would find the repository's own packages.
  project.remove('node_modules/fastify-endpoints')
  for (const part of ['package.json', 'dist']) {
    const filter = (path: string) => !path.endsWith('.d.ts')
    cpSync(join(repository, part), project.path(`node_modules/fastify-endpoints/${part}`), {
      recursive: true,
      filter,
    })
  }
  project.write({
    'app.js': `
      import Fastify from 'fastify'
      import { endpointsPlugin, Get } from 'fastify-endpoints'
      import { mcpEndpoint, Tool } from 'fastify-endpoints/mcp'
      class Ping { handle() { return 'pong' } }
      for (const decorate of [Get('/ping'), Tool()]) decorate(Ping)
      const app = await Fastify().register(endpointsPlugin, { endpoints: [Ping] })
      console.log((await app.inject('/ping')).body)
      await Fastify().register(endpointsPlugin, { endpoints: [Ping, mcpEndpoint({ authorize: false })] })`,
  })
  t.match(await project.node('app.js'), {
    code: 1,
    stdout: /^pong\n$/,
    stderr: /npm install @modelcontextprotocol\/server/,
  })
})
