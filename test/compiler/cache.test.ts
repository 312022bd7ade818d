// Only in the long run, since it starts many processes.
import { createHash } from 'node:crypto'
import {
  chmodSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs'
import { createRequire } from 'node:module'
import { basename, join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import Fastify from 'fastify'
import { endpointsPlugin, MappingError, type EndpointsOptions } from 'fastify-endpoints'
import t, { type Test } from 'tap'
import { MARK } from '../../lib/compiler/generated-file.js'
import { repository } from '../support/folders.js'
import { compilerOptions, Project } from './project.js'

const CACHE = 'node_modules/.cache/fastify-endpoints'
const NO_TYPES = 'node_modules/no-types.d.ts'

/** TypeScript starts some ninety times here, and most of a start would go to declarations that no class uses. */
function tsconfigOf({ usesZod = false, paths = {} }) {
  const unused = ['fastify', '@fastify/*', ...(usesZod ? [] : ['zod', 'zod/*'])]
  const emptied = Object.fromEntries(unused.map((name) => [name, [`./${NO_TYPES}`]]))
  const options = { lib: ['es2023'], types: [], resolveJsonModule: true, paths: { ...emptied, ...paths } }
  return JSON.stringify({ compilerOptions: { ...compilerOptions, ...options } })
}

// A class is read from its file's syntax, so the files that TypeScript is asked for show which classes were read.
const fetched = new Set<string>()
const { Program } = createRequire(import.meta.url)('typescript/sync')
const getSourceFile = Object.getOwnPropertyDescriptor(Program.prototype, 'getSourceFile')!
Object.defineProperty(Program.prototype, 'getSourceFile', {
  get() {
    const fetch = getSourceFile.get!.call(this)
    const spy = (path: string) => (fetched.add(path), fetch(path))
    return Object.defineProperty(this, 'getSourceFile', { value: spy }).getSourceFile
  },
})

const endpoint = (name: string, parameters: string, head = '') => `
  import { Post } from 'fastify-endpoints'
  ${head}
  @Post('/${name}') export class ${name.toUpperCase()} { handle(${parameters}) {} }`

/** A project whose every start has new classes, as a new process has. */
class Restarted extends Project {
  private starts = 0

  constructor(t: Test, files: Record<string, string>) {
    const usesZod = Object.values(files).some((text) => text.includes("'zod'"))
    super(t, { 'tsconfig.json': tsconfigOf({ usesZod }), [NO_TYPES]: 'export {}', ...files })
  }

  get cacheFile() {
    return join(this.path(CACHE), readdirSync(this.path(CACHE))[0]!)
  }

  async restart(options: EndpointsOptions = {}) {
    // A file that was written a moment ago keeps the results out of the cache.
    await setTimeout(30)
    fetched.clear()
    const endpoints = []
    for (const name of readdirSync(this.path('features')))
      endpoints.push(await import(`${pathToFileURL(this.path(`features/${name}`)).href}?${this.starts++}`))
    const codes: string[] = []
    const stream = { write: (line: string) => codes.push(/ME\d+/.exec(line)![0]) }
    const app = Fastify({ pluginTimeout: 0, logger: { level: 'warn', stream } })
    let document: any
    try {
      await app.register(endpointsPlugin, { endpoints, compiler: true, ...options })
      document = (await app.inject('/docs/json')).json()
    } catch (error) {
      if (!(error instanceof MappingError)) throw error
      codes.push(...error.diagnostics.map(({ code }) => code))
    }
    await app.close()
    const read = [...fetched].filter((path) => path.includes('features')).map((path) => basename(path, '.ts'))
    return { read: read.sort().join(''), codes, document, schemas: document?.components.schemas }
  }

  /** Restarts after some edits, and expects these files to be read and the same outcome as without a cache. */
  async expectAsCold(t: Test, name: string, files: Record<string, string>, read: string) {
    this.write(files)
    const warm = await this.restart()
    renameSync(this.path(CACHE), this.path(`${CACHE}-aside`))
    const cold = await this.restart()
    this.write({ [`${CACHE}/other`]: '' })
    this.remove(CACHE)
    renameSync(this.path(`${CACHE}-aside`), this.path(CACHE))
    t.strictSame(warm, { ...cold, read }, name)
    return warm
  }
}

t.test('a restart reads the classes that an edit reaches, and no others', async (t) => {
  const app = new Restarted(t, {
    'model/money.ts': 'export interface Money { amount: string }',
    'model/index.ts': "export type * from './money.js'",
    'features/a.ts': endpoint(
      'a',
      'body: { price: Money }',
      "import type { Money } from '../model/index.js'",
    ),
    'features/b.ts': endpoint('b', 'body: Note', 'interface Note { text: string }'),
  })
  const expectAmount = async (name: string, type: string, read: string) => {
    const start = await app.restart()
    t.strictSame([start.schemas.Money.properties.amount?.type, start.read], [type, read], name)
  }
  await expectAmount('the first start', 'string', 'ab')
  await expectAmount('no edit', 'string', '')
  app.write({ 'list.ts': `${MARK}\nimport './features/a.js'` })
  await expectAmount('a generated file', 'string', '')
  t.notOk(fetched.has(app.path('list.ts')), 'which is not parsed')

  const money = app.path('model/money.ts')
  const { atime, mtime } = statSync(money)
  app.edit('model/money.ts', 'string', 'number')
  utimesSync(money, atime, mtime)
  await expectAmount('a type behind a re-export, with its size and time kept', 'number', 'a')

  app.write({ 'model/money.d.ts': 'export interface Money { amount: boolean }' })
  app.remove('model/money.ts')
  await expectAmount('a removed file, whose import now leads to another', 'boolean', 'a')
  app.write({ 'model/money.ts': 'export interface Money { amount: string }' })
  await expectAmount('an added file that takes over an import', 'string', 'a')

  renameSync(app.path('features/b.ts'), app.path('features/c.ts'))
  await expectAmount('a renamed endpoint file', 'string', 'c')
  app.remove('features/c.ts')
  const { read, schemas } = await app.restart()
  t.strictSame([read, schemas.Note], ['', undefined], 'a removed endpoint')
})

t.test('what can change any type makes a restart read every class', async (t) => {
  const library = (type: string) =>
    `export interface Sku { code: ${type}; back: import('../../back.js').Back }`
  const paths = (file: string) => tsconfigOf({ paths: { alias: [file] } })
  const app = new Restarted(t, {
    'tsconfig.json': '{ "extends": "./base.json" }',
    'base.json': paths('./one.ts'),
    'package.json': '{ "type": "module", "imports": { "#own": "./one.ts" } }',
    'one.ts': 'export type Value = string',
    'two.ts': 'export type Value = number',
    'back.ts': 'export type Back = string',
    'umd.d.ts': 'export as namespace Umd\nexport type Value = string',
    'data.json': '{ "value": "" }',
    'open.ts': 'export interface Open {}',
    'extra.ts': 'export type Extra = string',
    'script.d.ts': "interface Everywhere { script: import('./extra.js').Extra }",
    'node_modules/skus/package.json': '{ "types": "index.d.ts" }',
    'node_modules/skus/index.d.ts': library('string'),
    'features/a.ts': endpoint(
      'a',
      'body: Body',
      `import type { Sku } from 'skus'
       import type data from '../data.json'
       import type { Open } from '../open.js'
       interface Body extends Sku, Open, Everywhere { alias: import('alias').Value; own: import('#own').Value
         umd: Umd.Value; json: typeof data.value }`,
    ),
    'features/b.ts': endpoint('b', 'body: { text: string }'),
  })
  await app.restart()
  const edits: [name: string, member: string, files: Record<string, string>][] = [
    ['an installed package', 'code', { 'node_modules/skus/index.d.ts': library('number') }],
    ['the file that tsconfig.json extends', 'alias', { 'base.json': paths('./two.ts') }],
    ['package.json', 'own', { 'package.json': '{ "type": "module", "imports": { "#own": "./two.ts" } }' }],
    ['a file that a package imports', 'back', { 'back.ts': 'export type Back = number' }],
    ['`export as namespace`', 'umd', { 'umd.d.ts': 'export as namespace Umd\nexport type Value = number' }],
    ['a JSON file', 'json', { 'data.json': '{ "value": 1 }' }],
    ['a file that a script imports', 'script', { 'extra.ts': 'export type Extra = number' }],
    [
      'a new `declare global`',
      'wide',
      { 'wide.ts': 'export {}\ndeclare global { interface Everywhere { wide: number } }' },
    ],
    [
      'a new `declare module`',
      'more',
      { 'more.ts': "export {}\ndeclare module './open.js' { interface Open { more: number } }" },
    ],
  ]
  for (const [name, member, files] of edits) {
    app.write(files)
    const { read, schemas } = await app.restart()
    t.strictSame([read, schemas.Body.properties[member].type], ['ab', 'number'], name)
  }
  app.remove('wide.ts')
  t.notOk((await app.restart()).schemas.Body.properties.wide, 'a removed `declare global`')
  app.write({ 'tsconfig.json': '{ "extends": "./base.json", "exclude": ["more.ts"] }' })
  t.notOk((await app.restart()).schemas.Body.properties.more, 'tsconfig.json')
})

t.test('kept and fresh classes give the document that a first start gives', async (t) => {
  const head = "import type { Money } from '../model.js'\nimport { Store } from '../store.js'"
  const app = new Restarted(t, {
    'model.ts': 'export interface Money { amount: number; parts?: Money[] }',
    'store.ts': "import { Service } from 'fastify-endpoints'\n@Service() export class Store {}",
    'features/a.ts': endpoint('a', 'body: Money, store: Store', head),
    'features/b.ts': endpoint('b', 'body: Note', `${head}\ninterface Note { price: Money }`),
  })
  await app.restart()
  const c = endpoint('c', 'body: Note, store: Store', `${head}\ninterface Note { cost: Money }`)
  const { schemas } = await app.expectAsCold(t, 'a shared type, and a namesake', { 'features/c.ts': c }, 'c')
  t.strictSame(
    Object.keys(schemas)
      .filter((id) => /Money|Note/.test(id))
      .sort(),
    ['BNote', 'CNote', 'Money'],
  )
  const without = { 'features/a.ts': endpoint('a', 'body: { a: 1 }') }
  await app.expectAsCold(t, 'a shared type loses its first user', without, 'abc')
})

t.test('a schema that only a kept class leads to is still found', async (t) => {
  const returning = (name: string, schema: string, file: string) => `
    import { Get } from 'fastify-endpoints'
    import { ${schema} } from '../${file}.js'
    @Get('/${name}') export class ${name.toUpperCase()} { handle() { return ${schema}.parse({}) } }`
  const app = new Restarted(t, {
    'user.ts': "import { z } from 'zod'\nexport const User = z.object({ email: z.email(), age: z.int() })",
    'views.ts': `import { z } from 'zod'
      import { User } from './user.js'
      export const Contact = User.pick({ email: true }).meta({ id: 'Contact' })
      export const Count = z.object({ count: z.int() })`,
    'features/a.ts': returning('a', 'Count', 'views'),
  })
  await app.restart()
  const { schemas } = await app.expectAsCold(
    t,
    'as without a cache',
    { 'features/b.ts': returning('b', 'Contact', 'views') },
    'ab',
  )
  t.ok(schemas.Contact)
})

t.test("an endpoint's schema does not depend on the other endpoints", async (t) => {
  const app = new Restarted(t, {
    'whole.ts': "import { z } from 'zod'\nexport const Whole = z.object({ email: z.email(), age: z.int() })",
    'part.ts': `import { z } from 'zod'
      import { Whole } from './whole.js'
      export const Part = Whole.pick({ email: true })
      export const Other = z.object({ count: z.int() })`,
    'load.ts': "import { Part } from './part.js'\nexport const load = () => Part.parse({})",
    'features/a.ts': `import { Get } from 'fastify-endpoints'
      import { load } from '../load.js'
      @Get('/a') export class A { handle(): ReturnType<typeof load> { return load() } }`,
  })
  const emailOf = ({ document }: any) =>
    document.paths['/a'].get.responses[200].content['application/json'].schema.properties.email
  t.match(emailOf(await app.restart()), { format: 'email' }, 'alone')
  const other = `import { Get } from 'fastify-endpoints'
    import { Other } from '../part.js'
    @Get('/b') export class B { handle() { return Other.parse({}) } }`
  const beside = await app.expectAsCold(t, 'as without a cache', { 'features/b.ts': other }, 'b')
  t.match(emailOf(beside), { format: 'email' }, 'beside another')
})

t.test('a schema that is both named and inferred is cached', async (t) => {
  const app = new Restarted(t, {
    // This project has all the declarations that a user's has.
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'user.ts': `import { z } from 'zod'
      export const User = z.object({ email: z.email() })
      export type User = z.infer<typeof User>`,
    'features/a.ts': endpoint(
      'a',
      'body: z.infer<typeof User>',
      "import type { z } from 'zod'\nimport type { User } from '../user.js'",
    ),
    'features/b.ts': `import { Get } from 'fastify-endpoints'
      import { User } from '../user.js'
      @Get('/b') export class B { handle() { return User.parse({}) } }`,
  })
  t.equal((await app.restart()).read, 'ab')
  await app.expectAsCold(t, 'no edit', {}, '')
})

t.test('an import that comes to lead to another file is followed there', async (t) => {
  const app = new Restarted(t, {
    'tsconfig.json': tsconfigOf({ paths: { sizes: ['./first.ts', './second.ts'] } }),
    'first.ts': 'export type Size = string',
    'second.ts': 'export type Size = number',
    'features/a.ts': endpoint('a', 'body: Box', "interface Box { size: import('sizes').Size }"),
    'features/b.ts': endpoint('b', 'body: { text: string }'),
  })
  t.equal((await app.restart()).schemas.Box.properties.size.type, 'string')
  // Neither a.ts nor the file that it now imports has changed.
  app.remove('first.ts')
  const { schemas } = await app.expectAsCold(t, 'as without a cache', {}, 'a')
  t.equal(schemas.Box.properties.size.type, 'number')
})

t.test('a class that the options no longer list is read as one that is only needed', async (t) => {
  const app = new Restarted(t, {
    'clock.ts': "import { Service } from 'fastify-endpoints'\n@Service() export class Clock {}",
    'store.ts': `import { Service } from 'fastify-endpoints'
      import type { Clock } from './clock.js'
      @Service() export class Store { constructor(readonly clock: Clock) {} }`,
    'features/a.ts': endpoint('a', 'store: Store', "import type { Store } from '../store.js'"),
  })
  await app.restart({ services: [(await app.import('store.ts')).Store] })
  await app.expectAsCold(t, 'once', {}, 'a')
  await app.expectAsCold(t, 'and is then kept', {}, '')
})

t.test('errors and warnings come at every start', async (t) => {
  const head = "import type { Box } from '../box.js'"
  const mailer = 'interface Mailer { send(): void }'
  const options = { services: [{ provide: 'Mailer', useValue: {} }] }
  const app = new Restarted(t, {
    'box.ts': 'export interface Box<T> {\n/** @minLength 1 */\nvalue: T }',
    'features/a.ts': endpoint('a', 'body: Box<number>', head),
    'features/b.ts': endpoint('b', 'mailer: Mailer', mailer),
    'features/c.ts': endpoint('c', 'body: { text: string }'),
  })
  const expectCodes = async (name: string, files: Record<string, string>, codes: string[]) => {
    app.write(files)
    const start = await app.restart(options)
    t.strictSame(start.codes, codes, name)
    return start.read
  }
  await expectCodes('a rule that fits nothing', {}, ['ME042'])
  t.equal(await expectCodes('again', {}, ['ME042']), 'ab', 'other classes are still kept')
  await expectCodes(
    'another class makes it fit',
    { 'features/c.ts': endpoint('c', 'body: Box<string>', head) },
    [],
  )
  await expectCodes('and no longer does', { 'features/c.ts': endpoint('c', 'body: { a: 1 }') }, ['ME042'])
  const clash = { 'features/c.ts': endpoint('c', 'mailer: Mailer', mailer) }
  await expectCodes('a token that a kept class has too', clash, ['ME034', 'ME042'])
  await expectCodes('again', {}, ['ME034', 'ME042'])
})

t.test('a cache that cannot be trusted or written is done without', async (t) => {
  const app = new Restarted(t, { 'features/a.ts': endpoint('a', 'body: { text: string }') })
  const [first, second] = await Promise.all([app.restart(), app.restart()])
  t.strictSame(second.document, first.document, 'two starts at once')
  t.equal(readdirSync(app.path(CACHE)).length, 1, 'leave one file')
  const expectRead = async (name: string, read: string) => {
    const start = await app.restart()
    t.strictSame([start.read, start.document], [read, first.document], name)
  }
  await expectRead('which is whole', '')

  writeFileSync(app.cacheFile, readFileSync(app.cacheFile, 'latin1').replaceAll('text', 'tent'), 'latin1')
  await expectRead('damaged', 'a')
  if (process.geteuid) {
    t.equal(statSync(app.cacheFile).mode & 0o777, 0o600, 'it is private')
    chmodSync(app.cacheFile, 0o666)
    await expectRead('open to other users', 'a')
    const owner = process.geteuid()
    const user = t.capture(process, 'geteuid', () => owner + 1)
    await expectRead("another user's", 'a')
    user.restore()
  }
  // Root may write to a read-only folder, but nobody can put a file in the place of a folder.
  const name = `${CACHE}/${basename(app.cacheFile)}`
  app.remove(name)
  app.write({ [`${name}/inner`]: '' })
  await expectRead('not writable', 'a')
  t.equal(readdirSync(app.path(CACHE)).length, 1, 'nothing is left behind')
})

t.test('a file that is saved while TypeScript runs is read again', async (t) => {
  const app = new Restarted(t, {
    'model.ts': 'export interface Note { before: string }',
    'features/a.ts': endpoint('a', 'body: Note', "import type { Note } from '../model.js'"),
  })
  const names = Object.getOwnPropertyDescriptor(Program.prototype, 'getSourceFileNames')!
  Object.defineProperty(Program.prototype, 'getSourceFileNames', {
    get() {
      Object.defineProperty(Program.prototype, 'getSourceFileNames', names)
      app.edit('model.ts', 'before', 'after')
      return this.getSourceFileNames
    },
  })
  t.strictSame((await app.restart()).schemas.Note.required, ['before'])
  t.strictSame((await app.restart()).schemas.Note.required, ['after'])
})

t.test('another version of TypeScript or of this package reads every class', async (t) => {
  const manifest = (version: string) =>
    JSON.stringify({ version, exports: { './package.json': './package.json', './*': './*.cjs' } })
  const passOn = (entry: string) =>
    `module.exports = require(${JSON.stringify(createRequire(import.meta.url).resolve(`typescript/${entry}`))})`
  const app = new Restarted(t, {
    'node_modules/@typescript/native/package.json': manifest('7.1.0'),
    'node_modules/@typescript/native/sync.cjs': passOn('sync'),
    'node_modules/@typescript/native/ast.cjs': passOn('ast'),
    'features/a.ts': endpoint('a', 'body: { text: string }'),
  })
  await app.restart()
  t.equal((await app.restart()).read, '')
  const require = createRequire(app.path('index.js'))
  require('@typescript/native/package.json').version = '7.2.0'
  t.equal((await app.restart()).read, 'a', 'TypeScript')

  const [ourCode, ...rest] = readFileSync(app.cacheFile, 'latin1').split(' ')
  const chunks = join(repository, 'dist/chunks')
  const hashes = readdirSync(chunks).map((name) =>
    createHash('sha256')
      .update(readFileSync(join(chunks, name)))
      .digest('base64url'),
  )
  t.ok(hashes.includes(ourCode!), 'the file names the code that wrote it')
  writeFileSync(app.cacheFile, ['other', ...rest].join(' '), 'latin1')
  t.equal((await app.restart()).read, 'a', 'this package')
})
