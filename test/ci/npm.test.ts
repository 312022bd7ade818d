import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { delimiter, join } from 'node:path'
import t, { type Test } from 'tap'
import { repository, run, temporaryFolder, userEnvironment, writeFiles } from '../support/folders.js'

/** A project, and a registry that has the package `tiny` and breaks off its first answer about it. */
async function projectWithFlakyRegistry(t: Test) {
  const folder = temporaryFolder(t)
  writeFiles(folder, { 'package.json': '{}', 'package/package.json': '{"name":"tiny","version":"1.0.0"}' })
  await run(folder, 'tar', ['-czf', 'tiny.tgz', 'package'])
  const asked: string[] = []
  const registry = createServer(({ url, headers }, response) => {
    asked.push(url!)
    if (url === '/tiny.tgz') return response.end(readFileSync(join(folder, 'tiny.tgz')))
    if (url !== '/tiny') return response.writeHead(404).end('{}')
    if (asked.length === 1) return response.write('{"name":', () => setTimeout(() => response.destroy(), 200))
    const release = { name: 'tiny', version: '1.0.0', dist: { tarball: `http://${headers.host}/tiny.tgz` } }
    return response.end(JSON.stringify({ name: 'tiny', versions: { '1.0.0': release } }))
  })
  await once(registry.listen(0, '127.0.0.1'), 'listening')
  t.teardown(() => registry.close())
  const env = {
    PATH: [join(repository, '.ci/bin'), userEnvironment().PATH].join(delimiter),
    npm_config_registry: `http://127.0.0.1:${(registry.address() as AddressInfo).port}`,
    npm_config_noproxy: '127.0.0.1',
    npm_config_cache: join(folder, 'cache'),
    npm_config_audit: 'false',
    // `npm test --silent` would pass its level on, and hide the error's code.
    npm_config_loglevel: 'error',
    npm_config_update_notifier: 'false',
  }
  return { folder, npm: (...args: string[]) => run(folder, 'npm', args, env) }
}

t.test("CI's npm finishes an install whose download broke off", async (t) => {
  const { folder, npm } = await projectWithFlakyRegistry(t)
  t.match(await npm('install', 'tiny'), { code: 0 })
  t.ok(existsSync(join(folder, 'node_modules/tiny/package.json')))
})

t.test("CI's npm does not repeat or hide another failure", async (t) => {
  const { npm } = await projectWithFlakyRegistry(t)
  const { code, stderr } = await npm('install', 'absent')
  t.equal(code, 1)
  t.match(stderr, 'E404')
  t.notMatch(stderr, 'Trying again')
})
