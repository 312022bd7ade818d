import t from 'tap'
import { Project } from './project.js'

const at = '2030-01-02T00:00:00.000Z'

/** A body's type, a body, and what the handler gets. A date shows as its year. */
const cases: [type: string, sent: unknown, bound: unknown][] = [
  [
    '{ to: { id: 1; a?: 1 } } | { to: { id: 1; b?: 1 } }',
    { to: { id: 1, b: 1, z: 1 } },
    { to: { id: 1, b: 1 } },
  ],
  ['{ a?: string } | Record<string, string>', { z: 'x' }, { z: 'x' }],
  ['{ a: 1 } | { b: 1 } | { c: 1; d: 1 }', { a: 1, b: 1, c: 1 }, { a: 1, b: 1 }],
  ['{ a?: 1 }[] | { b?: 1 }[]', [{ a: 1 }, { b: 1, z: 1 }], [{ a: 1 }, { b: 1 }]],
  ['[{ a: 1 }] | { b: 1 }[]', [{ a: 1, b: 1 }], [{ a: 1, b: 1 }]],
  ['Tagged | { note: string }', { kind: 'a', a: 1, b: 1, note: '' }, { kind: 'a', a: 1, note: '' }],
  ["{ kind: 'a' | 'b'; a?: 1 } | { kind: 'b'; b?: 1 }", { kind: 'b', a: 1, b: 1 }, { kind: 'b', a: 1, b: 1 }],
  ['{ a: { x: 1 } } | { a: unknown }', { a: { x: 1, z: 1 } }, { a: { x: 1, z: 1 } }],
  ['{ at: string } | { at: Date; n: 1 }', { at, n: 1 }, { at: 2030, n: 1 }],
  ['{ at: Date } | { at: string; n: 1 }', { at, n: 1 }, { at, n: 1 }],
  ['Guest | Member', { name: 'a', number: 1 }, { name: 'a', number: 1, plan: 'free' }],
  [
    '{ name: string; a: 1; b: 1 } | Member',
    { name: 'a', a: 1, b: 1, number: 1 },
    { name: 'a', a: 1, b: 1, number: 1 },
  ],
  ['{ constructor?: 1 } | { valueOf?: 1 }', { valueOf: 1 }, { valueOf: 1 }],
]

const project = new Project(t, {
  'features/unions.ts': `
    import { EndpointGroup, FromForm, Get, Post } from 'fastify-endpoints'
    import * as z from 'zod'
    export const Guest = z.object({ name: z.string().refine(async (name) => name !== '') })
    type Guest = z.infer<typeof Guest>
    export const Member = Guest.extend({ number: z.int(), plan: z.string().default('free') })
    type Member = z.infer<typeof Member>
    type Tagged = { kind: 'a'; a: 1 } | { kind: 'b'; b: 1 }
    type Nested = { a?: Nested; x?: 1 } | { a?: Nested; y?: 1 }
    /** @format uuid */
    type Uuid = string
    interface Group { id: number }
    interface GroupWithMembers extends Group { members: Uuid[] }
    type Filter = { name?: string } | { age?: number }
    function withYears(this: Record<string, unknown>, key: string, value: unknown) {
      const held = this[key]
      return held instanceof Date ? held.getUTCFullYear() : value
    }
    class Row { id = 1; hash = 'secret'; get name() { return 'Ada' } }
    const unseen = (...items: unknown[]) => items as never
    const load = (): unknown => new Row()
    class Person { id = 1; email = 'e'; phone = 'p'; name = 'n'; toJSON() { return { id: this.id, email: this.email, phone: this.phone, name: this.name } } }
    class Firm { id = 2; email = 'e'; phone = 'p'; vat = 'v'; toJSON() { return { id: this.id, email: this.email, phone: this.phone, vat: this.vat } } }
    class Deal { toJSON(): { by: { name: string } | { email: string; vat: string } } { return { by: new Person().toJSON() } } }
    class Signed { toJSON(): [{ id: number }, ...{ name: string }[], { vat: string }] { return unseen(new Firm(), new Person(), new Person(), { vat: 'v', name: 'n' }) } }
    class Staff { toJSON(): { id: number }[] | { name: string }[] { return unseen(new Person()) } }
    export class Unions {
      @Get('/staff') staff(): Staff { return new Staff() }
      @Get('/signed') signed(): Signed { return new Signed() }
      @Get('/models') models(): (Omit<Person, 'email' | 'phone'> | Firm | null)[] { return unseen(new Person(), new Firm(), null) }
      @Get('/mixed') mixed(): ({ name: string } | Firm)[] { return unseen(new Person(), new Firm(), { name: 'n' }) }
      @Get('/deal') deal(): Deal { return new Deal() }
      ${cases.map(([type], index) => `@Post('/${index}') static take${index}(body: ${type}) { return JSON.stringify(body, withYears) }`).join('\n')}
      @Post('/tagged') tagged(body: Tagged) { return body }
      @Post('/shared') shared(body: { kind: 'a'; a: 1; n: 1 } | { kind: 'a'; b: 1; n: 1 } | { kind: 'b' }) { return body }
      @Post('/nested') nested(body: Nested): Nested { return body }
      @Post('/group') group(body: Group | GroupWithMembers) { return body }
      @Get('/group') storedGroup(): Group | GroupWithMembers { return { id: 1, members: ['x'] } }
      @Post('/poll') poll(body: { copyOf: number; name?: never } | { copyOf?: never; name: string; choices: Group[] }) { return body }
      @Post('/large') large(body: { id: number | bigint }) { return typeof body.id }
      @Post('/strict') @EndpointGroup({ unknownMembers: 'refuse' })
      strict(_body: { filter: Filter; groups: Record<string, Group & { more?: unknown }> }) {}
      @Get('/query') query(filter: Filter) { return filter }
      @Post('/form') form(@FromForm() filter: Filter) { return filter }
      @Get('/lacking') lacking(): ({ id: number } | { hash: string; data: unknown })[] {
        return [{ id: 1, hash: 'secret' }, { id: 2, hash: 'sent', data: undefined }]
      }
      @Get('/short') short(): { id: number }[] | [{ hash: string }, unknown] { return unseen(new Row()) }
      @Get('/row') row(): { id: number } | { name: string } {
        return load() as { id: number }
      }
    }`,
})

t.test('a union', (t) =>
  project.bothWays(t, { enforceReturnTypes: true }, async (t, app) => {
    const post = (url: string, payload: unknown, type = 'application/json') =>
      app.inject({
        method: 'POST',
        url,
        headers: { 'content-type': type },
        payload: typeof payload === 'string' ? payload : JSON.stringify(payload),
      })

    await t.test('keeps what each fitting option declares', async (t) => {
      for (const [index, [type, sent, bound]] of cases.entries())
        t.equal(sorted((await post(`/${index}`, sent)).json()), sorted(bound), type)
      const filter = { name: 'a', age: 1 }
      t.strictSame((await app.inject('/query?name=a&age=1&z=1')).json(), filter)
      t.strictSame(
        (await post('/form', 'name=a&age=1&z=1', 'application/x-www-form-urlencoded')).json(),
        filter,
      )
      t.strictSame((await app.inject('/row')).json(), { id: 1, name: 'Ada' })
    })

    await t.test('sends nothing by an option whose member typed unknown is missing', async (t) => {
      t.strictSame((await app.inject('/lacking')).json(), [{ id: 1 }, { id: 2, hash: 'sent' }])
      t.strictSame((await app.inject('/short')).json(), [{ id: 1 }])
    })

    await t.test('does not send one model by the members of another', async (t) => {
      const firm = { id: 2, email: 'e', phone: 'p', vat: 'v' }
      t.strictSame((await app.inject('/models')).json(), [{ id: 1, name: 'n' }, firm, null])
      t.strictSame((await app.inject('/mixed')).json(), [{ name: 'n' }, firm, { name: 'n' }])
      t.strictSame((await app.inject('/staff')).json(), [{ id: 1, name: 'n' }], 'unless it fits both')
      t.strictSame((await app.inject('/deal')).json(), { by: { name: 'n' } })
    })

    await t.test('is not made of the items of a tuple that a toJSON gives', async (t) => {
      t.strictSame((await app.inject('/signed')).json(), [
        { id: 2 },
        { name: 'n' },
        { name: 'n' },
        { vat: 'v' },
      ])
    })

    await t.test('does not try each path through a deep value', async (t) => {
      const deep = Array.from({ length: 50 }).reduce<object>((a) => ({ a, x: 1, y: 1 }), {})
      t.strictSame((await post('/nested', deep)).json(), deep)
    })

    await t.test('names what is wrong, and drops or rounds nothing', async (t) => {
      const failed = async (url: string, body: unknown) =>
        (await post(url, body)).json().errors.map(({ path }: { path: string }) => path)
      t.strictSame(await failed('/group', { id: 1, members: ['x'] }), ['members.0'])
      t.equal((await app.inject('/group')).statusCode, 500)
      t.strictSame(await failed('/poll', { name: 'a', choices: [1, 2, 3] }), [
        'choices.0',
        'choices.1',
        'choices.2',
      ])
      t.strictSame(await failed('/large', '{"id":9007199254740993}'), ['id'])
      t.equal((await post('/large', { id: '9007199254740993' })).body, 'bigint')
    })

    await t.test('refuses only what no fitting option declares, where its group says so', async (t) => {
      const body = (extra: object) => ({
        filter: { name: 'a', age: 1, ...extra },
        groups: { g: { id: 1, more: { z: 1 }, ...extra } },
      })
      t.equal((await post('/strict', body({}))).statusCode, 204)
      t.strictSame((await post('/strict', body({ z: 1 }))).json().errors, [
        { in: 'body', path: 'filter.z', message: 'Unknown field' },
        { in: 'body', path: 'groups.g.z', message: 'Unknown field' },
      ])
    })

    await t.test('follows its tag, and so names the very member that is wrong', async (t) => {
      t.strictSame((await post('/tagged', { kind: 'b', a: 1 })).json().errors, [
        { in: 'body', path: 'b', message: 'Required' },
      ])
      const failed = async (body: object) =>
        (await post('/shared', body)).json().errors.map(({ path }: { path: string }) => path)
      t.strictSame(await failed({ kind: 'a', b: 1 }), ['n'], 'even where options share a tag')
      t.strictSame(await failed({ kind: 'c' }), ['kind'])
      t.match(
        project.read('features/endpoints.generated.ts'),
        /TaggedSchema = derive.withMeta\(\s*z.discriminatedUnion/,
      )
    })
  }),
)

function sorted(value: unknown) {
  return JSON.stringify(value, (_, part) =>
    part && typeof part === 'object' && !Array.isArray(part)
      ? Object.fromEntries(Object.entries(part).sort(([a], [b]) => a.localeCompare(b)))
      : part,
  )
}
