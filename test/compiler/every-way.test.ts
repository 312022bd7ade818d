// Only in the long run, since it starts many processes.
import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'
import t, { type Test } from 'tap'
import { exactly } from '../support/exactly.js'
import { repository } from '../support/folders.js'
import { Project } from './project.js'

async function answersOf(run: ReturnType<Project['node']>) {
  const { code, stdout, stderr } = await run
  if (code !== 0) throw new Error(stderr)
  return JSON.parse(stdout)
}

async function bundled(t: Test, app: Project) {
  app.write({
    'bundle.ts': `
      import { endpoints } from './src/features/endpoints.generated.js'
      import { probe } from './src/probe.js'
      await probe({ endpoints })`,
  })
  const bare = new Project(t, {}, [])
  bare.remove('node_modules')
  await build({
    absWorkingDir: app.root,
    entryPoints: ['bundle.ts'],
    outfile: bare.path('app.mjs'),
    bundle: true,
    minify: true,
    platform: 'node',
    target: 'node20',
    format: 'esm',
    banner: {
      js: "const require = process.getBuiltinModule('module').createRequire(import.meta.url);",
    },
  })
  cpSync(join(repository, 'node_modules/@fastify/swagger-ui/static'), bare.path('swagger-ui'), {
    recursive: true,
  })
  t.notMatch(bare.read('app.mjs'), 'SyncRpcChannel', 'TypeScript is not in the bundle')
  return answersOf(bare.node('app.mjs'))
}

t.test('one app gives the same answers and document however it is run', async (t) => {
  const app = new Project(t).copy('shop')
  const answers = await answersOf(app.node('--import=tsx', 'src/main.ts'))
  const { document, ...given } = answers

  t.match(given, {
    swaggerUi: { status: 200, body: 'swagger-ui' },
    swaggerUiFile: { status: 200 },
    signUp: { status: 201, body: { id: 1, name: /^Ada$/, plan: 'free' } },
    badEmail: { status: 400, body: { errors: exactly([{ in: 'body', path: 'email' }]) } },
    found: { status: 200, body: { email: 'ada@example.com' } },
    missing: { status: 404 },
    badId: { status: 400 },
    badChange: { status: 400, body: { errors: exactly([{ path: 'email' }]) } },
    me: { status: 200, body: 'Ada' },
    order: { status: 202, stamp: '2030-06-01', body: { due: 2031, double: '18014398509481986' } },
    longNote: { status: 400, body: { errors: exactly([{ path: 'note', message: 'Keep it short' }]) } },
    badContact: { status: 400, body: { errors: exactly([{ path: 'contact' }]) } },
    defaults: { body: { pageSize: 20, items: exactly([{ status: 'open' }]) } },
    badStatus: { status: 400, body: { errors: exactly([{ in: 'query', path: 'status' }]) } },
  })
  t.strictSame(given.change.body, { id: 1, changed: ['name'] }, 'Partial fills in no default')
  t.strictSame(given.order.body.lines[0].parts, [{ sku: 'SKU-2', quantity: 1 }])
  t.strictSame(given.order.body.to, { street: 'Main', locker: '7' }, 'a union keeps what its options declare')
  t.strictSame(given.query.body.items, [{ status: 'paid', ids: [1], since: '2030-01-01T00:00:00.000Z' }])
  t.strictSame(given.search.body, { folder: 'art', text: 'cat', depth: 1, xTrace: 7, year: 2030 })
  t.strictSame(given.upload.body, { bytes: 3, width: 40, tag: 'a' })

  const { paths, components } = document.body
  const json = (schema: object) => ({ content: { 'application/json': { schema } } })
  t.match(paths['/users/{id}'], {
    get: {
      operationId: 'GetUser',
      summary: 'Finds one user.',
      description: 'Users are never deleted.',
      parameters: exactly([{ name: 'id', in: 'path', description: "The user's number." }]),
      responses: { 200: json({ $ref: '#/components/schemas/User' }), 404: Object },
    },
    patch: { operationId: 'Users.change', deprecated: true },
  })
  t.match(paths['/orders'].get.parameters[1], { name: 'size', required: false, schema: { default: 20 } })
  t.match(components.schemas.NewOrder, {
    description: 'What a customer asks for.',
    properties: { contact: { format: 'email' }, lines: { items: { $ref: /Line/ } } },
  })

  t.strictSame(
    await answersOf(app.node('--import=@oxc-node/core/register', 'src/main.ts')),
    answers,
    'oxc-node',
  )
  t.match(await app.generateApart(), { code: 0, stderr: /^$/, stdout: '8 endpoints' })
  t.match(await app.tsc(), { code: 0, stdout: /^$/ })
  t.strictSame(await answersOf(app.node('dist/main.js')), answers, 'compiled')
  t.strictSame(await bundled(t, app), answers, 'bundled')
})

t.test('so does an app with standard decorators', async (t) => {
  const app = new Project(t).copy('shop')
  app.edit('tsconfig.json', '"experimentalDecorators": true,', '')
  // Parameters have no standard decorators.
  app.remove('src/features/files')
  const answers = await answersOf(app.node('--import=tsx', 'src/main.ts'))
  t.match(answers, {
    signUp: { status: 201 },
    badContact: { status: 400 },
    me: { body: 'Ada' },
    order: { stamp: '2030' },
  })

  t.match(await app.generateApart(), { code: 0, stderr: /^$/ })
  t.match(await app.tsc('--module', 'preserve', '--moduleResolution', 'bundler'), { code: 0, stdout: /^$/ })
  t.strictSame(await answersOf(app.node('dist/main.js')), answers, 'compiled')
  t.strictSame(await bundled(t, app), answers, 'bundled')
})
