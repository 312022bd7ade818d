import Fastify from 'fastify'
import { endpointsPlugin } from 'fastify-endpoints'
import t from 'tap'
import { exactly } from '../support/exactly.js'
import { Project } from './project.js'

const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` })
const json = (schema: object) => ({ content: { 'application/json': { schema } } })

t.test('return types and JSDoc fill the document', (t) =>
  new Project(t).copy('document').bothWays(
    t,
    {},
    async (t, app) => {
      const { paths, components } = (await app.inject('/docs/json')).json()
      const statuses = (path: string) => Object.keys(paths[path].get.responses)

      t.strictSame(statuses('/todos/{id}'), ['200', '400', '404', '409'])
      t.has(paths['/todos/{id}'].get, {
        summary: 'Finds a todo, if there is one.',
        description: 'Archived ones too.',
        deprecated: true,
        parameters: exactly([{ description: 'Its number.' }]),
        responses: { 200: json(ref('Todo')) },
      })
      t.has(paths['/old'].get, {
        description: 'The first version.\n\nDeprecated: Use /v2.',
        deprecated: true,
        parameters: exactly([{ description: 'Deprecated: Use size.', deprecated: true }]),
      })
      t.has(components.schemas.Todo, {
        description: 'Something to do.',
        properties: { title: { description: 'What to do.' } },
      })
      t.strictSame(statuses('/maybe'), ['200', '204', '400'])
      t.strictSame(statuses('/result'), ['200', '404'])
      t.hasProp(paths['/text'].get.responses[200].content, 'text/plain')
      const { text } = paths['/length'].post.responses[200].content['application/json'].schema.properties
      t.not(text.type, 'string', 'what a transform gives is not documented as what it takes')

      t.has(
        paths['/declared'].get,
        { summary: 'This one', responses: { 200: json(ref('Brief')) } },
        'decorators win',
      )
      t.has(paths['/more'].get.responses[200], json(ref('Brief')))
      t.strictSame(
        (await app.inject('/more')).json(),
        { title: 'a', due: null },
        'a return type trims nothing',
      )

      t.strictSame(
        Object.keys(components.schemas).filter((name) => !name.endsWith('Problem')),
        ['BillingAddress', 'Box', 'BoxOfBrief', 'Brief', 'Cafe', 'ShippingAddress', 'Todo'],
        'types are told apart by identity, under legal names',
      )
    },
    /^.* warning ME039: Answers\.more: it sends due,.*\n$/,
  ),
)

t.test('where no parameter needs the compiler, the option asks for it', async (t) => {
  const project = new Project(t, {
    'features/health.ts': `
      import { Get } from 'fastify-endpoints'
      /** Is it up? */
      @Get('/health') export class Health { handle() { return { up: true } } }`,
  })
  const plain = await project.start(t)
  t.not((await plain.inject('/docs/json')).json().paths['/health'].get.summary, 'Is it up?')
  await project.bothWays(t, { compiler: true }, async (t, app) => {
    t.has((await app.inject('/docs/json')).json().paths['/health'].get, {
      summary: 'Is it up?',
      responses: { 200: json({ properties: { up: { type: 'boolean' } } }) },
    })
  })
})

t.test('two registrations share the component of a type', async (t) => {
  const feature = (name: string) => `
    import { Post } from 'fastify-endpoints'
    import type { Note } from '../note.js'
    @Post('/${name}') export class ${name} { handle(note: Note) { return note } }`
  const project = new Project(t, {
    'note.ts': 'export interface Note { text: string }',
    'one/one.ts': feature('One'),
    'two/two.ts': feature('Two'),
  })
  const app = Fastify({ pluginTimeout: 0 })
  t.teardown(() => app.close())
  await app.register(endpointsPlugin, { dir: project.path('one') })
  await app.register(endpointsPlugin, { dir: project.path('two') })
  const { paths } = (await app.inject('/docs/json')).json()
  for (const path of ['/One', '/Two']) t.has(paths[path].post.requestBody, json(ref('Note')))
})

const RETURNS = {
  'features/users.ts': `
      import { Get, Produces, Results } from 'fastify-endpoints'
      import { z } from 'zod'
      const Named = z.object({ name: z.string() })
      interface Stored { name: string; passwordHash: string }
      interface Counted { name: string; count: number }
      const stored: Stored = { name: 'a', passwordHash: 'b' }
      @Produces(200, Named)
      export class Users {
        @Get('/plain') plain(id: number) { return stored }
        @Get('/result') result(id: number) { return id ? Results.ok(stored) : Results.notFound() }
        @Get('/bare') @Produces(200) bare(count: number): Counted { return { name: 'a', count } }
      }`,
  'features/answers.ts': `
      import { Get, NotFoundError, Results } from 'fastify-endpoints'
      interface Todo { title: string }
      class Broken extends Error { part = 'a' }
      export class Answers {
        @Get('/errors') errors(id: number): Todo | NotFoundError | Broken { return new NotFoundError() }
        @Get('/web') web() { return new Response('a') }
        @Get('/any') any() { return Results.created('/a', JSON.parse('1')) }
      }`,
  'features/lists.ts': `
      import { Get } from 'fastify-endpoints'
      import { z } from 'zod'
      export const User = z.object({ email: z.email() })
      interface List<T> { items: T[] }
      const users: List<z.infer<typeof User>> = { items: [] }
      export class Lists {
        @Get('/written') written(page: number): List<z.infer<typeof User>> { return users }
        @Get('/inferred') inferred() { return users }
      }`,
  'features/lamp.ts': `
      import { Get } from 'fastify-endpoints'
      import { z } from 'zod'
      const instant = z.codec(z.iso.datetime(), z.date(), { decode: (text) => new Date(text), encode: (date) => date.toISOString() })
      export const Change = z.object({ at: instant }).meta({ id: 'Change' })
      export const Lamp = z.object({ on: z.stringbool(), last: Change })
      @Get('/lamp') export class GetLamp {
        handle(on: boolean): z.infer<typeof Lamp> { return { on, last: { at: new Date(0) } } }
      }`,
  'features/failures.ts': `
      import { Get } from 'fastify-endpoints'
      interface Failure extends Pick<Error, 'message' | 'stack'> { job: string }
      class Gone<Id> extends RangeError { readonly statusCode = 410; id?: Id }
      @Get('/last') export class Last {
        handle(id: number): Failure | Gone<number> { return { message: 'a', job: 'b' } }
      }`,
}

t.test('what handlers return', (t) =>
  new Project(t, RETURNS).bothWays(t, {}, async (t, app) => {
    await t.test('a return type is left out of the document where @Produces gives the schema', async (t) => {
      const response = await app.inject('/docs/json')
      const { paths } = response.json()
      t.notMatch(response.body, 'passwordHash')
      t.strictSame(Object.keys(paths['/result'].get.responses), ['200', '400', '404'])
      t.has(paths['/bare'].get.responses[200], json(ref('Counted')), 'a bare one over it is filled in')
    })

    await t.test('what is not sent as JSON is not documented as JSON', async (t) => {
      const { paths } = (await app.inject('/docs/json')).json()
      const { responses } = paths['/errors'].get
      t.equal((await app.inject('/errors?id=1')).statusCode, 404)
      t.strictSame(responses[200].content, json(ref('Todo')).content, 'a returned error is no success')
      t.hasProp(responses[404].content, 'application/problem+json')
      t.strictSame(Object.keys(paths['/web'].get.responses[200].content), ['*/*'])
      t.strictSame(Object.keys(paths['/any'].get.responses), ['201'], 'a body of any type keeps its status')
    })

    await t.test('a generic type is one component, whether it is written or inferred', async (t) => {
      const { components } = (await app.inject('/docs/json')).json()
      t.strictSame(
        Object.keys(components.schemas).filter((name) => name.includes('List')),
        ['ListOfUser'],
      )
    })

    await t.test("a returned codec's value is documented as it is sent, which is not encoded", async (t) => {
      t.strictSame((await app.inject('/lamp?on=1')).json(), {
        on: true,
        last: { at: '1970-01-01T00:00:00.000Z' },
      })
      const { paths } = (await app.inject('/docs/json')).json()
      t.has(
        paths['/lamp'].get.responses[200],
        json({ properties: { on: { type: 'boolean' }, last: ref('Change') } }),
      )
    })

    await t.test('data that takes members from Error is documented as data', async (t) => {
      const { responses } = (await app.inject('/docs/json')).json().paths['/last'].get
      t.strictSame(responses[200].content, json(ref('Failure')).content)
      t.hasProp(responses[410].content, 'application/problem+json')
    })
  }),
)
