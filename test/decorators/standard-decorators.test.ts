import { execFileSync } from 'node:child_process'
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { buildSync } from 'esbuild'
import { Authorize, FromQuery } from 'fastify-endpoints'
import t from 'tap'
import { recordOf } from '../../decorators/records.js'

const root = join(import.meta.dirname, '../..')
const source = readFileSync(join(import.meta.dirname, 'fixtures/recorded.ts'), 'utf8')

const transpilers = {
  tsc: (dir: string) =>
    execFileSync(process.execPath, [join(root, 'node_modules/typescript/lib/tsc.js'), '-p', dir], {
      env: { ...process.env, NODE_OPTIONS: '' },
    }),
  esbuild: (dir: string) =>
    buildSync({ entryPoints: [join(dir, 'recorded.ts')], outdir: join(dir, 'out'), target: 'es2023' }),
}

function project(experimentalDecorators: boolean) {
  const compilerOptions = {
    target: 'es2023',
    module: 'nodenext',
    noCheck: true,
    outDir: 'out',
    experimentalDecorators,
  }
  return {
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'recorded.ts': source,
  }
}

/** Each class's record. Members are sorted, since the two styles decorate static ones at different times. */
async function recordsIn(dir: string) {
  const classes: Record<string, object> = await import(pathToFileURL(join(dir, 'out/recorded.js')).href)
  const records = Object.entries(classes).map(([name, type]) => {
    const record = recordOf(type)
    const members = record?.members
      .toSorted((one, other) => Number(one.isStatic) - Number(other.isStatic))
      // Each build has methods of its own.
      .map((member) => ({ ...member, written: String(member.written) }))
    return [
      name,
      record && { ...record, members, file: record.file?.replace(pathToFileURL(dir).href, '') },
    ] as const
  })
  return Object.fromEntries(records)
}

for (const [name, transpile] of Object.entries(transpilers)) {
  t.test(`standard decorators record the same as legacy ones under ${name}`, async (t) => {
    const dir = t.testdir({ legacy: project(true), standard: project(false) })
    mkdirSync(join(dir, 'node_modules'))
    symlinkSync(root, join(dir, 'node_modules/fastify-endpoints'), 'junction')
    transpile(join(dir, 'legacy'))
    transpile(join(dir, 'standard'))
    t.notMatch(readFileSync(join(dir, 'legacy/out/recorded.js'), 'utf8'), 'addInitializer')
    t.match(readFileSync(join(dir, 'standard/out/recorded.js'), 'utf8'), 'addInitializer')

    const standard = await recordsIn(join(dir, 'standard'))
    t.strictSame(standard, await recordsIn(join(dir, 'legacy')))
    t.strictSame(standard.Derived?.annotations, [
      { kind: 'verb', method: 'POST', args: ['/orders', { name: 'order' }] },
      { kind: 'EndpointGroup', args: ['api'] },
      { kind: 'Authorize', args: [{ roles: ['admin'] }] },
      { kind: 'Produces', args: [201] },
      { kind: 'Produces', args: [404, undefined, { description: 'Gone' }] },
    ])
    t.strictSame(
      standard.Methods?.members?.map(({ isStatic }) => isStatic),
      [false, true],
    )
    t.equal(standard.Undecorated, undefined, 'a subclass does not take over the record of its base')
    for (const type of ['Derived', 'Methods', 'Module', 'Store'])
      t.equal(standard[type]?.file, '/out/recorded.js')
  })
}

t.test('an undefined argument is recorded, unlike a missing one', async (t) => {
  const unset = undefined as never
  @Authorize()
  @Authorize(unset)
  class Endpoint {
    handle(@FromQuery('a', unset) _a: string) {}
  }
  t.strictSame(
    recordOf(Endpoint)?.annotations.map(({ args }) => args),
    [[], [undefined]],
  )
  t.strictSame(recordOf(Endpoint)?.members[0]?.bindings, [
    { kind: 'FromQuery', args: ['a', undefined], index: 0 },
  ])
})

t.test('a binding that is applied as a standard decorator says which setting it needs', async (t) => {
  const decorate = FromQuery('page') as (value: unknown, context: unknown) => void
  t.throws(() => decorate(undefined, { kind: 'field', name: 'page' }), {
    name: 'TypeError',
    message: '@FromQuery needs "experimentalDecorators": true in tsconfig.json.',
  })
})
