import { cpSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import t, { type Test } from 'tap'
import { repository, temporaryFolder } from '../support/folders.js'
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

t.test('a project made by the packed command installs, tests, serves, builds and starts', async (t) => {
  const shop = new Folder(temporaryFolder(t))
  await (await installed(t, await pack(t))).run(`npx fastify-endpoints init '${shop.path}'`)
  await shop.run('npm install')
  t.match(await shop.run('npm test'), /pass 1\n. fail 0/)
  t.match(await shop.run('npx fastify-endpoints routes src/options.ts'), 'route:name, query:loud')
  await greets(t, await shop.serve(t, 'npm run dev'))

  t.test('its build needs neither TypeScript nor the source', async (t) => {
    await shop.run('npm run build')
    const deployed = new Folder(temporaryFolder(t))
    await shop.run(`cp -R package.json package-lock.json vendor dist '${deployed.path}'`)
    await deployed.run('npm ci --omit=dev --omit=optional && test ! -e node_modules/typescript')
    await greets(t, await deployed.serve(t, 'npm start'))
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
