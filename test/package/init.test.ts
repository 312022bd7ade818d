import { cpSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import t, { type Test } from 'tap'
import { repository, temporaryFolder, writeFiles } from '../support/folders.js'
import { Folder, installed, pack } from './installed.js'

/** The URL of a repository that holds the working tree, committed or not. */
async function gitUrl(t: Test) {
  const copy = temporaryFolder(t)
  const filter = (path: string) => !['.git', '.tap', '.data', 'node_modules'].includes(basename(path))
  cpSync(repository, copy, { recursive: true, filter })
  const git = 'git -c user.name=test -c user.email=test@example.com -c commit.gpgsign=false'
  await new Folder(copy).run(`${git} init && ${git} add . && ${git} commit --message test`)
  return `git+${pathToFileURL(copy).href}`
}

async function greets(t: Test, url: string) {
  t.strictSame(await (await fetch(`${url}/greetings/world`)).json(), { message: 'Hello, world!' })
  t.equal((await fetch(`${url}/docs`)).status, 200)
}

const ORDER = `import { Get } from 'fastify-endpoints'
import type { Search } from '../search.js'

@Get('/orders')
export class ListOrders {
  handle(search: Search): { size: number } {
    if (search.size === 0) throw Object.assign(new Error('Another server refused.'), { statusCode: 401 })
    const row = { size: search.size, secret: 'never sent' }
    return row
  }
}`
const search = (maximum: number) =>
  `export interface Search {\n  /** @maximum ${maximum} */\n  size: number\n}`

const ORDER_TEST = `import assert from 'node:assert/strict'
import { test } from 'node:test'
import { startApp } from '../start-app.js'

test('lists orders', async (t) => {
  const { api } = await startApp(t)
  assert.deepEqual(await api.listOrders({ query: { size: 1 } }).orThrow(), { size: 1 })
})`

// It answers only once the process has been told to stop.
const SLOW = `import { once } from 'node:events'
import { Get, Service } from 'fastify-endpoints'

@Service()
export class Pool {
  dispose() {
    console.log('The pool is closed.')
  }
}

@Get('/slow')
export class Slow {
  async handle(pool: Pool): Promise<string> {
    const stopping = once(process, 'SIGTERM')
    console.log('A request is in flight.')
    await stopping
    return 'finished'
  }
}`

// The two calls that reach the packages whose versions a project on Node 20 overrides.
const OVERRIDDEN = `import files from '@fastify/static'
import Fastify from 'fastify'

const app = Fastify().register(files, { root: import.meta.dirname })
app.get('/', (request, reply) => reply.download('package.json', request.headers.cookie))
const { headers } = await app.inject({ url: '/', cookies: { a: 'b' } })
console.log(headers['content-disposition'])`

t.test('a project made by the packed command', async (t) => {
  const shop = new Folder(temporaryFolder(t))
  await (await installed(t, await pack(t))).run(`npx fastify-endpoints init '${shop.path}'`)

  await t.test('installs with no engine warning, and works at once', async (t) => {
    await shop.run('npm install --engine-strict')
    await shop.run('npx tsc --noEmit')
    t.match(await shop.run('npm test'), /pass 1\n. fail 0/)
    t.match(await shop.run('npx fastify-endpoints routes src/options.ts'), 'route:name, query:loud')
    writeFiles(shop.path, { 'overridden.js': OVERRIDDEN })
    t.equal(await shop.run('node overridden.js'), 'attachment; filename="a=b"')
  })

  await t.test('serves a new file, and follows one that holds only types', async (t) => {
    const { url, next } = await shop.start(t, 'npm run dev')
    await greets(t, url)
    const afterWriting = async (files: Record<string, string>) => {
      writeFiles(shop.path, files)
      const [, docs] = await next(/Restarting[^]*?Swagger UI is at (\S+)"/)
      return fetch(new URL('/orders?size=7', docs))
    }
    const added = await afterWriting({ 'src/search.ts': search(9), 'src/features/order.ts': ORDER })
    t.strictSame(await added.json(), { size: 7 })
    t.equal((await afterWriting({ 'src/search.ts': search(5) })).status, 400)
  })

  await t.test('finds tests in any folder, and brings their client up to date', async (t) => {
    writeFiles(shop.path, { 'test/orders/list.test.ts': ORDER_TEST })
    t.match(await shop.run('npm test'), /pass 2\n. fail 0/)
  })

  await t.test('builds an app that needs neither TypeScript nor the source', async (t) => {
    writeFiles(shop.path, { 'src/features/slow.ts': SLOW })
    await shop.run('npm run build')
    const deployed = new Folder(temporaryFolder(t))
    await shop.run(`cp -R package.json package-lock.json vendor dist '${deployed.path}'`)
    await deployed.run('npm ci --omit=dev && test ! -e node_modules/typescript')
    const { url, next, stop } = await deployed.start(t, 'npm start')
    await greets(t, url)

    t.equal((await fetch(`${url}/orders?size=0`)).status, 500, "another server's status is not passed on")
    t.match((await next(/at ListOrders\.handle \((.*?)\)/))[1], /src\/features\/order\.ts:7:\d+$/)

    const slow = fetch(`${url}/slow`)
    await next(/A request is in flight/)
    await stop('SIGTERM')
    t.equal(await (await slow).text(), 'finished')
    await t.resolves(next(/The pool is closed/))
  })
})

t.test('installed from a git URL', async (t) => {
  const url = await gitUrl(t)
  const here = await installed(t, url)

  t.test('init hands that URL to a new project', async (t) => {
    await here.run('npx fastify-endpoints init other')
    const { dependencies } = JSON.parse(readFileSync(join(here.path, 'other/package.json'), 'utf8'))
    t.equal(dependencies['fastify-endpoints'].replace(/#[\da-f]{40}$/, ''), url)
  })

  t.test('init in place prints commands that lead to a working app', async (t) => {
    const commands = (await here.run('npx fastify-endpoints init')).match(/(?<=^ {2})npm .*/gm)!
    await here.run(commands.slice(0, -1).join(' && '))
    await greets(t, await here.serve(t, commands.at(-1)!))
    await greets(t, await here.serve(t, 'npm run build && npm start'))
  })
})
