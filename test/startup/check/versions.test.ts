import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Get } from 'fastify-endpoints'
import t, { type Test } from 'tap'
import { pathOptionsOf } from '../../../lib/startup/register/path-options.js'
import { buildApp, type LogLine } from '../../support/app.js'
import { repository } from '../../support/folders.js'

@Get('/')
class Ping {
  handle() {}
}

async function warningsOn(t: Test, node: string, fastify: string) {
  const logs: LogLine[] = []
  const real = process.versions.node
  Object.defineProperty(process.versions, 'node', { value: node })
  const before = (app: object) => void Object.defineProperty(app, 'version', { value: fastify })
  await buildApp(t, { endpoints: [Ping] }, { logs, before })
  Object.defineProperty(process.versions, 'node', { value: real })
  return logs.filter(({ level }) => level === 40).map(({ msg }) => msg)
}

t.test('the lowest versions that package.json allows start with no warning', async (t) => {
  const { engines, peerDependencies } = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'))
  for (const node of [...engines.node.match(/[\d.]+/g), '24.0.0'])
    t.strictSame(await warningsOn(t, node, peerDependencies.fastify.slice(1)), [], node)
})

t.test('Fastify 6 is accepted', async (t) => {
  t.strictSame(await warningsOn(t, '24.0.0', '6.0.0'), [])
})

t.test('an older Node or Fastify starts, with a warning that names the version needed', async (t) => {
  const warning = (needed: string, found: string) =>
    `warning ME047: fastify-endpoints needs ${needed}, but this is ${found}. Upgrade it.`
  for (const node of ['18.20.0', '20.18.3', '21.7.3', '22.11.0'])
    t.strictSame(await warningsOn(t, node, '5.12.0'), [warning('Node 20.19, or 22.12 or later', node)])
  t.strictSame(await warningsOn(t, '24.0.0', '5.9.0'), [warning('Fastify 5.12 or later', '5.9.0')])
})

t.test(
  "the router's options are found where Fastify before 5.12.9 reports defaults in their place",
  async (t) => {
    const routerOptions = {
      ignoreTrailingSlash: false,
      ignoreDuplicateSlashes: true,
      useSemicolonDelimiter: false,
    }
    const initialConfig = {
      caseSensitive: false,
      ignoreTrailingSlash: true,
      useSemicolonDelimiter: true,
      routerOptions,
    }
    t.strictSame(pathOptionsOf({ version: '5.12.8', initialConfig } as never), {
      caseSensitive: false,
      ignoreTrailingSlash: true,
      ignoreDuplicateSlashes: true,
      useSemicolonDelimiter: true,
    })
    t.strictSame(pathOptionsOf({ version: '5.12.10', initialConfig } as never), routerOptions)
  },
)
