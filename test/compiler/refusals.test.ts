import t from 'tap'
import { exactly } from '../support/exactly.js'
import { compilerOptions, Project } from './project.js'

/** Parameters, and the start of what the generator says of each. */
const parameters = {
  '...rest: string[]': 'ME032 a rest parameter cannot be bound',
  '@AsParameters() all: { a: 1 }': 'ME008 its type is not a class. Write @AsParameters(TheClass)',
  '@FromServices() name: string': 'ME008 its type is not a class or an interface. Write @FromServices(token)',
  "email = Email.parse('a@b.co')": 'ME033 its type is inferred from a default',
  '@FromBody() body = { first }': 'ME033 its type is inferred from a default',
  'body: z.infer<z.ZodObject<{}>>': 'ME033 z.infer<z.ZodObject<{}>> does not name one schema',
  'body: z.infer<(typeof all)[0]>': 'ME033 z.infer<(typeof all)[0]> does not name one schema',
  'body: z.infer<typeof missing>': 'ME033 z.infer<typeof missing> does not name one schema',
  'body: z3.infer<typeof Old>': 'ME033 Old is a schema of zod 3',
  'body: Again': 'ME033 Again declares "email" again',
  "body: { email: Email; ['a']: 1 }": "ME032 ['a']: 1 is not a member with a plain name and type",
  'body: { [K in keyof Account]?: Account[K] }': 'ME033 the rules of a schema cannot be followed through {',
  'body: { a: Holder<Email> }': 'ME033 at a, the rules of a schema cannot be followed through Holder<Email>',
  'body: { a: Missing<Email> }': 'ME033 at a, the rules of a schema cannot be followed through',
  'body: { a: (typeof Either.options)[number] }': 'ME033 at a, the rules of a schema cannot be followed',
  'body: { a: first; b: Email }': 'ME032 at a, its type cannot be resolved',
}

t.test('the generator says why a parameter cannot be bound', async (t) => {
  const project = new Project(t, {
    // Only the referenced config has the alias that the schema is imported by.
    'tsconfig.json': JSON.stringify({
      files: [],
      references: [{ path: 'gone' }, { path: 'tsconfig.app.json' }],
    }),
    'tsconfig.app.json': JSON.stringify({
      compilerOptions: { ...compilerOptions, paths: { '@old': ['./old.ts'] } },
    }),
    'old.ts': "import { z } from 'zod/v3'\nexport const Old = z.object({})",
    'features/a.ts': `
      import { Old } from '@old'
      import { AsParameters, FromBody, FromServices, Post } from 'fastify-endpoints'
      import { z } from 'zod'
      import { z as z3 } from 'zod/v3'
      export const Email = z.email()
      type Email = z.infer<typeof Email>
      export const Account = z.object({ email: Email })
      type Account = z.infer<typeof Account>
      export const Either = z.union([Email, Account])
      export const all = [Account] as const
      const first = Email.parse('a@b.co')
      interface Again extends Account { email: 'a' }
      class Holder<Value> { value?: Value }
      export class A {
        ${Object.keys(parameters)
          .map((parameter, at) => `@Post('/${at}') take${at}(${parameter}) {}`)
          .join('\n')}
      }`,
  })
  const { stderr } = await project.generate()
  const said = Array.from(stderr.matchAll(/(ME\d+): .*?\): (.*)/g), ([, code, text]) => `${code} ${text}`)
  const expected = Object.values(parameters)
  t.strictSame(
    said.map((text, at) => text.slice(0, expected[at]?.length)),
    expected,
  )
})

t.test('the generator reports only the mistakes in classes that the source makes certain', async (t) => {
  const project = new Project(t, {
    'features/a.ts': `
      import { EnabledWhen, EndpointGroup, FromServices, Get, UseFilters } from 'fastify-endpoints'
      class Hidden {}
      export class NeverBuilt { constructor(hidden: Hidden) {} }
      export class Store {}
      class Audit { @FromServices() store!: Store }
      const base = { prefix: 'base' }
      const cast = ({ prefix: 'cast' } as const) satisfies object
      const marks = [() => {}]
      const loop = [again], again = [loop]
      const one = two ?? 1, two = one ?? 2
      export class A {
        @Get('/property') property = 1
        @Get('/audited') @UseFilters(Audit) audited() {}
        @Get('/switched') @EnabledWhen(() => true) on() {}
        @Get('/switched') @EnabledWhen(() => false) off() {}
        @Get('/') @EndpointGroup({ ...base }) spread() {}
        @Get('/') root() {}
        @Get('/') @EndpointGroup(cast) cast() {}
        @Get('/cast') @(marks[0]) same() {}
        @Get('/loops') @UseFilters(loop) loops(): { id: number } { return one }
      }`,
  })
  const { stderr } = await project.generate()
  t.match(
    stderr.match(/ME\d+: .*/g),
    exactly([/ME031: Audit: it is not exported/, /ME001: A: property has a verb/, /ME004: .*A\.cast/]),
  )
})

const schemaTypes = '{ a: z.ZodString }'
const declaring = (name: string) =>
  `import type { z } from 'zod'\nexport declare const ${name}: z.ZodObject<${schemaTypes}>`

t.test('start-up says why it cannot have a class or a schema', async (t) => {
  const project = new Project(t, {
    'absent.d.ts': declaring('Absent'),
    'absent.js': '',
    // What Node throws where a test runner, and no loader, compiles the app.
    'unloadable.ts': `${declaring('Unloadable')}
      throw Object.assign(new Error(), { code: 'ERR_UNKNOWN_FILE_EXTENSION' })`,
    'features/a.ts': `
      import { Get, Post } from 'fastify-endpoints'
      import type { z } from 'zod'
      import type { Absent } from '../absent.js'
      import type { Unloadable } from '../unloadable.js'
      class Hidden {}
      @Post('/1') export class A { handle(hidden?: Hidden) {} }
      @Post('/2') export class B { handle(body: z.infer<typeof Absent>) {} }
      @Post('/3') export class C { handle(body: z.infer<typeof Unloadable>) {} }
      function make(path: string) {
        @Get(path) class Made { handle(id: { a: 1 }['a']) {} }
        return Made
      }
      export const [first, second] = [make('/4'), make('/5')]`,
  })
  t.match(
    await project.mistakes(t),
    exactly([
      { code: 'ME031', message: /^A: it needs Hidden, which is not exported.*"services" option/ },
      { code: 'ME023', message: /absent\.js.*It gives no Absent/ },
      { code: 'ME023', message: /^C: it needs Unloadable, and Node cannot load the TypeScript in/ },
      { code: 'ME008', message: /^Made: its types cannot be read.*makes it more than once/ },
    ]),
  )
})
