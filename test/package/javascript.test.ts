import { existsSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { current, installed, pack, settings } from './installed.js'
import { readmeExample } from './readme-example.js'

const root = await installed(t, await pack(t))

const BODY = `
  class Double { handle(n) { return { n: n * 2 } } }
  FromQuery('n', z.int())(Double.prototype, 'handle', 0)
  Get('/double')(Double)
  const app = Fastify().register(endpointsPlugin, { endpoints: [Double, systemEndpoints({ authorize: false })] })
  Promise.all(['/double?n=21', '/api/system/echo', '/docs/json'].map((url) => app.inject(url))).then(
    ([double, echo, document]) => console.log(double.body, echo.statusCode, document.json().openapi),
  )`

const app = root.project('app', {
  'import.mjs': `
    import Fastify from 'fastify'
    import { endpointsPlugin, FromQuery, Get } from 'fastify-endpoints'
    import { systemEndpoints } from 'fastify-endpoints/system'
    import { z } from 'zod'
    ${BODY}`,
  'require.cjs': `
    const Fastify = require('fastify')
    const { endpointsPlugin, FromQuery, Get } = require('fastify-endpoints')
    const { systemEndpoints } = require('fastify-endpoints/system')
    const { z } = require('zod')
    ${BODY}`,
})

t.test('installing it brings Fastify and zod, and no TypeScript', async (t) => {
  const has = (name: string) => existsSync(join(root.path, 'node_modules', name))
  t.strictSame(['fastify', 'zod', 'typescript'].filter(has), ['fastify', 'zod'])
})

for (const script of ['import.mjs', 'require.cjs']) {
  t.test(`an app runs from ${script}, with no warning`, async (t) => {
    t.match(await app.attempt(`node ${script}`), { code: 0, output: /^\{"n":42\} 200 3\.1\.\d\n$/ })
  })
}

t.test('with no TypeScript, what needs the compiler says what to install', async (t) => {
  await root.install(...current('tsx'))
  const example = root.project('example', { ...settings(), ...readmeExample })
  t.match(await example.attempt('tsx server.ts'), { code: 1, output: /ME036.*typescript@7/ })
  t.match(await example.attempt('fastify-endpoints generate'), { code: 1, output: /typescript@7/ })
})
