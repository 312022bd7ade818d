import {
  Binder,
  Context,
  EndpointGroup,
  EndpointModule,
  From,
  Get,
  mapError,
  Produces,
  renderAnswer,
  Results,
  UseFilters,
  type EndpointFilter,
  type Envelope,
  type GroupOptions,
  type HttpContext,
} from 'fastify-endpoints'
import { idempotency } from 'fastify-endpoints/idempotency'
import { Tool } from 'fastify-endpoints/mcp'
import { systemEndpoints } from 'fastify-endpoints/system'
import t from 'tap'
import { z } from 'zod'
import { printClient } from '../../lib/client/print-client.js'
import { connect, serveTools } from '../mcp/client.js'
import { ref } from '../openapi/support/document.js'
import { buildApp, mistakesOf, type LogLine } from '../support/app.js'
import { Export, Maybe, OpenAccount } from './support/enveloped.js'

const envelope: Envelope = {
  wrap: (data, request) => ({ path: request.url, data, debug: 'trimmed' }),
  schema: (data) => z.object({ path: z.string(), data }),
}
const User = z.object({ id: z.int() }).meta({ id: 'User' })
const user = { id: 1, secret: 's' }
class Done extends Error {}

const seen: unknown[] = []
const watching: EndpointFilter = async (context, next) => {
  const result = await next()
  const response = await renderAnswer(context, result)
  seen.push(result, await response.clone().json())
  return response
}

@Produces(202, z.object({ job: z.int() }))
class Queueing {
  invoke() {
    return Results.json({ job: 1, secret: 's' }, 202)
  }
}

@Binder()
@Produces(200, User)
class Early {
  bind() {
    return Results.ok(user)
  }
}

class Api {
  @Get('/user') @Produces(200, User, { example: { id: 7 } }) @Tool() user() {
    return user
  }
  @Get('/created') @Produces(201, User) created() {
    return Results.created('/user', user)
  }
  @Get('/sent') @Produces(200, User) sent(@Context() { reply }: HttpContext) {
    return reply.send(user)
  }
  @Get('/watched') @Produces(200, User) @UseFilters(watching) watched() {
    return user
  }
  @Get('/mapped') @Produces(200, User) mapped(): never {
    throw new Done()
  }
  @Get('/queued') @UseFilters(Queueing) queued() {}
  @Get('/early') early(@From(Early) _value: never) {}
  @Get('/any') any() {
    return [1]
  }
  @Get('/null') null() {
    return null
  }
  @Get('/json-string') jsonString() {
    return Results.json('a')
  }
  @Get('/text') text() {
    return 'a'
  }
  @Get('/empty') empty() {}
  @Get('/response') response() {
    return Response.json([1])
  }
  @Get('/file') file() {
    return Results.file('[1]', { type: 'application/json' })
  }
  @Get('/lines') @Produces(200, User, { contentType: 'application/jsonl' }) lines() {
    return Results.lines([user])
  }
  @Get('/refused') @Produces(409, User) refused() {
    return Results.json(user, 409)
  }
  @Get('/misfit') @Produces(200, User) misfit() {
    return { id: 'one' } as never
  }
  @Get('/lifted') @EndpointGroup({ envelope: false }) @Produces(200, User) lifted() {
    return user
  }
  @Get('/inner')
  @EndpointGroup({ envelope: { wrap: (data) => [data], schema: (data) => z.tuple([data]) } })
  @Produces(200, User)
  inner() {
    return user
  }
}

await t.test('an app-wide envelope', async (t) => {
  const logs: LogLine[] = []
  const { app, mcp } = await serveTools(
    t,
    [Api, systemEndpoints({ authorize: false })],
    { group: { envelope }, openapi: {}, compiler: false, errors: [mapError(Done, () => Results.ok(user))] },
    { logs },
  )
  const bodyAt = async (path: string) => (await app.inject(path)).body

  await t.test('goes around every 2xx JSON body, and both are trimmed', async (t) => {
    const bodies = { any: [1], null: null, 'json-string': 'a', queued: { job: 1 } }
    const users = ['user', 'created', 'sent', 'watched', 'mapped', 'early'].map((name) => [name, { id: 1 }])
    for (const [name, data] of [...users, ...Object.entries(bodies)] as [string, unknown][])
      t.equal(await bodyAt(`/${name}`), JSON.stringify({ path: `/${name}`, data }), name)
    t.strictSame(
      seen,
      [user, { path: '/watched', data: { id: 1 } }],
      'only renderAnswer shows it to a filter',
    )
    t.equal(await bodyAt('/inner'), '[{"id":1}]', 'the innermost group decides')
    t.has(JSON.parse(await bodyAt('/misfit')), { status: 500 })
    t.match(
      logs.find(({ level }) => level === 50)?.err?.message,
      'does not fit its @Produces(200) or its envelope',
    )
  })

  await t.test('leaves everything else alone', async (t) => {
    const bodies = {
      text: 'a',
      empty: '',
      response: '[1]',
      file: '[1]',
      lines: '{"id":1}\n',
      refused: '{"id":1}',
      lifted: '{"id":1}',
      'api/system/echo': '{"message":"pong"}',
    }
    for (const [name, body] of Object.entries(bodies)) t.equal(await bodyAt(`/${name}`), body, name)
  })

  await t.test('is in the document and the client', async (t) => {
    const document = JSON.parse(await bodyAt('/docs/json'))
    const contentAt = (name: string, status = 200) => document.paths[`/${name}`].get.responses[status].content
    const schemaAt = (name: string, status?: number) => contentAt(name, status)['application/json'].schema
    t.has(schemaAt('created', 201), { required: ['path', 'data'], properties: { data: ref('User') } })
    t.has(schemaAt('user').properties.data, { examples: [{ id: 7 }] })
    t.has(schemaAt('queued', 202).properties.data, { required: ['job'] })
    t.has(schemaAt('any'), { properties: { path: { type: 'string' } } })
    t.strictSame([schemaAt('lifted'), schemaAt('refused', 409)], [ref('User'), ref('User')])
    t.strictSame(contentAt('lines')['application/jsonl'].schema, ref('User'))
    t.match(printClient(document), /Answer<201, \{\s*path: string\W+data: User\s*\}/)
  })

  await t.test("is in a tool's result and its schema, and not around the protocol", async (t) => {
    const { tools, call } = await connect(t, mcp)
    t.has(tools[0]!.outputSchema, { required: ['path', 'data'] })
    t.strictSame(await call('apiUser'), { path: '/user', data: { id: 1 } })
  })
})

await t.test('an enforced return type is trimmed inside it, and a repeat is not wrapped twice', async (t) => {
  const app = await buildApp(t, {
    endpoints: [OpenAccount, Maybe, Export],
    enforceReturnTypes: true,
    group: { envelope },
    services: idempotency({ owner: () => 'anyone' }),
    openapi: {},
  })
  const open = () => app.inject().post('/accounts').headers({ 'idempotency-key': 'k' }).body({ name: 'Ann' })
  const expected = '{"path":"/accounts","data":{"id":1,"since":"1970-01-01T00:00:00.000Z"}}'
  t.strictSame([(await open()).body, (await open()).body], [expected, expected])
  t.hasOwnPropsOnly((await app.inject('/maybe?isThere=true')).json().data, ['id', 'since'])
  t.has(await app.inject('/maybe?isThere=false'), { statusCode: 204, body: '' })

  const { paths } = (await app.inject('/docs/json')).json()
  const schemaOf = ({ content }: any) => content['application/json'].schema
  t.strictSame(schemaOf(paths['/accounts'].post.responses[201]).properties.data, ref('Account'))
  t.strictSame(schemaOf(paths['/export'].get.responses[200]), {}, 'a file is not wrapped')
})

await t.test('an envelope that cannot work stops start-up', async (t) => {
  const wrap = (data: unknown) => data
  const cases: [unknown, RegExp][] = [
    [undefined, /envelope is undefined/],
    [{ wrap }, /envelope is not valid/],
    [{ wrap, schema: () => ({}) }, /gives no schema/],
    [{ wrap, schema: () => z.object({ data: z.any() }) }, /leaves out the body's own schema/],
    [{ wrap, schema: () => JSON.parse('') }, /threw SyntaxError/],
    [{ wrap, schema: (data: z.ZodObject) => data.extend({}) }, /threw TypeError/],
    [{ wrap, schema: (data: z.ZodType) => z.object({ data, at: z.symbol() }) }, /its envelope/],
  ]
  for (const [given, message] of cases) {
    @Get('/x')
    @EndpointGroup({ envelope: given } as GroupOptions)
    class Wrong {
      handle() {}
    }
    t.match((await mistakesOf(t, { endpoints: [Wrong] }))[0]?.message, message)
  }
})

await t.test("a module is told that it does not get its group's envelope", async (t) => {
  const warningsWith = async (group: GroupOptions) => {
    @EndpointModule()
    @EndpointGroup(group)
    class ByHand {
      map() {}
    }
    const logs: LogLine[] = []
    await buildApp(t, { endpoints: [ByHand], group: { envelope } }, { logs })
    return logs.filter(({ msg }) => msg?.includes('envelope')).length
  }
  t.strictSame([await warningsWith({}), await warningsWith({ envelope: false })], [1, 0])
})

await t.test('a wrap that throws is a 500', async (t) => {
  const wrap = () => JSON.parse('')
  const app = await buildApp(t, {
    endpoints: [Api],
    compiler: false,
    group: { envelope: { ...envelope, wrap } },
  })
  for (const path of ['/user', '/watched', '/json-string'])
    t.has((await app.inject(path)).json(), { status: 500 })
})
