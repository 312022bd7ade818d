// Classes, decorators and types that the compiler reaches only by a detour.
import type { FastifyInstance } from 'fastify'
import { resolveService } from 'fastify-endpoints'
import { IdempotencyStore } from 'fastify-endpoints/idempotency'
import t, { type Test } from 'tap'
import { Project } from './project.js'

const project = new Project(t, {
  'node_modules/clock/package.json': '{ "name": "clock", "type": "module", "exports": "./index.js" }',
  'node_modules/clock/index.js': `
    export default class Clock { now() { return 7 } }`,
  'node_modules/clock/index.d.ts': 'export default class Clock { now(): number }',
  'limits.d.ts': `
    export interface Limits { /** @minimum 1 */ size: number }
    export type Lists<T> = { [K in keyof T]: readonly T[K][] }`,
}).copy('indirect')

/** A path, a body that it accepts, and one that it refuses. */
const bodies: [string, object, object][] = [
  ['array', [{ email: 'a@b.co' }], [{ email: 'a' }]],
  ['readonly', ['a@b.co'], ['a']],
  ['tuple', ['a@b.co', 1], ['a', 1]],
  ['member', { to: 'a@b.co' }, { to: 'a' }],
  ['nested', { box: { value: ['a@b.co'] } }, { box: { value: ['a'] } }],
  ['qualified', { email: 'a@b.co' }, { email: 'a' }],
  ['extended', { email: 'a@b.co', age: 1 }, { email: 'a', age: 1 }],
  ['imported', { email: 'a@b.co' }, { email: 'a' }],
  ['options', { role: 'admin' }, { role: 'root' }],
  ['wrapped', { size: [1] }, { size: [0] }],
  ['template', { width: '1px' }, { width: 'apx' }],
]

const TEXT = { 'text/plain': { schema: { type: 'string' } } }
const json = (schema: object) => ({ 'application/json': { schema } })
const object = (properties: object) => ({ type: 'object', properties, required: Object.keys(properties) })

/** What the document says that a path answers with. */
const answers = {
  brand: TEXT,
  text: TEXT,
  either: { ...TEXT, ...json(object({ id: { type: 'number' } })) },
  anyStatus: { '*/*': {} },
  constantStatus: json(object({ id: { type: 'number' } })),
  renamed: json(object({ id: { type: 'number' } })),
  functions: json(object({ all: { type: 'array', items: {} } })),
  listClass: json({ $ref: '#/components/schemas/Numbers' }),
  typia: json(object({ name: { type: 'string' } })),
  empty: json(object({ value: { type: 'object', properties: {} } })),
  emptyParts: json(object({ value: { type: 'object', properties: {} } })),
  principal: json(object({ user: { $ref: '#/components/schemas/Principal' } })),
  withClass: json(object({ id: { type: 'number' } })),
}

async function check(t: Test, app: FastifyInstance) {
  const get = async (url: string) => (await app.inject(url)).json()
  t.strictSame(await get('/own/5?size=2'), [5, 2], "the app's own decorators")
  t.strictSame(await get('/mixed?size=2'), [2], 'a handler from a mixin')
  t.strictSame(await get('/redeclared?size=2'), [2], 'a property that a subclass declares again')
  t.strictSame(await get('/services'), [7, 7, 'now', '/services'], 'services')
  t.strictSame(await get('/v1/inner/filtered'), [7], 'a filter of a parent group')
  t.strictSame(await get('/spread'), [8], 'a filter in a spread list')
  t.strictSame(await get('/untyped'), [3], 'a default that is read from a value of type any')
  t.strictSame(await get('/provided'), [7], 'a class in a shorthand property')
  t.equal((await resolveService<any>(app, IdempotencyStore)).clock.now(), 7, 'a store of idempotency keys')
  t.equal((await app.inject('/tagged?email=a@b.co')).statusCode, 200)
  for (const email of ['a', 'long@example.com'])
    t.equal((await app.inject(`/tagged?email=${email}`)).statusCode, 400, 'a schema and a tag both apply')
  for (const [path, good, bad] of bodies) {
    const post = (payload: object) => app.inject({ method: 'POST', url: `/${path}`, payload })
    t.strictSame([(await post(good)).json(), (await post(bad)).statusCode], [good, 400], path)
  }
  const { paths, components } = await get('/docs/json')
  for (const [path, content] of Object.entries(answers))
    t.strictSame(paths[`/${path}`].get.responses[200]?.content, content, path)
  t.strictSame(components.schemas.Numbers, { type: 'array', items: { type: 'number' } })
  t.strictSame(components.schemas.Principal, {
    type: 'object',
    properties: {},
    description: 'The signed-in user.',
  })
  t.strictSame(
    paths['/ids'].post.requestBody.content['application/json'].schema.prefixItems,
    ['Item', 'Item2', 'Item3', 'Cafeu4e2d'].map((id) => ({ $ref: `#/components/schemas/${id}` })),
    'components get distinct ids of plain letters',
  )
}

t.test('they work from source and from the generated file', async (t) => {
  const { options } = await project.import('options.ts')
  await t.test('from source', async (t) =>
    check(t, await project.start(t, { ...options, dir: project.path('features') })),
  )
  t.match(await project.generate(), { code: 0, stderr: /^$/ })
  const { endpoints } = await project.import('features/endpoints.generated.ts')
  await t.test('generated', async (t) => check(t, await project.start(t, { ...options, endpoints })))
})
