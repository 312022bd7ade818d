// Only in the long run, since it starts many processes.
import { spawn } from 'node:child_process'
import { on, once } from 'node:events'
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { createInterface } from 'node:readline'
import t from 'tap'
import { repository, run, userEnvironment, WITHOUT_LOADERS, writeFiles } from '../support/folders.js'
import { bin, project } from './project.js'

const dependencies = { 'fastify-endpoints': 'file:linked' }
const packages = ['fastify-endpoints', 'fastify', 'zod', 'tsx', 'typescript', '@types/node']
const { folder, cli } = project(t, { 'package.json': JSON.stringify({ dependencies }) }, packages)
await run(folder, 'sh', ['-c', (await cli('init')).stdout.match(/npm pkg set .*/g)!.join(' && ')])
mkdirSync(join(folder, 'node_modules/.bin'))
symlinkSync(bin, join(folder, 'node_modules/.bin/fastify-endpoints'))
const { scripts } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))

/** The arguments of a shell that expands no `*`, as on Windows, to run a script. */
const shell = (script: string) => [
  '-f',
  '-c',
  `export PATH="${join(repository, 'node_modules/.bin')}${delimiter}$PATH" PORT=0 HOST=127.0.0.1; ${script}`,
]

t.test('the test script finds every test with no help from the shell, and fails if one does', async (t) => {
  writeFiles(folder, {
    '.env.test': 'REASON=Meant to fail',
    'test/deep/fails.test.ts': 'throw new Error(process.env.REASON)',
  })
  t.match(await run(folder, 'sh', shell(scripts.test)), {
    code: 1,
    stdout: /Error: Meant to fail[^]*pass 1\n. fail 1/,
  })
})

t.test('the dev script serves a new file, and follows a file that holds only types', async (t) => {
  writeFiles(folder, { 'src/features/endpoints.generated.ts': "export const stale: number = ''" })
  const dev = spawn('env', [...WITHOUT_LOADERS, 'sh', ...shell(`exec ${scripts.dev}`)], {
    cwd: folder,
    env: userEnvironment(),
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  t.teardown(() => dev.kill() && once(dev, 'exit'))
  const lines = on(createInterface(dev.stdout), 'line')
  const printed: string[] = []
  const nextLine = async (pattern: RegExp): Promise<RegExpExecArray> => {
    const [line] = (await lines.next()).value
    printed.push(line)
    return pattern.exec(line) ?? nextLine(pattern)
  }
  const nextStart = async () => (await nextLine(/Swagger UI is at (\S+)\/docs/))[1]
  const bodyAfterRestart = async () => (await fetch(`${await nextStart()}/user`)).json()

  await nextStart()
  writeFiles(folder, {
    'src/user.ts': 'export interface User { id: number }',
    'src/features/new/user.ts': `
      import { Get } from 'fastify-endpoints'
      import type { User } from '../../user.js'
      const row = { id: 1, name: 'first' }
      @Get('/user') export class GetUser { handle(): User { return row } }`,
  })
  t.strictSame(await bodyAfterRestart(), { id: 1 })
  writeFiles(folder, { 'src/user.ts': 'export interface User { id: number; name: string }' })
  t.strictSame(await bodyAfterRestart(), { id: 1, name: 'first' })

  await t.test('and shows type errors, reads .env and logs as text', async (t) => {
    writeFiles(folder, {
      '.env': 'NAME_FROM_FILE=second',
      'src/features/new/user.ts': `
        import { Get } from 'fastify-endpoints'
        @Get('/user') export class GetUser { handle(): { name: string } { return { name: process.env.NAME_FROM_FILE } } }`,
    })
    const url = await nextStart()
    t.strictSame(await (await fetch(`${url}/user`)).json(), { name: 'second' })
    const unknown = await fetch(`${url}/nothing`)
    t.strictSame(await unknown.json(), { type: 'about:blank', title: 'Not Found', status: 404 })
    await t.resolves(nextLine(/^[\d:]{8} INFO req-2 "request completed" 404 in \d+ ms$/))
    const malformed = await fetch(`${url}/greetings/%zz`)
    t.strictSame(await malformed.json(), { type: 'about:blank', title: 'Bad Request', status: 400 })

    const typeError = /^src\/features\/new\/user\.ts\(3,\d+\): error TS2322/
    if (!printed.some((line) => typeError.test(line))) await t.resolves(nextLine(typeError))
    t.notMatch(printed.join('\n'), 'endpoints.generated.ts(', 'the file of an earlier build is passed over')
  })
})
