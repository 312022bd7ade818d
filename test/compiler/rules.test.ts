import t from 'tap'
import { exactly } from '../support/exactly.js'
import { Project } from './project.js'

const email = 'ada@example.com'
const uuid = '3fa85f64-5717-4562-b3fc-2c963f66afa6'
const order = { email, quantities: [1] }

/** The tags on a member, its type, a value that keeps them, and values that break them. */
const members: [tags: string, type: string, valid: unknown, ...invalid: unknown[]][] = [
  ['@isInt', 'number', 2, 1.5],
  ['@minimum -1.5 @maximum 1_000', 'number', -1.5, -2, 1001],
  ['@exclusiveMinimum 0 @exclusiveMaximum 1', 'number', 0.5, 0, 1],
  ['@multipleOf 0.01', 'number', 19.99, 0.001],
  [
    '@isInt @minimum 0.5 @maximum 9007199254740993 @multipleOf 3',
    'bigint',
    '9007199254740993',
    '0',
    '4',
    '9007199254740996',
  ],
  ['@minLength 1 @maxLength 2', 'string', 'ab', '', 'abc'],
  ['@pattern ^\\S+@\\S+$', 'string', 'a@b', 'ab'],
  ['@pattern ^\\d{3} \\d$ Three, then one', 'string', '123 4', '123'],
  ['@pattern /^a b$/i', 'string', 'A B', 'ab'],
  ['@pattern `^\\p{L}+$`', 'string', 'Köln', 'p{L}'],
  ["@pattern ^[\\p{L}\\' ]+$", 'string', "O'Müller", 'p{L}'],
  ['@pattern ^[\\p{Lu}-_]\\:\\u{1F600}.$', 'string', '-:😀😀', 'p:😀😀'],
  ['@pattern /^a$/gi', 'string', 'A', '/a/gi'],
  ['@pattern ^(?=a)+a$', 'string', 'a', 'b'],
  ['@pattern /api/[\\w-.]+', 'string', '/api/a.b', '/api/'],
  ['@format email', 'string', email, 'x'],
  ['@format uuid', 'string', uuid, 'x'],
  ['@format uuid', 'string', '3F2A9C10-77b1-ee11-a569-0022489382aa', `${uuid}0`],
  ['@format uri', 'string', 'https://example.com/', 'x'],
  ['@format date', 'string', '2030-01-31', '2030-02-31'],
  ['@format date-time', 'string', '2030-01-31T10:00:00+01:00', '2030-01-31'],
  ['@format time', 'string', '10:00:00', '25:00:00'],
  ['@format duration', 'string', 'P1D', '1D'],
  ['@format ipv4', 'string', '10.0.0.1', '10.0.0'],
  ['@format ipv6', 'string', '::1', '10.0.0.1'],
  ['@format hostname', 'string', 'example.com', 'a b'],
  ['@format password', 'string', 'anything', 1],
  ['@isDate', 'string', '2030-01-31', 'soon'],
  ['@minItems 1 @maxItems 2', 'readonly string[]', ['a'], [], ['a', 'b', 'c']],
  [
    '@uniqueItems',
    '{ a: 1 | 2; b?: bigint }[]',
    [{ a: 1 }, { a: 2 }],
    [
      { a: 1, b: '1' },
      { b: 1, a: 1 },
    ],
  ],
  [
    '@uniqueItems',
    'unknown[]',
    [1, '1', [1]],
    [
      { a: 1, b: 2 },
      { b: 2, a: 1 },
    ],
  ],
  ['@uniqueItems false', 'number[]', [1, 1], ['a']],
  ['@maxItems 2 @uniqueItems true', '[string, ...string[]]', ['a', 'b'], ['a', 'a'], ['a', 'b', 'c']],
  ['@minProperties 1 @maxProperties 2', 'Record<string, number>', { a: 1 }, {}, { a: 1, b: 2, c: 3 }],
  ['@minProperties 1', '{ a?: 1; b?: 2 } | string | null', { b: 2 }, {}, { dropped: 1 }],
  ['@maxLength 4', '`u-${number}`', 'u-12', 'u-123'],
  ['@minimum 2', 'm.Level', 5, 1],
  ['@minLength 2', "'a' | 'bc' | 'de'", 'bc', 'a'],
  ['@minimum 1', "number | 'all' | null", 'all', 0],
  ['@minimum 1 @minLength 2', 'number | string | null', null, 0, 'a'],
  ['@maximum 5', 'm.Quantity', 5, 0, 6],
  ['@maxItems 1', 'm.Emails', [email], [], ['x'], [email, email]],
  ['@minLength 2', 'm.Slug | null', 'ab', 'a'],
  ['@isInt */ /** @minimum 1', 'number', 1, 0, 1.5],
]

/** A body's type, a valid body, and bodies that break a rule. */
const bodies: [type: string, valid: unknown, ...invalid: unknown[]][] = [
  ...members.map(([tags, type, ...values]): [string, unknown] => [
    `{ /** ${tags} */ a: ${type} }`,
    ...(values.map((a) => ({ a })) as [unknown]),
  ]),
  [
    'm.Order',
    { ...order, note: null },
    { ...order, email: 'x' },
    { email, quantities: [0] },
    { ...order, note: 'a' },
  ],
  ['m.Order[]', [order], [{ email, quantities: [] }]],
  ['m.Rush', { ...order, hours: 1 }, { ...order, hours: 25 }, { email, quantities: [0], hours: 1 }],
  ['m.Noted', { ...order, note: 'abcdef' }, { ...order, note: 'a' }, { ...order, note: 'abcdefg' }],
  ['Partial<m.Order>', {}, { email: 'x' }, { quantities: [1.5] }],
  ["Required<Pick<m.Order, 'note'>>", { note: 'ab' }, { note: 'a' }],
  ["Omit<m.Order, 'email'> & { email: string }", { ...order, email: 'x' }, { email, quantities: [0] }],
  [
    'm.Order & { /** @maxLength 15 */ email: string }',
    order,
    { ...order, email: 'x' },
    { ...order, email: `a${email}` },
  ],
  [
    "{ a: m.Order['email']; b?: m.Order['quantities'][number] }",
    { a: email },
    { a: 'x' },
    { a: email, b: 0 },
  ],
  [
    'm.DeepPartial<{ order: m.Order }>',
    { order: {} },
    { order: { email: 'x' } },
    { order: { quantities: [0] } },
  ],
  ['Partial<m.Errors<m.Order>>', { email: 'This is no address' }, { email: 1 }],
  ["m.Without<m.Pet, 'name'>", { kind: 'dog', lives: 10 }, { kind: 'cat', lives: 10 }],
  ["Omit<m.Pet, 'kind'>", { lives: 1, name: 'a' }, { lives: 1, name: '' }],
  ['{ a: m.Digit }', { a: 9 }, { a: 0 }, { a: 10 }],
  ['{ a: m.Email | m.Uuid; b: m.Email | m.Uuid }', { a: email, b: uuid }, { a: 'x', b: uuid }],
  ["{ a: m.Email | 'me' }", { a: 'me' }, { a: 'you' }],
  ['{ a: m.Email | string }', { a: 'x' }, { a: 1 }],
  ['{ a: m.MaybeEmail | m.Uuid }', { a: uuid }, { a: 'x' }],
  ['{ a?: m.Size | null; b: NonNullable<m.MaybeEmail> }', { a: 1, b: email }, { a: 0, b: email }, { b: 'x' }],
  ['{ a: m.Quantity[][] | m.Email[] }', { a: [[1]] }, { a: [[0]] }, { a: ['x'] }],
  [
    '[first: m.Email, second?: m.Quantity, ...rest: Array<m.Uuid>]',
    [email, 1, uuid],
    ['x'],
    [email, 0],
    [email, 1, 'x'],
  ],
  ['Record<m.Uuid, m.Quantity>', { [uuid]: 1 }, { x: 1 }, { [uuid]: 0 }],
  ["Partial<Record<'a' | 'b', m.Quantity>>", { a: 1 }, { b: 0 }],
  ["{ [K in 'a']: m.Email }", { a: email }, { a: 'x' }],
  ['m.Scores', { a: 10 }, { a: 0 }, { a: 11 }],
  ['m.Box<m.Quantity>', { value: 1 }, { value: 0 }],
  ['m.Box<number>', { value: 0 }, { value: 'a' }],
  ['m.Box<m.Box<m.Email[]>>', { value: { value: [email] } }, { value: { value: ['x'] } }],
  ['Partial<m.Box<m.Email>>', {}, { value: 'x' }],
  ["{ a: m.Box<m.Uuid>['value'] }", { a: uuid }, { a: 'x' }],
  [
    '{ a: m.Few; b: m.NonEmpty<m.Email> }',
    { a: [email], b: [email, email] },
    { a: [email, email], b: [email] },
  ],
  ['m.Counted', { value: 1 }, { value: 0 }],
  ['m.Page', { items: [1] }, { items: [0] }, { items: [1, 1, 1] }, { items: [], first: { item: 0 } }],
  ['m.Page<number>', { items: [0] }, { items: [0, 0, 0] }],
  ['{ a: m.NonEmpty<m.Quantity> }', { a: [1] }, { a: [] }, { a: [0] }],
  ["{ a: m.ValueOf<'count'> }", { a: 1 }, { a: 0 }],
  [
    'm.Tree',
    { size: 1, children: [] },
    { size: 1, children: [{ size: 0, children: [] }] },
    { size: 1, children: [1, 2].map((size) => ({ size, children: [] })) },
  ],
  ['{ a: m.Chain }', { a: { next: { next: 1 } } }, { a: { next: { next: 0 } } }],
  ['{ id: m.UserId }', { id: uuid }, { id: 'x' }],
  [
    'Partial<m.Mixed>',
    { name: 'abcd', seats: 5 },
    { name: 'a' },
    { name: 'abcde' },
    { words: 'a b c' },
    { seats: 6 },
    { quantity: 0 },
    { quantity: 6 },
  ],
  [
    '{ a: m.ShortName; b?: m.Box<m.Quantity> }',
    { a: 'abc' },
    { a: 'a' },
    { a: 'abcd' },
    { a: 'ab', b: { value: 0 } },
  ],
  [
    'Partial<m.Lists<m.Order>>',
    { email: [email], quantities: [] },
    { email: ['x'] },
    { quantities: [[]] },
    { quantities: [[0]] },
  ],
  ['m.Changes<m.Counted>', { value: { set: 1 } }, { value: { set: 0 } }, { value: 0 }],
  ['m.Lists<m.Boxes<m.Box<m.Email>>>', { value: [{ value: email }] }, { value: [{ value: 'x' }] }],
  ['m.Lists<m.Box<string>>', { value: ['x'] }, { value: [1] }],
  ['{ a: Parameters<typeof reserve>[0] }', { a: 1 }, { a: 0 }],
  ['Parameters<typeof reserve>', [1, 'ab', email], [0, 'ab'], [1, 'a'], [1, 'ab', 'x']],
  ['Filters<m.Box<m.Quantity>>', { minValueOf: 1 }, { minValueOf: 0 }],
  ['{ a: { 1: m.Quantity }[1]; b: Merged["b"] }', { a: 1, b: 1 }, { a: 0, b: 1 }, { a: 1, b: 0 }],
  ['typeof m.defaults', { size: 1 }, { size: 0 }],
  ['{}', { a: { b: 1 } }, [1]],
  ['{ a: Readonly<{}>; b: m.StillEmpty }', { a: { b: 1 }, b: [1] }, { a: null, b: 1 }],
  ['Partial<Address>', { zip: '1234', floor: 0 }, { zip: '1' }, { floor: 0.5 }],
]

const project = new Project(t, {
  'node_modules/kit/package.json': '{ "name": "kit", "type": "module", "types": "index.d.ts" }',
  'node_modules/kit/index.d.ts': `
    /** @isInt */ type Floor = number
    export interface Address {
      /** @pattern ^\\d{4}$ @minimum 1 @min 1 @maxLength many */
      zip: string
      floor: Floor
    }`,
  'features/rules.ts': `
    import { AsParameters, FromForm, FromHeader, FromQuery, Get, Post, Results } from 'fastify-endpoints'
    import type { Address } from 'kit'
    import type * as m from '../model.js'
    const show = (value: unknown) => JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? String(part) : part))
    declare function reserve(this: void, count: m.Quantity, /** @minLength 2 */ note: string, ...to: m.Email[]): void
    type Filters<T> = { [K in keyof T & string as \`min\${Capitalize<K>}Of\`]: T[K] }
    interface Merged { a: 1 }
    interface Merged { b: m.Quantity }
    export class Paging {
      /** @maximum 50 */
      @FromQuery() take: m.Quantity = 10
    }
    export class Rules {
      ${bodies.map(([type], index) => `@Post('/${index}') static take${index}(body: ${type}) { return show(body) }`).join('\n')}
      @Post('/samples') samples(body: m.Samples) {}
      @Post('/account') account(body: m.Account): m.Account { return body }
      @Get('/text/{id}') text(
        id: m.Quantity,
        /** Items on a page. @maximum 100 @example 50 */ size = 20,
        @FromHeader() /** @minLength 2 */ xTrace?: string,
        to?: m.Email[],
        label?: m.Label,
      ) { return show([id, size, xTrace, to, label]) }
      @Get('/day') day(/** @format date @minDate 2030-01-01 */ from: Date, /** @isDate */ to?: Date) { return show([from, to]) }
      @Post('/files') files(@FromForm() form: { /** @maxItems 2 @uniqueItems */ files: File[] }) { return show(form.files.length) }
      @Post('/form') form(@FromForm() form: m.Order) { return show(form) }
      @Get('/paged') paged(@AsParameters() paging: Paging) { return show(paging) }
      /**
       * @param page The page.
       * @isInt page Pages are whole
       * @minimum page 1
       * @example page 2
       */
      @Get('/tsoa') tsoa(page: number, other = 0) { return show([page, other]) }
      @Get('/result') async result(value: number): Promise<Results.Ok<m.Box<m.Quantity>> | Results.NotFound> {
        return Results.ok({ value })
      }
    }`,
}).copy('rules')

t.test('rules in JSDoc', (t) =>
  project.bothWays(t, { enforceReturnTypes: true }, async (t, app) => {
    const post = (url: string, body: unknown) =>
      app.inject({
        method: 'POST',
        url,
        headers: { 'content-type': 'application/json' },
        payload: JSON.stringify(body),
      })
    const failures = (answer: { json(): { errors?: { in: string; path: string; message: string }[] } }) =>
      answer.json().errors?.map((error) => `${error.in} ${error.path}: ${error.message}`)
    const document = (await app.inject('/docs/json')).json()
    const { schemas } = document.components

    await t.test('hold wherever their type is used', async (t) => {
      for (const [index, [type, valid, ...invalid]] of bodies.entries()) {
        t.strictSame((await post(`/${index}`, valid)).json(), valid, `${type} binds`)
        for (const body of invalid)
          t.equal((await post(`/${index}`, body)).statusCode, 400, `${type} refuses ${JSON.stringify(body)}`)
      }
    })

    await t.test('hold for values that arrive as text, and a 400 names the field and the rule', async (t) => {
      t.strictSame((await app.inject('/text/1')).json(), [1, 20, null, null, null])
      t.strictSame(
        failures(await app.inject({ url: '/text/0?size=101&to=x', headers: { 'x-trace': 'a' } })),
        [
          'route id: Too small: expected number to be >=1',
          'query size: Too big: expected number to be <=100',
          'header x-trace: Too small: expected string to have >=2 characters',
          'query to.0: Invalid email address',
        ],
      )
      t.strictSame((await app.inject('/day?from=2030-01-01')).json(), ['2030-01-01T00:00:00.000Z', null])
      t.strictSame(failures(await app.inject('/day?from=2029-12-31')), [
        'query from: Too early: expected 2030-01-01 or later',
      ])
      const upload = async (...names: string[]) => {
        const payload = new FormData()
        for (const name of names) payload.append('files', new File(['a'], name))
        return (await app.inject({ method: 'POST', url: '/files', payload })).statusCode
      }
      t.strictSame(
        [await upload('a', 'b'), await upload('a', 'a'), await upload('a', 'b', 'c')],
        [200, 400, 400],
      )
      const headers = { 'content-type': 'application/x-www-form-urlencoded' }
      t.strictSame(
        failures(
          await app.inject({ method: 'POST', url: '/form', headers, payload: 'email=x&quantities=0' }),
        ),
        ['form email: Invalid email address', 'form quantities.0: Too small: expected number to be >=1'],
      )
      t.strictSame(failures(await app.inject('/paged?take=51')), [
        'query take: Too big: expected number to be <=50',
      ])
    })

    await t.test('are read as tsoa writes them, with their messages', async (t) => {
      const valid = { age: 18, weight: 1.5, name: 'a b', ids: [1, 2] }
      t.strictSame((await post('/account', { ...valid, born: '2000-01-02' })).json(), {
        ...valid,
        born: '2000-01-02T00:00:00.000Z',
      })
      t.strictSame(
        failures(await post('/account', { age: 3, name: 'ABCDEFGHIJ', born: '1800-01-01', ids: [1, 1] })),
        [
          'body age: Adults only',
          'body name: Lower case only',
          'body name: Too big: expected string to have <=9 characters',
          'body born: Too old',
          'body ids: No id twice',
        ],
      )
      const wrongTypes = {
        age: 'a',
        weight: 'a',
        name: 1,
        active: 1,
        born: '2200-01-01',
        seen: 'soon',
        ids: 1,
      }
      t.strictSame(failures(await post('/account', wrongTypes)), [
        'body age: The age is a whole number',
        'body weight: Give a weight',
        'body name: Give a name',
        'body active: Yes or no',
        'body born: Too late: expected 2100-01-01T00:00Z or earlier',
        'body seen: Give an instant',
        'body ids: Give a list',
      ])
      t.equal((await post('/account', { ids: [1.5] })).statusCode, 400)
      t.strictSame(failures(await app.inject('/tsoa?page=1.5&other=-1')), ['query page: Pages are whole'])
      t.equal((await app.inject('/tsoa?page=0')).statusCode, 400)
    })

    await t.test('hold for an enforced return type', async (t) => {
      t.strictSame((await app.inject('/result?value=1')).json(), { value: 1 })
      t.equal((await app.inject('/result?value=0')).statusCode, 500)
    })

    await t.test('are in the document', async (t) => {
      const quantity = { type: 'integer', minimum: 1, description: 'How many.', examples: [3] }
      t.strictSame(schemas.Order, {
        type: 'object',
        properties: {
          email: { type: 'string', format: 'email', description: 'Where the receipt goes.' },
          quantities: { type: 'array', items: quantity, minItems: 1 },
          note: {
            type: ['string', 'null'],
            minLength: 2,
            maxLength: 4,
            deprecated: true,
            description: 'Deprecated: Use the email.',
            examples: ['1234', 'a @b'],
            default: 'none',
            title: 'Note',
            'x-secret': true,
          },
        },
        required: ['email', 'quantities'],
        examples: [order],
      })
      t.strictSame(
        Object.values<{ examples?: unknown[] }>(schemas.Samples.properties).map(({ examples }) => examples),
        [['2030-01-02'], ['12'], [null, true], [['a', 'b']], [{ a: 1 }], [7], undefined, undefined],
        'an example is kept only if it is a value of its type',
      )
      t.strictSame(schemas.BoxOfQuantity.properties.value, quantity)
      t.strictSame(schemas.BoxOfNumber.properties.value, { type: 'number' })
      t.strictSame(
        Object.keys(schemas).filter((name) => /\d$/.test(name)),
        [],
        'no type is described twice',
      )
      const parameters = (path: string) =>
        document.paths[path].get.parameters.map(({ name, description, schema }: Record<string, unknown>) => ({
          name,
          description,
          schema,
        }))
      t.match(parameters('/text/{id}'), {
        0: { schema: { type: 'integer', minimum: 1 } },
        1: {
          description: 'Items on a page.',
          schema: { maximum: 100, default: 20, examples: exactly([50]) },
        },
        4: { description: 'A name to show.' },
      })
      t.match(parameters('/tsoa')[0], {
        description: 'The page.',
        schema: { type: 'integer', minimum: 1, examples: exactly([2]) },
      })
      const { post: account } = document.paths['/account']
      const membersOf = ({ content }: { content: Record<string, { schema: { $ref: string } }> }) =>
        schemas[content['application/json']!.schema.$ref.split('/').at(-1)!].properties
      t.match(membersOf(account.requestBody), {
        views: { type: 'integer', format: 'int64' },
        weight: { format: 'float' },
        height: { format: 'double' },
        born: { format: /^date$/ },
        ids: { items: { type: 'integer' }, uniqueItems: true },
      })
      t.equal(membersOf(account.responses[200]).born.format, 'date-time', 'a Date is sent as an instant')
    })
  }),
)
