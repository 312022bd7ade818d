import { execFile } from 'node:child_process'
import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import t, { type Test } from 'tap'
import { buildApp, mistakesOf } from '../../support/app.js'
import { exactly } from '../../support/exactly.js'

const PACKAGE = new URL('../../../dist/lib/index.js', import.meta.url).href

const endpoint = (name: string) => `
  import { Get } from '${PACKAGE}'
  export class ${name} { handle() { return '${name}' } }
  Get('/${name}')(${name})
  export const other = [1, () => {}]`
const explodes = 'throw new Error("this file must not run")'
const asModules = { 'package.json': '{ "type": "module" }' }

t.test('a scan maps each exported class once, and runs no test, declaration or dependency', async (t) => {
  const dir = t.testdir({
    ...asModules,
    'a.js': endpoint('A'),
    'a.d.ts': explodes,
    'a.js.map': '{}',
    'a.test.js': explodes,
    'a.spec.mjs': explodes,
    '.hidden.js': explodes,
    'endpoints.generated.ts': explodes,
    'index.js': "export * from './a.js'",
    __tests__: { 'b.js': explodes },
    node_modules: { 'c.js': explodes },
    'deep #1': { 'b.mjs': endpoint('B') },
  })
  symlinkSync(dir, join(dir, 'deep #1', 'loop'))
  symlinkSync(join(dir, 'self.js'), join(dir, 'self.js'))
  const app = await buildApp(t, { dir: [dir, pathToFileURL(join(dir, 'deep #1'))] })
  t.equal((await app.inject('/A')).body, 'A')
  t.equal((await app.inject('/B')).body, 'B')
})

t.test('of source and its compiled form side by side, one is loaded', async (t) => {
  const app = await buildApp(t, { dir: t.testdir({ ...asModules, 'a.ts': endpoint('A'), 'a.js': explodes }) })
  t.equal((await app.inject('/A')).body, 'A')
})

t.test('a file that throws is named, with its cause', async (t) => {
  const dir = t.testdir({
    ...asModules,
    'a.js': endpoint('A'),
    'broken.js': 'throw new RangeError("no settings")',
  })
  const mistakes = await mistakesOf(t, { dir })
  t.match(mistakes, exactly([{ code: 'ME023', message: /broken\.js failed on import: no settings/ }]))
  t.type(mistakes[0]!.cause, RangeError)
})

t.test('finding nothing is an error that says where it looked', async (t) => {
  const dir = t.testdir({ ...asModules, 'a.js': 'export class Plain {}' })
  t.match(await mistakesOf(t, { dir }), exactly([{ code: 'ME022', message: dir }]))
  t.match(
    await mistakesOf(t, { dir: join(dir, 'missing') }),
    exactly([{ code: 'ME022', message: /missing does not exist/ }]),
  )
  t.match(
    await mistakesOf(t, {}),
    exactly([{ code: 'ME022', message: /discover.features, .*src.features, .*features\./ }]),
  )
})

t.test('the endpoints option takes modules, and modules by path', async (t) => {
  const dir = t.testdir({ ...asModules, 'a.js': endpoint('A'), 'b.js': endpoint('B') })
  const [a, b] = await Promise.all(
    ['a.js', 'b.js'].map((file) => import(pathToFileURL(join(dir, file)).href)),
  )
  const app = await buildApp(t, { endpoints: [[a], { './b.js': b }] })
  t.strictSame([(await app.inject('/A')).body, (await app.inject('/B')).body], ['A', 'B'])
})

t.test(
  'with no options it scans features beside the entry script, else under the working directory',
  async (t) => {
    const server = `
    import Fastify from '${new URL('../../../node_modules/fastify/fastify.js', import.meta.url).href}'
    import { endpointsPlugin } from '${PACKAGE}'
    const app = await Fastify().register(endpointsPlugin, { openapi: false })
    console.log(app.printRoutes())`
    const cwd = t.testdir({
      ...asModules,
      dist: { 'server.js': server, features: { 'a.js': endpoint('Beside') } },
      bin: { 'server.js': server },
      source: { 'server.js': server, features: { 'a.ts': '@Get() export class A {}' } },
      src: { features: { 'a.js': endpoint('UnderSrc') } },
      features: { 'a.js': explodes },
    })
    const run = (script: string) => promisify(execFile)(process.execPath, [script], { cwd, env: {} })
    t.match((await run('dist/server')).stdout, 'Beside')
    t.match((await run('bin/server.js')).stdout, 'UnderSrc')
    await t.rejects(run('source/server.js'), {
      stderr: /ME023: Node cannot load the TypeScript.*tsx.*vitest/,
    })
  },
)

t.test('an export that throws when an unknown name is read is passed over', async (t) => {
  const strict =
    'export const env = new Proxy({}, { get(_, name) { if (typeof name === "string") throw new Error(name) } })'
  const app = await buildApp(t, { dir: t.testdir({ ...asModules, 'a.js': endpoint('A'), 'env.js': strict }) })
  t.equal((await app.inject('/A')).body, 'A')
})

t.test('a scan of the folder that holds the entry script does not wait for that script', async (t) => {
  const server = `
    import Fastify from '${new URL('../../../node_modules/fastify/fastify.js', import.meta.url).href}'
    import { endpointsPlugin } from '${PACKAGE}'
    const app = await Fastify().register(endpointsPlugin, { dir: '.', openapi: false })
    console.log(app.printRoutes())`
  const cwd = t.testdir({ ...asModules, 'server.js': server, 'a.js': endpoint('Beside') })
  t.match((await promisify(execFile)(process.execPath, ['server.js'], { cwd, env: {} })).stdout, 'Beside')
})

t.test(
  "a scan serves the entry script's own endpoints, and fails if that script awaits the scan",
  async (t) => {
    const routesOf = async (start: string) => {
      const server = `${endpoint('Own')}
      import Fastify from '${new URL('../../../node_modules/fastify/fastify.js', import.meta.url).href}'
      import { endpointsPlugin } from '${PACKAGE}'
      async function main() {
        const app = await Fastify().register(endpointsPlugin, { dir: '.', openapi: false })
        console.log(['/Own', '/Beside'].filter((url) => app.hasRoute({ method: 'GET', url })).join())
      }
      ${start}`
      const cwd = t.testdir({ ...asModules, 'server.js': server, 'a.js': endpoint('Beside') })
      return (await promisify(execFile)(process.execPath, ['server.js'], { cwd, env: {} })).stdout.trim()
    }
    t.equal(await routesOf('main()'), '/Own,/Beside')
    await t.rejects(routesOf('await main()'), { stderr: /ME023.*server\.js.*awaits the scan.*move it out/ })
  },
)

/** What an app prints while it scans these files, on Node with no loader. */
async function printedBy(t: Test, features: Record<string, string>) {
  const server = `
    import Fastify from 'fastify'
    import { endpointsPlugin } from '${PACKAGE}'
    await Fastify().register(endpointsPlugin)`
  const cwd = t.testdir({ ...asModules, 'server.js': server, features })
  return (await promisify(execFile)(process.execPath, ['server.js'], { cwd, env: {} })).stdout
}

t.test('files run one after another in name order', async (t) => {
  const printed = await printedBy(t, {
    'a.js': `
      import { writeFileSync } from 'node:fs'
      writeFileSync(new URL('b.js', import.meta.url), 'console.log("b, read late")')
      await new Promise((resolve) => setTimeout(resolve, 20))
      console.log('a')`,
    'b.js': "console.log('b, read ahead')",
    'c.js': endpoint('C'),
  })
  t.equal(printed, 'a\nb, read late\n')
})

t.test('a file may require an ES module that the scan has yet to run', async (t) => {
  t.equal(
    await printedBy(t, { 'a.cjs': "console.log(require('./b.js').B.name)", 'b.js': endpoint('B') }),
    'B\n',
  )
})
