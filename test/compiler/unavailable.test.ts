import t, { type Test } from 'tap'
import { exactly } from '../support/exactly.js'
import { repository } from '../support/folders.js'
import { command, PACKAGES, Project } from './project.js'

const feature = `
  import { Get } from 'fastify-endpoints'
  @Get('/') export class Find { handle(text: string) { return text } }`

/** A project whose `typescript` is made of these files. */
function withTypeScript(t: Test, manifest: object, api = '') {
  const files = {
    'features/find.ts': feature,
    'node_modules/typescript/package.json': JSON.stringify({ name: 'typescript', ...manifest }),
    'node_modules/typescript/api.js': api,
  }
  const others = PACKAGES.filter((name) => name !== 'typescript')
  return new Project(t, files, others)
}

const withApi = (t: Test, api: string) =>
  withTypeScript(
    t,
    { version: '8.0.0', exports: { './package.json': './package.json', './*': './api.js' } },
    api,
  )

t.test('TypeScript 7.0, whose API is another one, is named beside the version that is needed', async (t) => {
  const exports = { './package.json': './package.json', './unstable/sync': './api.js' }
  t.match(await withTypeScript(t, { version: '7.0.2', exports }).generateApart(), {
    code: 1,
    stderr: /ME036: The generator needs TypeScript 7\.1 or later, but the project has 7\.0\.2\. Install/,
  })
})

t.test('an API that does not load, start or answer gives a diagnostic with its cause', async (t) => {
  const apis = {
    'no such binary': "throw new Error('no such binary\\nfor this platform')",
    'not a constructor': '',
    'not a function': 'exports.API = class {}',
  }
  for (const [reason, api] of Object.entries(apis)) {
    const message = new RegExp(
      `TypeScript 8\\.0\\.0 failed \\(.*${reason}\\)\\. Install.*start from the build`,
    )
    t.match(
      await withApi(t, api).mistakes(t),
      exactly([{ code: 'ME036', message, cause: Error }, { code: 'ME008' }]),
    )
  }
})

t.test('any other error of the API is passed on, though its process never started', async (t) => {
  const project = withApi(
    t,
    `exports.ModuleKind = exports.ModuleResolutionKind = exports.ScriptTarget = {}
    exports.API = class {
      constructor() { require('node:child_process').spawn(__dirname + '/missing').on('error', () => {}) }
      parseConfigFile() { throw new RangeError('no answer') }
    }`,
  )
  await t.rejects(project.start(t), new RangeError('no answer'))
})

t.test('a TypeScript installed beside such a one is used in its place', async (t) => {
  const project = withApi(t, '')
  t.match(await project.generateApart(), {
    code: 1,
    stderr: /ME036.*@typescript\/native@npm:typescript@7\.1/,
  })
  project.link('@typescript/native', `${repository}/node_modules/typescript`)
  t.match(await project.generateApart(), { code: 0 })
})

t.test('where the API fails under Bun, the fix is to generate with Node', async (t) => {
  // As there, it fails once its process is running. The command must still end.
  const spawn = "require('node:child_process').spawn('sleep', ['900'])"
  const project = withApi(t, `exports.API = class { constructor() { ${spawn}.missing.fd } }`)
  project.write({ 'as-bun.cjs': "process.versions.bun = '1.0.0'" })
  t.match(await project.node('--require=./as-bun.cjs', command, 'generate'), {
    code: 1,
    stderr:
      /ME036: The generator needs Node, since .* under Bun\. Run `npx fastify-endpoints generate` with Node/,
  })
})

t.test('where it fails on a Node that is too old, the fix is a newer Node', async (t) => {
  const project = withApi(t, '')
  project.write({ 'as-old.cjs': "Object.defineProperty(process.versions, 'node', { value: '22.0.0' })" })
  t.match(await project.node('--require=./as-old.cjs', command, 'generate'), {
    code: 1,
    stderr: /ME036: The generator needs Node 20\.19, or 22\.12 or later, but this is 22\.0\.0\. Upgrade Node/,
  })
})

t.test('the generator runs on a Node that cannot require an ES module', async (t) => {
  const project = new Project(t, { 'features/find.ts': feature })
  t.match(await project.node('--no-experimental-require-module', command, 'generate'), {
    code: 0,
    stderr: /^$/,
  })
})
