import { EventEmitter, once } from 'node:events'
import { Readable } from 'node:stream'
import { setImmediate } from 'node:timers/promises'
import {
  Delete,
  endpointsPlugin,
  FromBody,
  FromHeader,
  FromQuery,
  FromRoute,
  Get,
  Patch,
  Post,
  Produces,
  Put,
  Results,
  RouteOptions,
  Signal,
} from 'fastify-endpoints'
import { Tool } from 'fastify-endpoints/mcp'
import t from 'tap'
import * as z from 'zod'
import type { LogLine } from '../support/app.js'
import { exactly } from '../support/exactly.js'
import { connect, REVISIONS, serveTools } from './client.js'

const Note = z.object({ id: z.int(), text: z.string().min(1) }).meta({ id: 'Note' })
const Draft = Note.omit({ id: true }).meta({ id: 'Draft' })
const Tree: z.ZodType<object> = z.object({ name: z.string(), children: z.array(z.lazy(() => Tree)) })
const Search = z
  .object({
    text: z.string().describe('Words to find.'),
    ids: z.array(z.int()),
    tags: z.array(z.string()).meta({ explode: false }),
    range: z.object({ min: z.int(), max: z.int() }).partial(),
    stock: z.record(z.string(), z.int()),
    filter: z.object({ any: z.array(z.string()), until: z.string().nullable() }),
  })
  .partial()
const handlers = new EventEmitter()

@Tool()
class Notes {
  @Post('/notes', { summary: 'Add a note', description: 'It is kept for ever.' })
  @Produces(201, Note)
  add(@FromBody(Draft) draft: z.infer<typeof Draft>) {
    const row = { id: 1, ...draft, secret: 'hidden' }
    return Results.created('/notes/1', row)
  }

  @Get('/notes')
  @Produces(200, z.array(Note))
  list(@FromHeader('x-trace', z.string().optional()) _trace?: string) {
    return [{ id: 1, text: 'a' }]
  }

  @Get('/search')
  @Tool({ name: 'find_notes', description: 'Finds them.' })
  search(@FromQuery(Search) query: z.infer<typeof Search>) {
    return query
  }

  @Put('/tree')
  @Produces(200, Tree as z.ZodType<unknown>)
  tree(@FromBody(Tree) tree: object) {
    return tree
  }

  @Delete('/notes/{id:int:min(1)}')
  remove(@FromRoute('id') id: number) {
    return id === 1 ? Results.noContent() : Results.notFound('No such note.')
  }

  @Patch('/crash')
  crash() {
    throw new Error('The password is hunter2')
  }

  @Get('/wait')
  async wait(@Signal() signal: AbortSignal) {
    handlers.emit('started', signal)
    await Promise.race([once(signal, 'abort'), once(handlers, 'release')])
    return 'done'
  }
}

@Get('/plain')
class Plain {
  handle() {}
}

const logs: LogLine[] = []
const info = { title: 'Notes', version: '2.0.0' }
const first = await serveTools(t, [Notes, Plain], { openapi: { info } }, { logs })

for (const revision of REVISIONS) {
  await t.test(`revision ${revision}`, async (t) => {
    const { client, tools, call, refusedFields } = await connect(t, first.mcp, { revision })
    const tool = (name: string) => tools.find((each) => each.name === name)!
    /** The older revision has room only for an object. */
    const structured = (value: unknown) => (revision === '2025-11-25' ? { result: value } : value)

    await t.test('only endpoints with @Tool are listed, each as its endpoint describes it', async (t) => {
      t.has(client.getServerVersion(), { name: 'Notes', version: '2.0.0' })
      t.strictSame(
        tools.map(({ name, annotations: hints }) => [
          name,
          hints!.readOnlyHint,
          hints!.idempotentHint,
          hints!.destructiveHint,
        ]),
        [
          ['find_notes', true, true, false],
          ['notesAdd', undefined, undefined, undefined],
          ['notesCrash', false, false, true],
          ['notesList', true, true, false],
          ['notesRemove', false, true, true],
          ['notesTree', false, true, true],
          ['notesWait', true, true, false],
        ],
      )
      const text = { type: 'string', minLength: 1 }
      t.has(tool('notesAdd'), { title: 'Add a note', description: 'Add a note\n\nIt is kept for ever.' })
      t.strictSame(tool('notesAdd').inputSchema, {
        type: 'object',
        properties: { body: { type: 'object', properties: { text }, required: ['text'] } },
        required: ['body'],
        additionalProperties: false,
      })
      t.hasStrict(tool('notesAdd').outputSchema, {
        type: 'object',
        properties: { text },
        required: ['id', 'text'],
      })
      t.has(tool('find_notes'), {
        description: 'Finds them.',
        inputSchema: { properties: { text: { description: 'Words to find.' } } },
      })
      t.strictSame(tool('notesRemove').inputSchema.properties, { id: { type: 'integer', minimum: 1 } })
      t.strictSame(tool('notesList').inputSchema.properties, {}, 'a header is no argument')
    })

    await t.test('a result is trimmed, and comes as text and as structured content', async (t) => {
      t.hasStrict(await client.callTool({ name: 'notesAdd', arguments: { body: { text: 'Köln' } } }), {
        content: [{ type: 'text', text: '{"id":1,"text":"Köln"}' }],
        structuredContent: { id: 1, text: 'Köln' },
      })
      t.strictSame(
        (await client.callTool({ name: 'notesList' })).structuredContent,
        structured([{ id: 1, text: 'a' }]),
      )
      t.equal(await call('notesRemove', { id: 1 }), '204 No Content')
      const tree = { name: 'a', children: [{ name: 'b', children: [] }] }
      t.strictSame(
        (await client.callTool({ name: 'notesTree', arguments: { body: tree } })).structuredContent,
        tree,
      )
    })

    await t.test('query values of every style arrive as they were given', async (t) => {
      const query = {
        text: 'a&ids=9#+ %',
        ids: [1, 2],
        tags: ['a,b', 'c'],
        range: { min: 1 },
        stock: { 'a[b]': 1 },
        filter: { any: ['1', ''], until: null },
      }
      t.strictSame(await call('find_notes', query), query)
      t.strictSame(await call('find_notes', { text: null, tags: [], range: {} }), { tags: [], range: {} })
    })

    await t.test('wrong arguments get a tool error that names each field', async (t) => {
      t.strictSame(await refusedFields('notesAdd', { body: { text: '' } }), ['body text'])
      t.strictSame(await refusedFields('notesAdd', { text: 'a' }), ['query text'])
      t.strictSame(await refusedFields('notesAdd'), ['body '])
      t.strictSame(await refusedFields('notesList', { 'x-trace': 'a', body: {} }), [
        'query x-trace',
        'query body',
      ])
      for (const id of [undefined, 'abc', 0, [1], {}])
        t.strictSame(await refusedFields('notesRemove', { id }), ['route id'])
      for (const text of [['a'], { a: 1 }, '\ud800'])
        t.strictSame(await refusedFields('find_notes', { text }), ['query text'])
      t.strictSame(await refusedFields('find_notes', { ids: ['x'], filter: { any: [1] } }), [
        'query ids.0',
        'query filter.any.0',
        'query filter.until',
      ])
      await t.rejects(call('plain'), /There is no tool "plain"/)
    })

    await t.test('an error is a tool error that holds the problem, and a 500 reveals nothing', async (t) => {
      t.has(await call('notesRemove', { id: 2 }), { error: { status: 404, detail: 'No such note.' } })
      const { error } = await call('notesCrash')
      t.equal(error.status, 500)
      t.notMatch(JSON.stringify(error), 'hunter2')
      t.match(logs.findLast(({ err }) => err)?.err?.message, 'hunter2')
    })

    await t.test("cancelling aborts that call's signal, and no other client's", async (t) => {
      const start = async (token: string, signal?: AbortSignal) => {
        const { client } = await connect(t, first.mcp, { revision, headers: { authorization: token } })
        const result = client.callTool({ name: 'notesWait' }, { signal })
        const [handlerSignal] = (await once(handlers, 'started')) as [AbortSignal]
        return { result, handlerSignal }
      }
      const controller = new AbortController()
      const [other, cancelled] = [await start('other'), await start('mine', controller.signal)]
      const aborted = once(cancelled.handlerSignal, 'abort')
      controller.abort()
      await t.rejects(cancelled.result)
      await aborted
      t.notOk(other.handlerSignal.aborted)
      handlers.emit('release')
      t.has(await other.result, { content: exactly([{ text: 'done' }]) })
    })

    await t.test("a client's requests may go to any instance", async (t) => {
      const ports = [first.port, (await serveTools(t, [Notes])).port]
      let sent = 0
      const balanced = (url: string | URL, init?: RequestInit) =>
        fetch(Object.assign(new URL(url), { port: ports[sent++ % 2] }), init)
      const { call } = await connect(t, first.mcp, { revision, fetch: balanced })
      for (const text of ['a', 'b']) t.strictSame(await call('notesAdd', { body: { text } }), { id: 1, text })
    })
  })
}

t.test('the MCP endpoint is left out of the document, and takes only POST', async (t) => {
  t.notOk('/mcp' in first.app.swagger().paths!)
  t.equal((await fetch(first.mcp)).status, 405)
  t.equal(
    (await fetch(first.mcp, { method: 'POST', headers: { 'content-type': 'application/json' }, body: '{}' }))
      .status,
    400,
  )
})

t.test('every kind of route value and JSON body can be given', async (t) => {
  const Ids = z.array(z.string()).meta({ explode: false })
  @Tool()
  class Kinds {
    @Get('/größe/{year:int?}/{month:int?}')
    optional(
      @FromRoute('year', z.int().optional()) year?: number,
      @FromRoute('month', z.int().optional()) month?: number,
    ) {
      return { year, month }
    }
    @Get('/files/{*path}')
    rest(@FromRoute('path', z.string()) path: string) {
      return { path }
    }
    @Get('/lists/{ids}')
    lists(@FromRoute('ids', Ids) ids: string[]) {
      return ids
    }
    @Get('/open')
    open(@FromQuery(z.record(z.string(), z.int())) values: Record<string, number>) {
      return values
    }
    @Post('/large')
    @RouteOptions({ bodyLimit: 3e6, constraints: { version: '2.0.0' } })
    large(@FromBody(z.string().optional()) text?: string) {
      return { length: text?.length }
    }
    @Get('/moved')
    moved() {
      return Results.redirect('/elsewhere')
    }
  }
  const { call, refusedFields } = await connect(t, (await serveTools(t, [Kinds])).mcp)
  for (const args of [{}, { year: 2024 }, { year: 2024, month: 3 }])
    t.strictSame(await call('kindsOptional', args), args)
  t.strictSame(await refusedFields('kindsOptional', { month: 3 }), ['route year'])
  t.strictSame(await call('kindsRest', { path: 'a b/c?d' }), { path: 'a b/c?d' })
  t.strictSame(await call('kindsLists', { ids: ['a', 'b'] }), ['a', 'b'])
  t.strictSame(await refusedFields('kindsLists', { ids: ['a,b'] }), ['route ids'])
  t.strictSame(await call('kindsOpen', { a: 1, 'b&c': 2 }), { a: 1, 'b&c': 2 })
  t.strictSame(await call('kindsLarge', { body: 'x'.repeat(2e6) }), { length: 2e6 })
  t.strictSame(await call('kindsLarge'), {})
  t.equal(await call('kindsMoved'), '302 Found\nLocation: /elsewhere')
})

t.test('an undeclared stream is a tool error, and so is an answer that breaks off', async (t) => {
  @Tool()
  class Streams {
    @Get('/events')
    events(@Signal() signal: AbortSignal) {
      async function* endless() {
        yield { data: 1 }
        await once(signal, 'abort')
        handlers.emit('closed')
      }
      return Results.events(endless())
    }
    @Get('/broken')
    broken() {
      async function* half() {
        yield 'half'
        await setImmediate()
        throw new Error('The disk is gone')
      }
      return Results.file(Readable.from(half()), { type: 'text/plain' })
    }
  }
  const { call } = await connect(t, (await serveTools(t, [Streams])).mcp)
  const closed = once(handlers, 'closed')
  t.match(await call('streamsEvents'), { error: { status: 406, detail: /a stream or a file/ } })
  await closed
  t.strictSame(await call('streamsBroken'), {
    error: { type: 'about:blank', title: 'Internal Server Error', status: 500 },
  })
})

t.test('tools of a later registration are offered too', async (t) => {
  const after = (app: any) =>
    app.register(endpointsPlugin, { endpoints: [Notes], prefix: '/v2', openapi: false })
  const { call } = await connect(t, (await serveTools(t, [Plain], {}, { after })).mcp)
  t.strictSame(await call('notesList'), [{ id: 1, text: 'a' }])
})

t.test('an empty list is refused where the route would use a default in its place', async (t) => {
  @Get('/tags')
  @Tool()
  class ListTags {
    handle(@FromQuery('tags', z.array(z.string()).default(['new'])) tags: string[]) {
      return tags
    }
  }
  const { call, refusedFields } = await connect(t, (await serveTools(t, [ListTags])).mcp)
  t.strictSame(await call('listTags'), ['new'])
  t.strictSame(await refusedFields('listTags', { tags: [] }), ['query tags'])
})
