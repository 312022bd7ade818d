import { inspect } from 'node:util'
import t from 'tap'
import { exactly } from '../support/exactly.js'
import { Project } from './project.js'

const email = 'ada@example.com'
const account = { email, plan: 'free', tags: [] }
const money = new (class Money {
  cents = 5
})()
const one = { op: 'number', value: 1 }

/** A body's type, a valid body, a body that is refused, and what the handler gets where that is not the body. */
const cases: [type: string, valid: unknown, invalid: unknown, bound?: unknown][] = [
  ['{ a: string; b?: number; c: boolean | null }', { a: '', c: null, d: 1 }, { a: '' }, { a: '', c: null }],
  ['{ colour: m.Colour; level?: m.Level }', { colour: 'red', level: 5 }, { colour: 'red', level: 2 }],
  ['{ size: (typeof m.SIZES)[number] }', { size: 'm' }, { size: 'l' }],
  [
    '{ at: Date; n: bigint }',
    { at: '2030-01-02', n: '12' },
    { at: 'soon', n: '1' },
    { at: new Date('2030-01-02'), n: 12n },
  ],
  ['{ a: string | undefined; b: { c: m.Colour | undefined }[] }', { b: [{}] }, { a: 1, b: [] }],
  ['[string, number?]', ['a'], ['a', 'b']],
  ['readonly [string, ...number[]]', ['a', 1, 2], ['a', 1, 'b']],
  ['Record<string, number>', { a: 1 }, { a: 'b' }],
  ['Record<m.Colour, number>', { blue: 2, red: 1 }, { red: 1 }],
  ['{ n: number; [key: string]: number }', { n: 1, m: 2 }, { n: 1, m: 'x' }],
  ['{ id: `u-${number}` }', { id: 'u-1' }, { id: 'u-x' }],
  ['m.Box<m.Person[]>', { value: [] }, { value: [{}] }],
  ['m.Tree', { name: 'a', children: [{ name: 'b', children: [] }] }, { name: 'a', children: [{}] }],
  ['{ json: m.Json }', { json: [1, { a: [null] }] }, {}],
  ['{ json: m.Json; colour: m.Colour }', { json: [], colour: 'red' }, { json: [] }],
  ['m.Sum', { op: 'add', left: one, right: one }, { op: 'add', left: one, right: { op: 'x' } }],
  ['{ a: 1 } | { a: 1; b: 2 }', { a: 1, b: 2 }, { b: 2 }],
  ['{ a?: 1 } | { b?: 2 }', { b: 2 }, { a: 2, b: 1 }],
  ['{ a: string; b?: never } | { b: string; a?: never }', { a: 'x' }, { a: 'x', b: 'y' }],
  ['{ p: { a: 1 } } | { p: { a: 1; b: 2 } }', { p: { a: 1, b: 2 } }, { p: { b: 2 } }],
  ['m.Person | m.Person[]', [], [1]],
  ['m.Box<m.Nested>', { value: {} }, { value: { inner: { value: 1 } } }],
  ["Omit<m.Person, 'id'> & { n: 1 }", { name: 'a', address: { city: 'b' }, n: 1 }, { n: 1 }],
  ['m.DeepPartial<m.Person>', { address: {} }, { address: { city: 1 } }],
  ['{ key: keyof m.Account }', { key: 'age' }, { key: 'x' }],

  ['m.Account', { email }, { email: 'x' }, account],
  ['z.input<typeof m.Account>', { email }, { email: 'x' }, account],
  ["import('../model.js').Account[]", [{ email }], [{ email: 'x' }], [account]],
  ['m.Account | m.Account[] | null', [], [{ email: 'x' }]],
  ['{ to: m.Email[]; cc?: m.Email | null }', { to: [email], cc: null }, { to: [], cc: 'x' }],
  ['[m.Email, m.Code?, ...m.Email[]]', [email, 'abc', email], [email, 'abcd']],
  ['{ all: [...m.Email[]] }', { all: [email] }, { all: ['x'] }],
  ['Record<m.Code, m.Email>', { abc: email }, { abcd: email }],
  ["Record<'a' | 'b', m.Email>", { a: email, b: email }, { a: email }],
  ['Partial<Record<m.Plan, m.Code>>', { pro: 'abc' }, { gold: 'abc' }],
  ['Record<m.Plan, m.Code>', { free: 'abc', pro: 'abc' }, { pro: 'abc' }],
  ['m.Guest | m.Member', { email, number: 1 }, { number: 1 }],
  ['m.Guest[] | m.Member[]', [{ email, number: 1 }], [{ number: 1 }]],
  ["Partial<m.Account> & Pick<m.Account, 'email'>", { email }, { age: 18 }],
  ["Required<Pick<m.Account, 'age'>> & Partial<m.Account>", { age: 18 }, { email }],
  ['Strict', { email, name: '' }, { email: 'x', name: '' }],
  ['z.infer<typeof Strict>[]', [{ email, name: '' }], [{ email: 'x', name: '' }]],
  ['m.Box<m.Email>', { value: email }, { value: 'abc' }],
  ['m.Box<m.Code>', { value: 'abc' }, { value: email }],
  ['m.Box<m.Box<m.Code>>', { value: { value: 'abc' } }, { value: { value: '' } }],
  ['m.Parsed<typeof m.Range>', { from: 1, to: 2 }, { from: 2, to: 1 }],
  ['m.Admin', { email, level: 1 }, { email: 'x', level: 1 }, { ...account, level: 1 }],
  ['m.Booking', { from: 1, to: 2, room: 'a' }, { from: 2, to: 1, room: 'a' }],
  ['m.Customer', { email, kind: 'customer' }, { email: 'x', kind: 'customer' }],
  [
    'm.Team',
    { lead: email, teams: [], draft: { draft: {} } },
    { lead: email, teams: [], draft: { lead: 'x' } },
  ],
  ['Partial<m.Account>', {}, { age: 17 }],
  ['Required<m.Account>', { ...account, age: 18 }, account],
  ["Pick<m.Account, 'email'>", account, { email: 'x' }, { email }],
  ["Readonly<Omit<m.Account, 'plan' | 'tags'>>", account, { email, age: 1 }, { email }],
  ["Pick<z.infer<typeof m.Loose>, 'email'>", { email, level: 'any' }, { email: 'x' }, { email }],
  ['Partial<z.infer<typeof m.Loose>>', { other: 1 }, { level: 'any' }],
  ['Partial<z.infer<typeof m.Strict>>', { email }, { email, other: 1 }],
  ["Omit<z.infer<typeof m.Mini>, 'name'>", { email }, { email: 'x' }],
  [
    'm.Account & ({ a: m.Code } | { b: m.Code })',
    { email, b: 'abc' },
    { email, b: '' },
    { ...account, b: 'abc' },
  ],
  ["{ e: m.Account['email']; t: m.Account['tags'][number] }", { e: email, t: 'ab' }, { e: email, t: 'a' }],
  ["{ e: m.Box<m.Email>['value'] }", { e: email }, { e: 'x' }],
  ["{ e: { a: { b: m.Email }; c: 1 }['a']['b'] }", { e: email }, { e: 'x' }],
  ["{ age: NonNullable<m.Account['age']> }", { age: 18 }, {}],
  ['{ e: z.infer<typeof m.Account.shape.email> }', { e: email }, { e: 'x' }],
  ["z.infer<(typeof m.schemas)['pin']>", { pin: '1234' }, { pin: '1' }],
  ['z.infer<typeof m.Billing.Iban>', { iban: 'x'.repeat(15) }, { iban: 'x' }],
  ['m.Renamed', { n: 1 }, { n: 0 }],
  ['{ id: z.infer<typeof m.Id> }', { id: '00000000-0000-0000-0000-000000000000' }, { id: 'x' }],
  ['{ text: z.infer<typeof m.Length> }', { text: 'abc' }, { text: { length: 3 } }, { text: { length: 3 } }],
  ['z.infer<typeof m.Price>', { cents: 5 }, { cents: -5 }, money],
  ['z.infer<typeof m.Price> | undefined', { cents: 5 }, { cents: -5 }, money],
  ["z.infer<typeof m.Offer>['price']", { cents: 5 }, { cents: -5 }, money],
]

const OPTIONS = { depth: null, sorted: true }

const project = new Project(t).copy('types')
project.write({
  'features/bodies.ts': `
    import { inspect } from 'node:util'
    import { Get, Post } from 'fastify-endpoints'
    import type { z } from 'zod'
    import type * as m from '../model.js'
    import { Strict } from '../model.js'
    type Strict = z.infer<typeof Strict>
    const show = (value: unknown) => inspect(value, ${JSON.stringify(OPTIONS)})
    export class Bodies {
      ${cases.map(([type], index) => `@Post('/${index}') static take${index}(body: ${type}) { return show(body) }`).join('\n')}
      @Get('/scalar') scalar(to: m.Email, code: m.Code = 'abc', all?: m.Email[]) { return show([to, code, all]) }
      @Get('/object') object(query: Pick<m.Person, 'id' | 'address'>) { return show(query) }
    }`,
})

t.test('the generated file passes tsc', async (t) => {
  t.match(await project.generate(), { code: 0, stderr: /^$/ })
  t.match(await project.tsc('--noEmit'), { code: 0, stdout: /^$/ })
  t.match(await project.tsc('--noEmit', '--strict', 'false'), { code: 0, stdout: /^$/ })
  t.match(await project.tsc('--noEmit', '--exactOptionalPropertyTypes', '--declaration'), {
    code: 0,
    stdout: /^$/,
  })
})

t.test('a type accepts what it says, with the rules of every schema in it', async (t) => {
  const fromSource = await project.start(t)
  const generated = await project.start(t, {
    endpoints: await project.import('features/endpoints.generated.ts'),
  })
  for (const app of [fromSource, generated]) {
    const post = (index: number, body: unknown) =>
      app.inject({
        method: 'POST',
        url: `/${index}`,
        headers: { 'content-type': 'application/json' },
        payload: JSON.stringify(body),
      })
    for (const [index, [type, valid, invalid, bound = valid]] of cases.entries()) {
      t.equal((await post(index, valid)).body, inspect(bound, OPTIONS), `${type} binds`)
      t.equal((await post(index, invalid)).statusCode, 400, `${type} refuses`)
    }
    t.equal((await app.inject(`/scalar?to=${email}&all=${email}`)).body, inspect([email, 'abc', [email]]))
    t.match(
      (await app.inject('/scalar?to=x&code=x&all=x')).json().errors,
      exactly([{ path: 'to' }, { path: 'code' }, { path: 'all.0' }]),
    )
    t.equal(
      (await app.inject('/object?id=1&address[city]=Oslo')).body,
      inspect({ address: { city: 'Oslo' }, id: 1 }),
    )
  }

  const document = (await fromSource.inject('/docs/json')).json()
  t.strictSame((await generated.inject('/docs/json')).json(), document)
  t.hasProps(document.components.schemas, [
    'BoxOfEmail',
    'BoxOfCode',
    'BoxOfPersonList',
    'Colour',
    'Team',
    'Tree',
  ])
  t.strictSame(
    Object.keys(document.components.schemas).filter((name) => name.includes('BoxOfNested')),
    ['BoxOfNested'],
    'a generic type that its own argument holds is one component',
  )
})
