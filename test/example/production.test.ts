// Only in the long run, since it starts many processes.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { exactly } from '../support/exactly.js'
import { Client } from './support/client.js'
import { dataFolder } from './support/data-folder.js'
import { run, startServer, temporaryFolder } from './support/server.js'

const documentFile = join(temporaryFolder(), 'openapi.json')
const command = (...args: string[]) =>
  // A file is no folder, so opening the database there would fail.
  run(process.execPath, ['../dist/lib/cli/bin.js', ...args], { DATA_DIR: 'options.ts' }, 'example-app')

await t.test('the routes and the document are read from the options, with no database', async (t) => {
  t.match((await command('routes', 'options.ts')).stdout, /POST +\/api\/todos +CreateTodo/)
  await command('openapi', 'options.ts', '--out', documentFile)
  t.match(readFileSync(documentFile, 'utf8'), '"/api/todos/{id}"')
})

await t.test('the committed client is current; `npm run example:client` writes it', async (t) => {
  const { stdout } = await command('client', 'options.ts', '--out', 'api.ts', '--check')
  t.equal(stdout, 'api.ts is up to date.\n')
})

await t.test("the document passes Redocly's linter", async (t) => {
  const { stdout } = await run('node_modules/.bin/redocly', ['lint', documentFile, '--format', 'json'], {
    REDOCLY_TELEMETRY: 'off',
    REDOCLY_SUPPRESS_UPDATE_NOTICE: 'true',
  })
  const { totals, problems } = JSON.parse(stdout)
  t.has(totals, { errors: 0, warnings: 1 })
  const healthHasNo4xx = { ruleId: 'operation-4xx-response', location: exactly([{ pointer: /health/ }]) }
  t.match(problems, exactly([healthHasNo4xx]), 'its one warning is a fact')
})

await t.test('the production build runs on plain Node and serves the same document', async (t) => {
  await run('npm', ['run', 'example:build'], { npm_config_update_notifier: 'false' })
  // An empty value stands for the default.
  const env = { DATA_DIR: await dataFolder(), JWT_SECRET: crypto.randomUUID(), PASSWORD_COST: '' }
  const server = await startServer(t, env, ['example-app/dist/server.js'])
  const user = await Client.signUp(server.url, 'user@example.com')
  t.has(await user.create('Ship it'), { title: 'Ship it' })
  t.has((await user.api.createTodo({ body: { title: '' } })).body, {
    status: 400,
    errors: exactly([{ path: 'title' }]),
  })
  t.same(
    await (await fetch(`${server.url}/docs/json`)).json(),
    JSON.parse(readFileSync(documentFile, 'utf8')),
  )
  t.equal(await server.stop(), 0)
})
