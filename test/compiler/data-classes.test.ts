import t from 'tap'
import { exactly } from '../support/exactly.js'
import { PACKAGES, Project } from './project.js'

const project = new Project(t, {}, [
  ...PACKAGES,
  'class-validator',
  'class-transformer',
  'reflect-metadata',
]).copy('data-classes')

await project.bothWays(t, { enforceReturnTypes: true }, async (t, app) => {
  const url = await app.listen({ host: '127.0.0.1', port: 0 })
  /** What the handler got, with the name of each instance's class under `is`; or else the failures. */
  const answerOf = async (request: Promise<Response>) => {
    const body: any = await (await request).json()
    return body.errors?.map((failure: any) => `${failure.in} ${failure.path}: ${failure.message}`) ?? body
  }
  const get = (path: string) => answerOf(fetch(url + path))
  const post = (path: string, body: unknown) =>
    answerOf(
      fetch(url + path, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify(body),
      }),
    )

  await t.test('the handler gets an instance, whose initial values are its defaults', async (t) => {
    const draft = { is: 'Draft', title: 'a', tags: [], pinned: false, rank: 5, approved: false }
    t.strictSame(await post('/drafts', { title: 'a', extra: 1, approved: true, audit: 1 }), draft)
    t.strictSame(await post('/drafts', { title: 'a', pinned: true, due: '2030-01-02' }), {
      ...draft,
      pinned: true,
      due: '2030-01-02T00:00:00.000Z',
    })
    t.strictSame(await post('/drafts', { title: '', pinned: null }), [
      'body title: Too small: expected string to have >=1 characters',
      'body pinned: Invalid input: expected boolean, received null',
    ])
    const [first, second] = await post('/tickets', [{}, {}])
    t.equal(second.serial, first.serial + 1, 'an initial value is made once for each instance')
  })

  await t.test('a query and a form are read into one too', async (t) => {
    t.strictSame(await get('/search?size=5&ids=1,2'), { is: 'Search', page: 1, size: 5, ids: [1, 2] })
    t.strictSame(await get('/search?size=500&ids=1'), ['query size: size must not be greater than 50'])
    const form = new FormData()
    form.set('city', 'x')
    t.strictSame(await answerOf(fetch(`${url}/form`, { method: 'POST', body: form })), [
      'form city: Too short',
    ])
  })

  await t.test('classes are found inside other data, in generics and in themselves', async (t) => {
    const leaf = { name: 'b', children: [] }
    const tree = { is: 'Tree', name: 'a', next: null, children: [{ is: 'Tree', ...leaf, next: null }] }
    const address = { is: 'Address', city: 'Rome' }
    t.strictSame(
      await post('/inside', {
        tree: { name: 'a', children: [leaf] },
        box: { item: address },
        byName: { a: address },
      }),
      {
        tree,
        box: { is: 'Box', item: address },
        byName: { a: address },
      },
    )
    t.strictSame(
      await post('/ring', { ring: 'a', address }),
      [true, address],
      'beside a schema that waits, and gives a cycle',
    )
    const bad = { city: 'x' }
    t.strictSame(await post('/inside', { tree: leaf, box: { item: bad }, byName: { a: bad } }), [
      'body box.item.city: Too short',
      'body byName.a.city: Too short',
    ])
  })

  const user = { email: 'ann@example.com', name: 'ann', homes: [{ city: 'Rome' }], work: { city: 'Oslo' } }

  await t.test(
    "class-validator's failures join the 400, once each, with or without @ValidateNested",
    async (t) => {
      t.has(await post('/users', user), {
        is: 'NewAdmin',
        homes: [{ is: 'Address' }],
        work: { is: 'Address' },
      })
      const wrong = {
        email: 'x',
        name: 'taken',
        homes: [{ city: 'Rome' }, { city: 'x' }],
        work: { city: 'x' },
        level: 0,
      }
      t.strictSame((await post('/users?n=x', wrong)).sort(), [
        'body email: email must be an email',
        'body homes.1.city: Too short',
        'body level: level must not be less than 1',
        'body name: That name is taken',
        'body work.city: Too short',
        'query n: Expected a decimal number that needs no rounding, such as 42 or 1.5',
      ])
      t.strictSame(await post('/users', { ...user, email: 5 }), [
        'body email: Invalid input: expected string, received number',
      ])
      t.equal((await post('/addresses', Array(500).fill({ city: 'x' }))).length, 100)
    },
  )

  await t.test('rules are found behind a mixin, a subclass and an index signature', async (t) => {
    t.strictSame(await post('/change', {}), { is: 'AddressChange' })
    t.strictSame(await post('/change', { city: 'x' }), ['body city: Too short'])
    t.strictSame(await post('/open', { city: 'x', more: 1 }), ['body city: Too short'])
    t.strictSame(await post('/open', { city: 'x', constructor: 1 }), ['body constructor: Unknown field'])
  })

  await t.test("a field whose type comes from a schema has that schema's rules", async (t) => {
    const [by, home] = [{ email: 'b@b.co' }, { city: 'Rome' }]
    t.strictSame(await post('/sponsors', { email: 'A@b.co', by, home }), {
      sponsor: { email: 'a@b.co', places: [], by: { ...by, places: [] }, home },
      areInstances: true,
    })
    const places = [{ zip: '1234' }, { zip: '1234' }]
    t.match(
      (
        await post('/sponsors', { email: 'x', places, by: { ...by, spare: 'x', places: [{ zip: '' }] } })
      ).sort(),
      [
        /^body by.places.0.zip: Too small/,
        /^body by.spare: Invalid email/,
        /^body email: Invalid email/,
        /^body places: Too big/,
      ],
    )
  })

  await t.test('in a union, the rules of each class that gave members apply', async (t) => {
    t.strictSame(await post('/pets', [{ kind: 'cat' }, { kind: 'dog', age: 1 }]), [
      { is: 'Cat', kind: 'cat' },
      { is: 'Dog', kind: 'dog', age: 1 },
    ])
    t.strictSame(await post('/pets', [{ kind: 'dog', age: -1 }]), ['body 0.age: age must not be less than 0'])
    t.match(await post('/pets', [{ age: 1 }]), [/^body 0.kind: /], 'two classes give the tag a default')
    t.strictSame(await post('/either', { email: user.email }), { is: 'Contact', email: user.email })
    t.strictSame((await post('/either', { city: 'x', email: 'x' })).sort(), [
      'body city: Too short',
      'body email: email must be an email',
    ])
    t.strictSame(await post('/linked', { owner: 'id', place: { city: 'Rome' } }), {
      owner: 'id',
      place: { is: 'Address', city: 'Rome' },
    })
    t.strictSame(await post('/linked', { owner: { index: {} }, place: 'id' }), [
      'body owner: Expected string',
    ])
  })

  await t.test(
    'the document has the defaults, and a response is still held to the whole class',
    async (t) => {
      const { schemas } = app.swagger().components as any
      t.strictSame(schemas.DraftInput.required, ['title'])
      t.strictSame(Object.keys(schemas.DraftInput.properties), ['title', 'tags', 'pinned', 'rank', 'due'])
      t.has(schemas.DraftInput.properties, { pinned: { default: false }, rank: { default: 5 } })
      t.strictSame(schemas.Draft.required, ['title', 'tags', 'pinned', 'approved'])
      t.equal(schemas.Draft.description, 'What is being written.')
      const search = app.swagger().paths!['/search']!.get!
      t.has(search, { summary: 'Search', description: 'Finds things.' })
      t.has(search.parameters!.at(-1), { name: 'ids', explode: false, description: 'The ones to find.' })
      t.strictSame(await get('/draft'), { title: 'a', tags: [], pinned: false, approved: false })
      t.strictSame(
        await post('/folders', { drafts: [{ title: 'a', approved: true }], folders: [] }),
        { drafts: [{ title: 'a', tags: [], pinned: false, rank: 5, approved: false }], folders: [] },
        'a private field is sent, as it is where no request holds the class, and still cannot be set',
      )
    },
  )
})

t.test('a class that cannot be data is an error with a fix', async (t) => {
  project.remove('features')
  project.write({
    'features/wrong.ts': `
      import { Exclude, Expose, Transform } from 'class-transformer'
      import { FromBody, Post } from 'fastify-endpoints'
      import { z } from 'zod'
      export const Extra = z.object({ a: z.string() })
      const Trim = () => Transform(({ value }) => String(value).trim())
      export class Fine { /** @explode no */ @Expose() @Exclude({ toPlainOnly: true }) name!: string }
      export class Acts { name = ''; greet() {} }
      export class Gets { get name() { return '' } }
      export class Built { constructor(public name: string) {} }
      export class Heir extends Built {}
      export class Keys { [key: string]: string }
      export class Single { private constructor() {} }
      export abstract class Vague { name = '' }
      class Unexported { name = '' }
      export class Trims { @Trim() name!: string }
      export class Restates extends Trims { override name = '' }
      export class Renames { @Expose({ name: 'n' }) name!: string }
      export class Hides { @Exclude() role?: string }
      export class Parsed { extra = Extra.parse({}) }
      export class Boxed<T> { item!: T }
      export class Filled extends Boxed<z.infer<typeof Extra>> {}
      export class Wrong {
        @Post('/0') fine(@FromBody() body: Fine) {}
        @Post('/1') acts(@FromBody() body: Acts) {}
        @Post('/2') gets(body: { inner: Gets }) {}
        @Post('/3') heir(@FromBody() body: Heir) {}
        @Post('/4') vague(@FromBody() body: Vague) {}
        @Post('/5') unexported(@FromBody() body: Unexported) {}
        @Post('/6') restates(@FromBody() body: Restates) {}
        @Post('/7') renames(@FromBody() body: Fine | Renames) {}
        @Post('/8') hides(body: Hides[]) {}
        @Post('/b') single(@FromBody() body: Single) {}
        @Post('/c') keys(@FromBody() body: Keys) {}
        @Post('/9') unstated(body: Fine | null) {}
        @Post('/a') joined(@FromBody() body: Fine & z.infer<typeof Extra>) {}
        @Post('/d') parsed(@FromBody() body: Parsed) {}
        @Post('/e') filled(@FromBody() body: Filled) {}
      }`,
  })
  const { code, stderr } = await project.generate()
  t.equal(code, 1)
  const expected = [
    /ME032: Wrong.acts.* Move greet out of Acts/,
    /ME032: Wrong.gets.* at inner, .* Move name out of Gets/,
    /ME032: Wrong.heir.* remove its constructor/,
    /ME032: Wrong.vague.* Vague is abstract/,
    /ME031: Wrong.unexported.* Export Unexported/,
    /ME032: Wrong.restates.* @Trim on Trims.name would change a value.* Remove it/,
    /ME032: Wrong.renames.* @Expose on Renames.name/,
    /ME032: Wrong.hides.* @Exclude on Hides.role/,
    /ME032: Wrong.single.* remove its constructor/,
    /ME032: Wrong.keys.* Keys is a class/,
    /ME032: Wrong.unstated.* mark it @FromBody\(\)/,
    /ME033: Wrong.joined.* joins a class with a schema/,
    /ME033: Wrong.parsed.* cannot be followed through Parsed/,
    /ME033: Wrong.filled.* cannot be followed through Filled/,
  ]
  const reported = stderr.match(/error ME.*/g)!
  t.match(reported, expected)
  t.match(stderr, /ME042: Fine.name: @explode needs true or false/)
  t.equal(reported.length, expected.length)
})

t.test('a field that class-transformer would hide from a response is a warning', async (t) => {
  project.write({
    'hiding/a.ts': `
      import { Exclude, Expose, Transform } from 'class-transformer'
      import { Get } from 'fastify-endpoints'
      export class User {
        id = 1
        @Exclude() password?: string
        @Exclude({ toClassOnly: true }) role = ''
        @Expose({ groups: ['admin'] }) notes = ''
        @Transform(() => '***', { toPlainOnly: true }) card = ''
        greet() {}
      }
      @Exclude() export class Team { @Expose() name = ''; key = '' }
      export class Hiding {
        @Get('/1') user(): User { return new User() }
        @Get('/2') teams(): Partial<Team>[] { return [] }
        @Get('/3') mended(): Omit<User, 'password' | 'notes' | 'card'> { return new User() }
      }`,
  })
  const options = { dir: project.path('hiding'), enforceReturnTypes: true, warningsAsErrors: true }
  t.match(
    await project.mistakes(t, options),
    exactly(
      [
        /user.* at password: @Exclude/,
        /user.* at notes: @Expose/,
        /user.* at card: @Transform/,
        /teams.* at key: @Exclude/,
      ].map((message) => ({ code: 'ME057', message })),
    ),
  )
})

t.test(
  'without class-validator, classes work, and start-up refuses those that only it can judge',
  async (t) => {
    const bare = new Project(t, {
      'features/a.ts': `
      import { FromBody, Post } from 'fastify-endpoints'
      const Column = (): PropertyDecorator => () => {}
      export class Note { @Column() text = '' }
      @Post('/note') export class AddNote { handle(@FromBody() note: Note) { return note instanceof Note } }
      @Post('/notes') export class AddNotes { handle(body: { notes: Note[] }) {} }`,
      'wrong/a.ts': `
      import { FromBody, FromHeader, Post, Service } from 'fastify-endpoints'
      @Service() export class Settings { isAdmin = false }
      export class Headers { @FromHeader('x-tenant') tenant?: string }
      export class Heir extends Headers {}
      export class Throws { a: number = JSON.parse('{') }
      @Post('/1') export class A { handle(deps: { settings: Settings }) {} }
      @Post('/2') export class B { handle(@FromBody() body: Heir) {} }
      @Post('/3') export class C { handle(@FromBody() body: Throws) {} }
      @Post('/4') export class D { handle(body: Throws) {} }`,
    })
    t.equal((await (await bare.start(t)).inject({ method: 'POST', url: '/note', body: {} })).body, 'true')
    const { Note } = await bare.import('features/a.ts')
    const services = [{ provide: Note, useValue: new Note() }]
    t.match(
      await bare.mistakes(t, { dir: bare.path('features'), services, warningsAsErrors: true }),
      exactly([
        {
          code: 'ME053',
          message: /^AddNotes.handle.* Note is a registered service, but here it is inside data/,
        },
      ]),
    )
    const messages = (await bare.mistakes(t, { dir: bare.path('wrong') }))
      .map(({ message }) => message)
      .join('\n')
    t.match(messages, /A: Settings cannot be data, since it has decorators of fastify-endpoints/)
    t.match(messages, /B: Heir cannot be data, since it has decorators/)
    t.match(messages, /C: Throws cannot be data, since its constructor threw SyntaxError/)
    t.match(messages, /D.handle.* If the client sends it, mark the parameter @FromBody\(\)/)
  },
)
