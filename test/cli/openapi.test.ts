// Only in the long run, since it starts many processes.
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { run } from '../support/folders.js'
import { app } from './project.js'

const { folder, cli } = app(
  t,
  {
    'options.ts': `
      export default {
        openapi: { info: { title: 'Notes', version: '2.0.0' } },
        services: [{ provide: 'Store', useFactory: () => { throw new Error('no database') } }],
      }`,
    'off.ts': "import options from './options.js'; export default { ...options, openapi: false }",
    'features/read.ts': `
      import { Get } from 'fastify-endpoints'
      interface Store { find(id: number): { text: string } }
      @Get('/notes/{id}')
      export class Read {
        /** Reads a note. */
        handle(id: number, store: Store) { return store.find(id) }
      }`,
    'features/mail.ts': `
      import type { FastifyInstance } from 'fastify'
      import { EndpointModule } from 'fastify-endpoints'
      interface Mailer { send(): void }
      @EndpointModule()
      export class Mail {
        constructor(private readonly mailer?: Mailer) {}
        map(app: FastifyInstance) { app.get(this.mailer ? '/mail' : '/no-mail', () => 'ok') }
      }`,
    'server.ts': `
      import Fastify from 'fastify'
      import { endpointsPlugin } from 'fastify-endpoints'
      import options from './options.js'
      const services = [{ provide: 'Store', useValue: {} }]
      const app = await Fastify().register(endpointsPlugin, { ...options, services })
      console.log((await app.inject('/docs/json')).body)`,
  },
  ['tsx', 'typescript'],
)

t.test('openapi prints the document that the app serves, with no service built', async (t) => {
  const { code, stdout, stderr } = await cli('openapi', 'options.ts')
  t.equal(code, 0, stderr)
  const served = await run(folder, process.execPath, ['--import', 'tsx', 'server.ts'])
  t.strictSame(JSON.parse(stdout), JSON.parse(served.stdout))
  t.equal(JSON.parse(stdout).paths['/notes/{id}'].get.summary, 'Reads a note.')
  t.hasProp(JSON.parse(stdout).paths, '/no-mail', 'an optional service that is not registered is absent')
})

t.test('--out writes it to a file, and makes the folder', async (t) => {
  const outcome = await cli('openapi', 'options.ts', '--out', 'api/notes.json')
  t.strictSame(outcome, { code: 0, stdout: 'Wrote api/notes.json.\n', stderr: '' })
  t.equal(JSON.parse(readFileSync(join(folder, 'api/notes.json'), 'utf8')).info.title, 'Notes')
})

t.test('an app that serves no document is an error, and nothing is written', async (t) => {
  t.match(await cli('openapi', 'off.ts', '--out', 'off.json'), { code: 1, stderr: '"openapi" is false' })
  t.notOk(existsSync(join(folder, 'off.json')))
})
