import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, cpSync, openSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { runCommandHere } from '../support/command-here.js'
import { repository, run } from '../support/folders.js'
import { app, bin, project } from './project.js'

t.test('a reader that leaves early is no failure', async (t) => {
  const child = spawn(process.execPath, [bin, '--help'])
  child.stdout.destroy()
  t.strictSame(await once(child, 'exit'), [0, null])
})

t.test('output that cannot be written for another reason is a failure', async (t) => {
  const readOnly = openSync(bin, 'r')
  const child = spawn(process.execPath, [bin, '--help'], { stdio: ['ignore', readOnly, 'pipe'] })
  closeSync(readOnly)
  const [stderr] = await Promise.all([child.stderr!.toArray(), once(child, 'exit')])
  t.equal(child.exitCode, 1)
  t.match(stderr.join(''), /EBADF/)
})

t.test("the process that reads an app's options does not outlive the command", async (t) => {
  const { folder } = app(t, {
    'options.js': `
      process.on('exit', (code) => console.error('ended with', code))
      console.error('loading')
      await new Promise((resolve) => setTimeout(resolve, 60_000))`,
  })
  const child = spawn(process.execPath, [bin, 'routes', 'options.js'], { cwd: folder })
  let stderr = ''
  child.stderr.on('data', (chunk) => (stderr += chunk)).once('data', () => child.kill('SIGKILL'))
  await once(child, 'close')
  t.equal(stderr, 'loading\nended with 1\n')
})

t.test('a loader that is installed but broken is not reported as missing', async (t) => {
  const { folder } = project(t, { 'options.ts': '', 'node_modules/tsx/package.json': '{ "exports": {} }' })
  t.match(await runCommandHere(folder, ['routes', 'options.ts']), {
    code: 1,
    stderr: /No "exports" main defined in .*tsx/,
  })
})

t.test("init quotes a folder's name as the system's shell needs it", async (t) => {
  const { folder } = project(t, { 'a $b/package.json': '{ "dependencies": { "fastify-endpoints": "1" } }' })
  t.match((await runCommandHere(folder, ['init', 'a $b'])).stdout, "  cd 'a $b'\n")
  t.intercept(process, 'platform', { value: 'win32' })
  t.match((await runCommandHere(folder, ['init', 'a $b'])).stdout, '  cd "a $b"\n')
})

t.test('generate asks for a folder where neither usual one exists', async (t) => {
  t.match(await runCommandHere(project(t).folder, ['generate']), {
    code: 2,
    stderr: /^Neither src\/features nor features exists/,
  })
})

t.test('a file that cannot be written is reported in one line', async (t) => {
  const { cli } = project(t, { 'package.json': '{ "dependencies": { "fastify-endpoints": "1" } }', src: '' })
  t.match(await cli('init'), { code: 1, stderr: /^E[A-Z]+: .*src.*\n$/ })
})

t.test('an options file that exports a list is told so', async (t) => {
  const { cli } = app(t, { 'options.js': 'export default []' })
  t.match(await cli('routes', 'options.js'), { code: 1, stderr: /but exports an array/ })
})

t.test('init says so where npm cannot pack the package', async (t) => {
  const { folder } = project(t)
  const child = spawn(process.execPath, [bin, 'init'], { cwd: folder, env: { PATH: folder } })
  const [stderr] = await Promise.all([child.stderr.toArray(), once(child, 'exit')])
  t.equal(child.exitCode, 1)
  t.match(stderr.join(''), /^The package could not be packed/)
})

t.test('a copy that was installed from git gives a new project the same address', async (t) => {
  const resolved = 'git+file:///repositories/fastify-endpoints#0123abc'
  const lock = JSON.stringify({ packages: { 'node_modules/fastify-endpoints': { resolved } } })
  const { folder } = project(t, { 'node_modules/.package-lock.json': lock })
  const copy = join(folder, 'node_modules/fastify-endpoints')
  for (const name of ['dist', 'package.json'])
    cpSync(join(repository, name), join(copy, name), { recursive: true })
  const { code, stderr } = await run(folder, process.execPath, [
    join(copy, 'dist/lib/cli/bin.js'),
    'init',
    'shop',
  ])
  t.equal(code, 0, stderr)
  const { dependencies } = JSON.parse(readFileSync(join(folder, 'shop/package.json'), 'utf8'))
  t.equal(dependencies['fastify-endpoints'], resolved)
})
