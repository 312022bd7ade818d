// Only in the long run, since it starts many processes.
import t from 'tap'
import { run } from '../support/folders.js'
import { app, bin, endpoint } from './project.js'

const pathsIn = ({ stdout }: { stdout: string }) =>
  JSON.parse(stdout).map(({ path }: { path: string }) => path)

t.test(
  'with no dir, features beside the file are scanned, else those under the working directory',
  async (t) => {
    const { cli } = app(t, {
      'dist/options.js': 'export default {}',
      'dist/features/a.js': endpoint('Beside'),
      'config/options.js': 'export default {}',
      'src/features/a.js': endpoint('Source'),
    })
    t.strictSame(pathsIn(await cli('routes', 'dist/options.js', '--json')), ['/Beside'])
    t.strictSame(pathsIn(await cli('routes', 'config/options.js', '--json')), ['/Source'])
  },
)

t.test('the file may be CommonJS, or export a promise', async (t) => {
  const { cli } = app(t, {
    'plain.cjs': "module.exports = { prefix: 'plain' }",
    'compiled.cjs': "exports.__esModule = true; exports.default = { prefix: 'compiled' }",
    'later.js': "export default Promise.resolve({ prefix: 'later' })",
    'features/a.js': endpoint('A'),
  })
  for (const file of ['plain.cjs', 'compiled.cjs', 'later.js']) {
    t.strictSame(pathsIn(await cli('routes', file, '--json')), [`/${file.split('.')[0]}/A`])
  }
})

t.test('a file that starts its server only as the entry script does not start it', async (t) => {
  const { cli } = app(t, {
    'server.js': `export default {}
      if (process.argv[1] === import.meta.filename) throw new Error('listening')`,
    'features/a.js': endpoint('A'),
  })
  t.strictSame(pathsIn(await cli('routes', 'server.js', '--json')), ['/A'])
})

t.test(
  'a slow pipe gets all of the output and nothing else, though the file prints and leaves a timer',
  async (t) => {
    const { folder } = app(t, {
      'options.js': `
      import { Get } from 'fastify-endpoints'
      console.log('settings loaded')
      process.send?.('ready')
      setInterval(() => {}, 1000)
      export default {
        endpoints: Array.from({ length: 1500 }, (_, n) => {
          class Many { handle() {} }
          Get('/' + n, { name: 'n' + n })(Many)
          return Many
        }),
      }`,
    })
    const piped = (reader: string) =>
      run(folder, 'sh', ['-c', `"$0" "$1" routes options.js --json | ${reader}`, process.execPath, bin])

    const slow = await piped('(read -r first; sleep 0.3; echo "$first"; cat)')
    t.equal(pathsIn(slow).length, 1500)
    t.match(slow, { code: 0, stderr: /^settings loaded\n$/ })
    t.strictSame(await piped('head -n 1'), { code: 0, stdout: '[\n', stderr: 'settings loaded\n' })
  },
)

t.test('TypeScript is loaded by the loader that the project declares', async (t) => {
  const files = {
    'package.json': '{ "type": "module", "devDependencies": { "@oxc-node/core": "*" } }',
    'options.ts': 'export default {} as object',
    // Only decorator metadata gives this type, and tsx emits none.
    'features/a.ts': `
      import { FromQuery, Get } from 'fastify-endpoints'
      @Get('/a') export class A { handle(@FromQuery('n') n?: number) {} }`,
  }
  const both = app(t, files, ['tsx', '@oxc-node/core'])
  t.strictSame(pathsIn(await both.cli('routes', 'options.ts', '--json')), ['/a'])
  t.match(await app(t, files).cli('routes', 'options.ts'), {
    code: 1,
    stderr: /^options\.ts is TypeScript.*npm install --save-dev tsx/,
  })
})

t.test('a project in a subfolder is loaded by its own tsconfig.json', async (t) => {
  const files = {
    'tsconfig.json': '{ "include": ["tools"] }',
    'api/tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true } }',
    'api/options.ts': 'export default {}',
    'api/features/a.ts': `
      import { FromRoute, Get } from 'fastify-endpoints'
      @Get('/{n:int}') export class A { handle(@FromRoute('n') n: number) {} }`,
  }
  const { cli } = app(t, files, ['tsx'])
  t.strictSame(pathsIn(await cli('routes', 'api/options.ts', '--json')), ['/{n:int}'])
})

t.test('a file that gives no usable options exits with 1 and the cause', async (t) => {
  const failures: Record<string, [source: string, message: RegExp]> = {
    'named.js': ['export const options = {}', /^named\.js must default-export .* has no default export/],
    'factory.js': ['export default () => ({})', /but exports a function/],
    'instance.js': ["import Fastify from 'fastify'; export default Fastify()", /exports a Fastify instance/],
    'throws.js': [
      "throw new Error('no SECRET')",
      /^throws\.js failed on import: Error: no SECRET\n +at .*throws/,
    ],
    'exits.js': ['process.exit(0)', /ended \(exit code 0\) while exits\.js was being read/],
    'waits.js': ['await new Promise(() => {})', /never happens: look for a top-level await/],
    'misspelt.js': ["export default { prefx: '/' }", /error ME021: .*prefx/],
    'empty.js': ['export default {}', /error ME022: No endpoint was found/],
  }
  const { cli } = app(
    t,
    Object.fromEntries(Object.entries(failures).map(([file, [source]]) => [file, source])),
  )
  for (const [file, [, stderr]] of Object.entries(failures)) {
    t.match(await cli('routes', file), { code: 1, stdout: /^$/, stderr }, file)
  }
})
