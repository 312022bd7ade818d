import { spawnSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import swagger from '@fastify/swagger'
import { Results } from 'fastify-endpoints'
import { MemoryLogStore, logEndpoints, systemEndpoints } from 'fastify-endpoints/system'
import t from 'tap'
import { buildApp } from '../support/app.js'
import { documentFor } from './support/document.js'
import { shop } from './support/shop.js'
import { addZodRoute } from './support/zod-routes.js'

const redocly = createRequire(import.meta.url).resolve('@redocly/cli/bin/cli.js')
// These ask for words that only an app can give, or for an error where the server has none.
const ADVICE = new Set(['info-license', 'operation-4xx-response'])

t.test("the document passes Redocly's recommended rules, in every dialect", async (t) => {
  const withSwagger = (openapi: string) => (app: any) =>
    app.register(swagger, { openapi: { openapi, servers: [{ url: '/' }] } })
  const builtIn = [systemEndpoints(), logEndpoints({ store: new MemoryLogStore(), authorize: true })]
  const documents = {
    'own.json': await documentFor(t, shop),
    'zod-route.json': await documentFor(t, shop, { after: addZodRoute }),
    'zod-route-3.0.json': await documentFor(
      t,
      { ...shop, openapi: { ...shop.openapi, openapi: '3.0.3' } },
      { after: addZodRoute },
    ),
    'formatted.json': await documentFor(t, { ...shop, formatProblem: (problem) => Results.json(problem) }),
    'system.json': await documentFor(t, { ...shop, endpoints: builtIn }),
    'before-3.0.json': await documentFor(t, shop, { before: withSwagger('3.0.3') }),
    'after-3.0.json': await documentFor(t, shop, { after: withSwagger('3.0.3') }),
    'before-3.1.json': await documentFor(t, shop, { before: withSwagger('3.1.0') }),
  }
  const dir = t.testdir()
  for (const [name, document] of Object.entries(documents))
    writeFileSync(join(dir, name), JSON.stringify(document))
  writeFileSync(join(dir, 'own.yaml'), (await buildApp(t, shop)).swagger({ yaml: true }))
  const files = [...Object.keys(documents), 'own.yaml']

  const env = {
    ...process.env,
    NODE_OPTIONS: '',
    REDOCLY_TELEMETRY: 'off',
    REDOCLY_SUPPRESS_UPDATE_NOTICE: 'true',
  }
  const skipped = [...ADVICE].map((rule) => `--skip-rule=${rule}`)
  const args = [redocly, 'lint', '--extends=recommended-strict', '--format=stylish', ...skipped, ...files]
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: dir,
    env,
    encoding: 'utf8',
    timeout: 120_000,
  })
  t.equal(status, 0, 'no rule is broken', { output: stdout + stderr })
  t.equal(stderr.match(/validated in/g)?.length, files.length)
})
