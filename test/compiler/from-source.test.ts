// Only in the long run, since it starts many processes.
import t, { type Test } from 'tap'
import { exactly } from '../support/exactly.js'
import { repository } from '../support/folders.js'
import { compilerOptions, PACKAGES, Project } from './project.js'

const LOADERS = ['--import=tsx', '--import=@oxc-node/core/register']
const WITHOUT_TYPESCRIPT = PACKAGES.filter((name) => name !== 'typescript')

const typed = `
  import { Post } from 'fastify-endpoints'
  import { z } from 'zod'
  import { Store } from '../store.js'
  export const Body = z.object({ email: z.email() })
  @Post('/{id}') export class Save {
    handle(id: number, body: z.infer<typeof Body>, store: Store, note?: { a: number | null }['a']) {
      return [id, body.email, store instanceof Store, note]
    }
  }`

/** Prints the answer, how many of TypeScript's processes were started, and how many are left. */
const server = `
  import { subscribe } from 'node:diagnostics_channel'
  import Fastify from 'fastify'
  import { endpointsPlugin } from 'fastify-endpoints'
  const children: any[] = []
  subscribe('child_process', (message: any) => children.push(message.process))
  async function main() {
    for (let start = 0; start < 2; start++) {
      const app = Fastify({ pluginTimeout: 0 })
      await app.register(endpointsPlugin, {}).ready()
      const compilers = children.filter(({ spawnargs }) => spawnargs.includes('--api'))
      const running = compilers.filter(({ exitCode, signalCode }) => exitCode === null && signalCode === null)
      const { body } = await app.inject({ method: 'POST', url: '/1', payload: { email: 'a@b.co' } })
      await app.inject('/docs/json')
      if (start === 1) console.log(body, 'started', compilers.length, 'running', running.length)
    }
  }
  void main()`

const ANSWER = '[1,"a@b.co",true,null]'

const appOf = (t: Test, files: Record<string, string> = {}, packages = PACKAGES) =>
  new Project(
    t,
    {
      'server.ts': server,
      'store.ts': "import { Service } from 'fastify-endpoints'\n@Service() export class Store {}",
      'features/save.ts': typed,
      ...files,
    },
    packages,
  )

t.test('the compiler runs once for two starts, and is gone when the app is ready', async (t) => {
  const app = appOf(t)
  for (const loader of LOADERS) {
    t.match(await app.node(loader, 'server.ts'), { code: 0, stdout: `${ANSWER} started 1 running 0` }, loader)
  }
  app.edit('server.ts', 'endpointsPlugin, {}', 'endpointsPlugin, { compiler: false }')
  t.match(await app.node(LOADERS[0]!, 'server.ts'), { code: 1, stderr: 'ME008' }, 'unless it is switched off')
})

t.test('an app that does not need TypeScript never loads it', async (t) => {
  const app = appOf(
    t,
    {
      'node_modules/typescript/package.json': '{ "name": "typescript", "exports": { "./*": "./trap.js" } }',
      'node_modules/typescript/trap.js': "throw new Error('TypeScript was loaded')",
      'features/save.ts': `
        import { FromRoute, Post } from 'fastify-endpoints'
        @Post('/{id:int}') export class Save { handle(@FromRoute('id') id: number) { return [id] } }`,
    },
    WITHOUT_TYPESCRIPT,
  )
  t.match(await app.node(LOADERS[0]!, 'server.ts'), { code: 0, stdout: '[1] started 0' })
  app.write({ 'features/save.ts': typed })
  t.match(await app.node(LOADERS[0]!, 'server.ts'), { code: 1, stderr: 'TypeScript was loaded' })
})

t.test('beside an older TypeScript, the new one is asked for and then found', async (t) => {
  const older = { 'node_modules/typescript/package.json': '{ "name": "typescript", "version": "5.9.3" }' }
  const app = appOf(t, older, WITHOUT_TYPESCRIPT)
  const failure = { code: 1, stderr: /ME036.*@typescript\/native@npm:typescript@7/ }
  t.match(await app.node(LOADERS[0]!, 'server.ts'), failure)
  t.match(await app.generateApart(), failure)
  app.link('@typescript/native', `${repository}/node_modules/typescript`)
  t.match(await app.node(LOADERS[0]!, 'server.ts'), { code: 0, stdout: ANSWER })
  t.match(await app.generateApart(), { code: 0 })
})

t.test('a CommonJS project without strict checks works from source and built', async (t) => {
  const options = { ...compilerOptions, strict: false, verbatimModuleSyntax: false, outDir: 'dist' }
  const app = appOf(t, {
    'package.json': '{}',
    'tsconfig.json': JSON.stringify({ compilerOptions: options }),
  })
  for (const loader of LOADERS)
    t.match(await app.node(loader, 'server.ts'), { code: 0, stdout: ANSWER }, loader)

  await app.tsc()
  t.match(
    await app.node('dist/server.js'),
    { code: 1, stderr: /ME008.*fastify-endpoints generate.*from \.ts source/ },
    'a build with no generated file gives both fixes',
  )
  t.match(await app.generateApart(), { code: 0 })
  t.match(await app.tsc(), { code: 0, stdout: /^$/ })
  t.match(await app.node('dist/server.js'), { code: 0, stdout: `${ANSWER} started 0` })
})

t.test('a project needs no tsconfig.json', async (t) => {
  const app = appOf(t)
  app.remove('tsconfig.json')
  t.match(await app.node(LOADERS[0]!, 'server.ts'), { code: 0, stdout: ANSWER })
  t.match(await app.generateApart(), { code: 0 })
})

t.test('classes may live in an entry file that awaits the plugin', async (t) => {
  const app = new Project(t, {
    'main.ts': `
      import Fastify from 'fastify'
      import { endpointsPlugin, Post, Service } from 'fastify-endpoints'
      import { z } from 'zod'
      export const Body = z.object({ name: z.string() })
      @Service() class Greeter { word = 'hello' }
      @Post('/{id}') class Greet {
        handle(id: number, body: { name: string }, greeter: Greeter) { return [greeter.word, body.name, id] }
      }
      const app = Fastify({ pluginTimeout: 0 })
      await app.register(endpointsPlugin, { endpoints: [Greet], services: [Greeter] })
      console.log((await app.inject({ method: 'POST', url: '/1', payload: { name: 'Ada' } })).body)`,
  })
  for (const loader of LOADERS)
    t.match(await app.node(loader, 'main.ts'), { stdout: '["hello","Ada",1]' }, loader)

  app.edit('main.ts', 'body: { name: string }', 'body: z.infer<typeof Body>')
  t.match(
    await app.node(LOADERS[0]!, 'main.ts'),
    { code: 1, stderr: /ME033.*Move Body into a file of its own/ },
    'a schema there is an error, not a deadlock',
  )
})

t.test('types are read where emitted metadata misleads', async (t) => {
  const project = new Project(t, {
    'model.ts': 'export interface Event { title: string }',
    'features/events.ts': `
      import { Get, Post } from 'fastify-endpoints'
      import type { Event } from '../model.js'
      export class Cache {}
      export class Events {
        @Post() add(event: Event) { return event }
        @Get() list(cache?: Cache) { return { hasCache: cache !== undefined } }
      }`,
  })
  const app = await project.start(t)
  t.strictSame((await app.inject({ method: 'POST', url: '/', payload: { title: 'a' } })).json(), {
    title: 'a',
  })
  t.strictSame((await app.inject('/')).json(), { hasCache: false })
})

t.test('a token whose file was loaded twice stops start-up, even if it is optional', async (t) => {
  const project = new Project(t, {
    'cache.ts': 'export class Cache {}',
    'features/status.ts': `
      import { Get } from 'fastify-endpoints'
      import type { Cache } from '../cache.js'
      @Get() export class Status { handle(cache?: Cache) { return { hasCache: cache !== undefined } } }`,
  })
  // What a test runner with a module system of its own would hand over.
  class Cache {}
  const dir = project.path('features')
  t.match(
    await project.mistakes(t, { dir, services: [Cache] }),
    exactly([{ code: 'ME023', message: /needs Cache from .*cache\.ts.*loaded twice.*deps\.inline/ }]),
  )
  const app = await project.start(t, { dir, services: [(await project.import('cache.ts')).Cache] })
  t.strictSame((await app.inject('/')).json(), { hasCache: true })
})
