import t from 'tap'
import { buildApp, type LogLine } from '../support/app.js'
import { Project } from './project.js'

const project = new Project(t, {
  'features/bodies.ts': `
    import { FromServices, Get, Patch, Post, Service } from 'fastify-endpoints'
    export class Dto { name = '' }
    export abstract class Mailer { from = ''; abstract send(): void }
    export class Hooks { name = ''; onSave = () => {} }
    export class Marker {}
    export class Provided { name = '' }
    @Service() export class Settings { name = '' }
    export class Bodies {
      @Post('/1') optional(dto?: Dto) {}
      @Patch('/2') byDefault(dto = new Dto()) {}
      @Post('/3') orUndefined(dto: Dto | undefined) {}
      @Get('/4') query(dto?: Dto) {}
      @Post('/a') services(a?: Mailer, b?: Hooks, c?: Marker, d?: Provided, e?: Settings, @FromServices() f?: Dto) {}
      @Post('/b') besideBody(body: { name: string }, dto?: Dto) {}
    }`,
  'features/identities.ts': `
    import { FromBody, Get, Post, type Principal } from 'fastify-endpoints'
    declare module 'fastify-endpoints' { interface Principal { id: string; name: string } }
    interface Admin extends Principal { level: number }
    interface Box<Item> { item: Item }
    interface Thread { by?: Principal | null; replies: Thread[] }
    export class Identities {
      @Post('/5') member(body: { text: string; author: Principal }) {}
      @Post('/6') deep(@FromBody() body: { all: Record<string, Box<Admin>[]>; thread: Thread }) {}
      @Post('/7') cut(body: { owner: Pick<Principal, 'id'>; others: Partial<Principal>[]; more: Principal & { a: 1 } }) {}
      @Post('/8') list(body: Principal[]) {}
      @Post('/c') whole(@FromBody() user: Principal) {}
      @Post('/d') alike(body: { owner: { id: string; name: string }; id: Principal['id']; at: Date }) {}
    }
    /**
     * Finds one
     * @param id Its number
     * @param full What the method says comes first
     */
    @Get('/found/{id}')
    export class Find {
      /** @param full With every member */
      handle(id: number, full = false) {}
    }`,
})

const ignored = (member: string, source: string) =>
  `ME040: Bodies.${member}, parameter 1 (dto): Dto is a class, so it is taken for an optional service, and the ${source} is not read`
const supplied = (member: string, problem: string) =>
  `ME035: Identities.${member}, parameter 1 (body): ${problem}`

t.test('a parameter that does not do what it seems to is a warning, at every start', async (t) => {
  const { Provided } = await project.import('features/bodies.ts')
  for (const start of ['first', 'second']) {
    const logs: LogLine[] = []
    const options = { dir: project.path('features'), services: [Provided], openapi: {} }
    const app = await buildApp(t, options, { logs, server: { pluginTimeout: 0 } })
    t.strictSame(
      logs.flatMap(({ level, msg }) =>
        level === 40 ? msg!.replace(/^\S+\.ts:\d+:\d+ warning /, '').split('. ')[0]! : [],
      ),
      [
        ignored('optional', 'body'),
        ignored('byDefault', 'body'),
        ignored('orUndefined', 'body'),
        ignored('query', 'query'),
        supplied('member', 'author is typed as Principal, but the client supplies it'),
        supplied('deep', 'all.item and thread.by are typed as Principal, but the client supplies them'),
        supplied('cut', 'owner and others and more are typed as Principal, but the client supplies them'),
        supplied('list', 'each item is typed as Principal, but the client supplies it'),
      ],
      start,
    )
    const { parameters } = (await app.inject('/docs/json')).json().paths['/found/{id}'].get
    t.strictSame(
      parameters.map(({ description }: { description: string }) => description),
      ['Its number', 'With every member'],
      '@param is read from the class that has the verb',
    )
  }
})

t.test('a service that is named in the path is told so from source too', async (t) => {
  const app = new Project(t, {
    'features/a.ts': `
      import { Get, Service } from 'fastify-endpoints'
      @Service() export class Store {}
      @Get('/{store}') export class A { handle(store: Store) {} }`,
  })
  t.strictSame(
    (await app.mistakes(t)).map(({ message }) => message),
    [
      'A.handle, parameter 1 (store): it is named in the path, but its type is a service. Rename one of the two.',
    ],
  )
})

t.test('the generator leaves a route value that the group option may give to start-up', async (t) => {
  const app = new Project(t, {
    'options.ts': "export default { group: { prefix: '/tenants/{tenant}' } }",
    'features/a.ts': `
      import { FromRoute, Get } from 'fastify-endpoints'
      @Get('/a') export class A { handle(@FromRoute() tenant: string, @FromRoute() other: string) {} }`,
  })
  const { stderr } = await app.generate()
  t.strictSame(stderr.match(/has no value "\w+"/g), ['has no value "other"'])
})

t.test('the generator asks the checker whose field an option is', async (t) => {
  const app = new Project(t, {
    'features/a.ts': `
      import { FromRoute, Get } from 'fastify-endpoints'
      const row = { id: 1, hash: '' }
      @Get('/a') export class A { handle(@FromRoute() tenant: string): { id: number } { return row } }`,
    'others.ts': `
      interface Chart { group: { prefix: string }; enforceReturnTypes: boolean }
      export const chart: Chart = { group: { prefix: '/{tenant}' }, enforceReturnTypes: true }
      export const member = { group: 'admins' }
      export const text = 'enforceReturnTypes: true, group: /{tenant}'`,
  })
  const codesWith = async (options: string) => {
    app.write({
      'app.ts': `
        import Fastify from 'fastify'
        import { endpointsPlugin } from 'fastify-endpoints'
        const [enforceReturnTypes, prefix] = [Date.now() > 0, String(Date.now())]
        const parent = { prefix: '/{tenant}' }
        void Fastify().register(endpointsPlugin, ${options})`,
    })
    return (await app.generate()).stderr.match(/ME\d+/g)
  }
  t.strictSame(await codesWith("{ group: { tags: ['A'] } }"), ['ME006', 'ME039'])
  t.strictSame(await codesWith("{ group: { prefix: 'v1', parent }, 'enforceReturnTypes': true }"), null)
  t.strictSame(await codesWith('{ group: { prefix }, enforceReturnTypes }'), null)
})

t.test("the fix for a rule in a method's comment ends its warning", async (t) => {
  const app = new Project(t, {
    'features/a.ts': `
      import { Get } from 'fastify-endpoints'
      interface Query { age: number }
      export class A {
        /** @isInt age */ @Get('/a') apart({ age }: Query) {}
        /** @isInt age */ @Get('/b') misnamed(years: number) {}
        /** @minimum age 1 */ @Get('/c') bounded(years: number) {}
      }`,
  })
  t.strictSame((await app.generate()).stderr.match(/Put the tag.*/g), [
    'Put the tag, with no name after it, before the parameter or the member of a type that it is for.',
    'Put the tag before the parameter, or name it first, as in @isInt years.',
    'Put the tag before the parameter, or name it first, as in @minimum years 1.',
  ])
  app.edit('features/a.ts', '/** @isInt age */', '')
  app.edit('features/a.ts', '{ age: number }', '{ /** @isInt */ age: number }')
  app.edit('features/a.ts', '@isInt age', '@isInt years')
  app.edit('features/a.ts', '@minimum age', '@minimum years')
  t.match(await app.generate(), { code: 0, stderr: /^$/ })
})
