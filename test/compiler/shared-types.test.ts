// Output grows with the source, and never with the number of times that a type is used.
import t from 'tap'
import { Project } from './project.js'

const LEVELS = 24
const USES = 80
const ref = (name: string) => ({ $ref: `#/components/schemas/${name}` })

const project = new Project(t, {
  'table.ts': `
    export interface Page<Item> { items: Item[] }
    export interface Repo { own: true }
    export interface Query {
      /** How many to send. @maximum 9 */
      size: number
      /** The order. */
      order?: 'asc' | 'desc'
    }
    export interface components {
      schemas: {
        /** A person. */
        'simple-user': { id: number; friend?: components['schemas']['simple-user'] }
        'nullable-user': { login: string } | null
        repo: { owner: components['schemas']['simple-user']; last: components['schemas']['nullable-user'] }
        event: { kind: 'a'; by: components['schemas']['simple-user'] } | { kind: 'b' }
        data: { a: 1 }
        level0: { id: number }
        ${Array.from({ length: LEVELS }, (_, at) => `level${at + 1}: Record<'a' | 'b', components['schemas']['level${at}'] | null> & { id: number }`).join('\n')}
      }
      responses: { data: { b: 1 }; 'application/json': { c: 1 } }
    }`,
  'features/api.ts': `
    import { Get, Post } from 'fastify-endpoints'
    import type { components, Page, Query, Repo } from '../table.js'
    type Schemas = components['schemas']
    const user = JSON.parse('{ "id": 1, "hash": "h" }')
    export class Api {
      @Get('/users') users(): Schemas['simple-user'][] { return [user] }
      @Get('/page') page(): Page<Schemas['simple-user']> { return { items: [user] } }
      @Post('/repo') repo(body: Schemas['repo']): { a: Schemas['repo']; b: Repo } { return { a: body, b: { own: true } } }
      @Get('/either') either(): { one: Schemas['data'] | Partial<Schemas['level0']>; first: Page<Repo>['items'] } { return null! }
      @Get('/event') event(): Schemas['event'] { return { kind: 'b' } }
      @Get('/data') data(): [Schemas['data'], components['responses']['data'], components['responses']['application/json']] { return null! }
      @Get('/part') part(): Omit<Schemas['simple-user'], 'friend'> { return user }
      @Get('/deep') deep(): Schemas['level${LEVELS}'] { return { id: 1, a: null, b: null } }
      @Post('/search') search(body: { size: Query['size'] | null; /** Its own. */ own: Query['size']; mixed: Query['size'] | string }, size?: Query['size'], order?: Query['order']) { return [body, size, order].length }
      ${Array.from({ length: USES }, (_, at) => `@Get('/same${at}') same${at}(size?: Query['size']): { oftenRepeated: string[] } { return { oftenRepeated: [String(size)] } }`).join('\n')}
    }`,
})

t.test('a type that is used many times is read and written once', async (t) => {
  await project.bothWays(t, { enforceReturnTypes: true }, async (t, app) => {
    const { paths, components } = (await app.inject('/docs/json')).json()
    const { schemas } = components
    const answerAt = (path: string) => paths[path].get.responses[200].content['application/json'].schema

    t.strictSame(answerAt('/users').items, ref('SimpleUser'))
    t.match(schemas.SimpleUser, { description: 'A person.', properties: { friend: ref('SimpleUser') } })
    t.strictSame(answerAt('/page'), ref('PageOfSimpleUser'))
    t.strictSame(schemas.Repo.required, ['own'], 'a type keeps its own name, and a key yields')
    t.strictSame(schemas.SchemasRepo.properties, {
      owner: ref('SimpleUser'),
      last: { anyOf: [ref('NullableUser'), { type: 'null' }] },
    })
    t.strictSame(answerAt('/event').oneOf, [ref('EventOption1'), ref('EventOption2')])
    t.match(answerAt('/data').prefixItems, [ref('SchemasData'), ref('ResponsesData'), { required: ['c'] }])
    t.strictSame(Object.keys(answerAt('/part').properties), ['id'])
    t.match(answerAt('/either').properties, {
      one: { anyOf: [{ type: 'object' }, ref('SchemasData')] },
      first: { items: ref('Repo') },
    })
    t.strictSame(answerAt('/deep'), ref(`Level${LEVELS}`))

    const { parameters, requestBody } = paths['/search'].post
    t.match(parameters, [
      { name: 'size', description: 'How many to send.', schema: { maximum: 9 } },
      { name: 'order', description: 'The order.' },
    ])
    const { size, own, mixed } = requestBody.content['application/json'].schema.properties
    t.strictSame(
      [size.description, own.description, mixed.description],
      ['How many to send.', 'Its own.', undefined],
    )

    t.equal((await app.inject('/users')).body, '[{"id":1}]')
    t.equal((await app.inject('/deep')).statusCode, 200)
    t.equal((await app.inject(`/same${USES - 1}?size=9`)).body, '{"oftenRepeated":["9"]}')
    t.equal((await app.inject(`/same${USES - 1}?size=10`)).statusCode, 400)
  })
  t.equal(project.read('features/endpoints.generated.ts').match(/oftenRepeated/g)?.length, 1)
})
