import { createRequire } from 'node:module'
import { Get } from 'fastify-endpoints'
import t from 'tap'
import { buildApp } from '../support/app.js'

@Get('/ping')
class Ping {
  handle() {}
}

const { cache } = createRequire(import.meta.url)
const PARTS = { plugin: /swagger[\\/]index/, writer: /swagger[\\/]lib[\\/]spec/, ui: /swagger-ui/ }
const loaded = () =>
  Object.entries(PARTS).flatMap(([part, path]) =>
    Object.keys(cache).some((file) => path.test(file)) ? part : [],
  )

t.test('each package is loaded only when it is needed', async (t) => {
  await buildApp(t, { endpoints: [Ping], openapi: false })
  t.strictSame(loaded(), [])
  const app = await buildApp(t, { endpoints: [Ping], openapi: {} })
  t.strictSame(loaded(), ['plugin'])
  await app.inject('/docs/json')
  t.strictSame(loaded(), ['plugin'], 'there is no hand-written route to describe')
  await app.inject('/docs/yaml')
  t.strictSame(loaded(), ['plugin', 'writer'])
  await app.inject('/docs')
  t.strictSame(loaded(), ['plugin', 'writer', 'ui'])
})
