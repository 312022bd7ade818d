import { join } from 'node:path'
import Fastify, { type FastifyInstance } from 'fastify'
import { endpointsPlugin } from 'fastify-endpoints'
import t, { type Test } from 'tap'
import type { LogLine } from '../support/app.js'
import { gate, until } from '../support/sockets.js'

const PLUGIN_TIMEOUT = 1000

/** An app whose one endpoint file takes until `finish()` to load. Reading types is a later part of the same step. */
function slowApp(t: Test) {
  const { open: finish, opened } = gate()
  Object.assign(globalThis, { slowImport: opened })
  t.teardown(() => Reflect.deleteProperty(globalThis, 'slowImport'))
  const source = `import { Get } from 'fastify-endpoints'
    await globalThis.slowImport
    export class Slow { handle() { return 'served' } }
    Get('/slow')(Slow)`
  const dir = join(t.testdir({ features: { 'slow.js': source } }), 'features')
  const logs: LogLine[] = []
  const stream = { write: (line: string) => logs.push(JSON.parse(line)) }
  const app = Fastify({ pluginTimeout: PLUGIN_TIMEOUT, logger: { level: 'warn', stream } })
  return { app, logs, finish, options: { dir, openapi: false as const } }
}

t.test("an app starts although finding its endpoints outlasts Fastify's pluginTimeout", async (t) => {
  const { app, logs, finish, options } = slowApp(t)
  t.teardown(() => app.close())
  void until(() => logs.length > 0).then(() => setTimeout(finish, PLUGIN_TIMEOUT / 2))
  await app.register(endpointsPlugin, options)
  t.ok(app.hasRoute({ method: 'GET', url: '/slow' }), 'its routes are there once it has been awaited')
  t.equal((await app.inject('/slow')).body, 'served')
})

t.test('where a plugin that awaits ours times out, a warning has named the cause and the fix', async (t) => {
  const { app, logs, options } = slowApp(t)
  void app.register(async (scope: FastifyInstance) => {
    await scope.register(endpointsPlugin, options)
  })
  await t.rejects(app.ready(), { code: 'FST_ERR_PLUGIN_TIMEOUT' })
  t.match(logs[0]?.msg, /reading their types.*pluginTimeout of 1000 ms.*Raise pluginTimeout/s)
})
