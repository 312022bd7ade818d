import t from 'tap'
import { Project } from './project.js'

const endpoint = (name: string) => `@Get('/${name}') export class ${name} { handle(n = 1) { return n } }`

t.test('the generated list serves what a scan serves, however it is exported', (t) =>
  new Project(t, {
    'node_modules/kit/package.json': '{ "name": "kit", "type": "module", "exports": "./index.js" }',
    'node_modules/kit/index.js': `
      import { Get } from 'fastify-endpoints'
      export const Versioned = (path) => Get('/v1' + path)
      export class Packaged { handle() {} }
      Get('/Packaged')(Packaged)`,
    'node_modules/kit/index.d.ts': `
      export declare const Versioned: (path: string) => ClassDecorator
      export declare class Packaged { handle(): void }`,
    'outside.ts': `import { Get } from 'fastify-endpoints'\n${endpoint('Nested')}`,
    'unserved.ts': `import { Get } from 'fastify-endpoints'\n${endpoint('OnlyAType')}`,
    'make.ts': `
      import { Get, Produces } from 'fastify-endpoints'
      export function make(path: string) {
        @Get(path) @Produces(204) class Made { handle() {} }
        return Made
      }`,
    'features/barrel.ts': `
      export { Packaged } from 'kit'
      export * as outside from '../outside.js'
      export { type OnlyAType } from '../unserved.js'
      export * from 'fastify-endpoints'`,
    'features/made.ts': `
      import { Tags } from 'fastify-endpoints'
      import { Versioned } from 'kit'
      import { make } from '../make.js'
      @Versioned('/Wrapped') export class Wrapped { handle() {} }
      @Versioned('/Tagged') @Tags('a') export class Tagged { handle() {} }
      export const { Destructured } = { Destructured: make('/Destructured') }
      export const vague: object[] = [make('/Vague')]`,
    'features/default-list.ts': `import { make } from '../make.js'\nexport default [make('/Listed')]`,
    'features/default-object.ts': `import { make } from '../make.js'\nexport default { one: make('/Field') }`,
  }).bothWays(t, {}, async (t, app) => {
    t.strictSame(Object.keys((await app.inject('/docs/json')).json().paths).sort(), [
      '/Destructured',
      '/Field',
      '/Listed',
      '/Nested',
      '/Packaged',
      '/Vague',
      '/v1/Tagged',
      '/v1/Wrapped',
    ])
  }),
)

t.test('a barrel that passes on the generated list does not change it', async (t) => {
  const app = new Project(t, { 'features/a.ts': `import { Get } from 'fastify-endpoints'\n${endpoint('A')}` })
  await app.generate()
  app.write({ 'features/index.ts': "export { endpoints } from './endpoints.generated.js'" })
  t.match(await app.generate('--check'), { code: 0 })
})

t.test('the generated list does not import the files that import it', async (t) => {
  const app = new Project(t, {
    'features/a.ts': `import { Get } from 'fastify-endpoints'\n${endpoint('A')}`,
    'features/server.ts': `
      import Fastify from 'fastify'
      import { endpointsPlugin } from 'fastify-endpoints'
      import { endpoints } from './endpoints.generated.js'
      export const config = JSON.parse('{}')
      const app = Fastify()
      await app.register(endpointsPlugin, { endpoints })
      console.log((await app.inject('/A')).body)
      export default app`,
  })
  await app.generate()
  await app.tsc('--outDir', 'dist', '--rootDir', 'features')
  t.match(await app.node('dist/server.js'), { code: 0, stdout: '1\n' })
})

t.test('the generated list loads where an export exists only in the types', async (t) => {
  const app = new Project(t, {
    'node_modules/kit/package.json': '{ "name": "kit", "type": "module", "exports": "./index.js" }',
    'node_modules/kit/index.js': 'export class Client {}',
    'node_modules/kit/index.d.ts': 'export class ClientBase {}\nexport class Client extends ClientBase {}',
    'features/a.ts': `
      import { Get } from 'fastify-endpoints'
      export * from 'kit'
      export declare const BUILD: any
      ${endpoint('A')}`,
  })
  await app.generate()
  t.match(await app.tsc('--outDir', 'dist', '--rootDir', 'features'), { code: 0 })
  t.match(await app.node('dist/endpoints.generated.js'), { code: 0, stderr: /^$/ })
})
