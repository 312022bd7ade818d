import t from 'tap'
import { app } from './project.js'

const { cli } = app(
  t,
  {
    'src/options.ts': `
      import { Store } from './features/notes.js'
      export default {
        prefix: '/api',
        auth: { authenticate: () => undefined, policies: { Write: () => true } },
        services: [{ provide: Store, useFactory: () => { throw new Error('no database') } }],
      }`,
    'src/features/notes.ts': `
      import * as e from 'fastify-endpoints'
      export class Store { find() {} }

      @e.EndpointGroup('notes')
      export class Notes {
        @e.Get('{id:int}')
        read(id: number, store: Store, draft = false) {}

        @e.Post()
        @e.Authorize({ roles: ['editor', 'admin'], policy: 'Write' })
        add(note: { text: string }, @e.FromHeader('x-trace') trace?: string) {}
      }

      @e.EndpointModule()
      @e.EndpointGroup('legacy')
      @e.Authorize()
      @e.Hidden()
      export class Legacy {
        constructor(private store: Store) {}
        map(app: any) { app.get('/:key', () => this.store.find()) }
      }

      @e.EndpointModule()
      @e.EndpointGroup('stored')
      export class Stored {
        constructor(private store: Store) {}
        map(app: any) { app.get(this.store.find(), () => '') }
      }

      @e.Tags('Lost')
      export class Forgotten {}`,
  },
  ['tsx', 'typescript'],
)

t.test('routes prints a table from source, builds no service, and warns on stderr', async (t) => {
  const { code, stdout, stderr } = await cli('routes', 'src/options.ts')
  t.equal(code, 0, stderr)
  t.strictSame(stdout.split('\n'), [
    'VERB  PATH                 NAME                 AUTHORIZATION                     PARAMETERS',
    'GET   /api/legacy/{key}    Legacy.map (hidden)  signed in',
    'POST  /api/notes           Notes.add            role:editor|admin + policy:Write  body, header:x-trace',
    'GET   /api/notes/{id:int}  Notes.read           anyone                            route:id, services, query:draft',
    '*     /api/stored/*        Stored.map           anyone',
    '',
  ])
  t.match(stderr, /warning ME017: Forgotten/)
  t.match(stderr, /warning ME\d+: Stored.map: .* it uses Store .* One row stands for them/)
})

t.test('routes --json prints the same as data', async (t) => {
  const { stdout } = await cli('routes', '--json', 'src/options.ts')
  t.strictSame(JSON.parse(stdout)[1], {
    method: 'POST',
    path: '/api/notes',
    name: 'Notes.add',
    tags: [],
    hidden: false,
    authorization: [{ roles: ['editor', 'admin'], policy: 'Write' }],
    parameters: [{ from: 'body' }, { from: 'header', name: 'x-trace' }],
  })
})
