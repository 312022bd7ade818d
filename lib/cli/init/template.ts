import type { Manifest } from '../manifest.js'
import { DEV, READABLE_LOG } from './dev-files.js'
import { firstClient } from './first-client.js'

/** A new project's files, by path. */
export function projectFiles(name: string, manifest: Manifest): Record<string, string> {
  return {
    'package.json': `${JSON.stringify(manifest, undefined, 2)}\n`,
    'tsconfig.json': TSCONFIG,
    '.gitignore': 'node_modules\ndist\n.env\n.env.test\nendpoints.generated.ts\n',
    'src/server.ts': SERVER,
    'src/dev.ts': DEV,
    'src/app.ts': APP,
    'src/readable-log.ts': READABLE_LOG,
    'src/options.ts': optionsFile(name),
    'src/features/greet.ts': FEATURE,
    'src/api.ts': firstClient(name),
    'test/greet.test.ts': TEST,
    'test/start-app.ts': START_APP,
    'test/run.ts': TEST_RUNNER,
  }
}

const TSCONFIG = `{
  "compilerOptions": {
    "target": "es2023",
    "module": "nodenext",
    "types": ["node"],
    "strict": true,
    "experimentalDecorators": true,
    "skipLibCheck": true,
    "sourceMap": true,
    "rootDir": ".",
    "outDir": "dist"
  },
  "include": ["src", "test"]
}
`

const SERVER = `import { buildApp } from './app.js'

const { HOST = 'localhost', PORT = 3000 } = process.env
// This comes first, so that an early Ctrl-C lets start-up finish and then closes what it opened.
const stopRequested = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve))

const app = await buildApp()
try {
  const address = await app.listen({ host: HOST, port: Number(PORT) })
  app.log.info(\`Swagger UI is at \${address}/docs\`)
  await stopRequested
} finally {
  // Requests in flight get ten seconds to finish.
  setTimeout(() => process.exit(1), 10_000).unref()
  await app.close()
}
`

const APP = `import Fastify, { type FastifyReply } from 'fastify'
import { endpointsPlugin, Results, type EndpointsOptions } from 'fastify-endpoints'
import options from './options.js'

/** What a test may change. Its services take the place of the app's own with the same tokens. */
export interface Overrides extends EndpointsOptions {
  logLevel?: string
}

/** Builds the app, for the server and for the tests. */
export async function buildApp({ logLevel = 'info', ...overrides }: Overrides = {}) {
  const asText = process.env.LOG_FORMAT === 'text' ? await import('./readable-log.js') : undefined
  const app = Fastify({
    logger: { level: logLevel, stream: asText?.readableLog },
    // Start-up opens the services, and a database may need more than Fastify's ten seconds.
    pluginTimeout: 60_000,
    // A path that is malformed or too long gets the same shape of error as the endpoints give.
    frameworkErrors(error, _request, reply: FastifyReply) {
      const { status, body } = Results.problem({ status: error.statusCode })
      void reply.code(status).type('application/problem+json').send(body)
    },
  })

  // Register Fastify plugins and hooks here, before the endpoints.

  const services = [options, overrides].flatMap((each: EndpointsOptions) => each.services ?? [])
  await app.register(endpointsPlugin, { ...options, ...overrides, services })
  // An unknown path gets a problem too.
  app.setNotFoundHandler((_request, reply) => reply.send(Results.notFound()))
  return app
}
`

const optionsFile = (name: string): string => `import type { EndpointsOptions } from 'fastify-endpoints'

// \`npm run client\` imports this file too, so read secrets and open connections in a service's factory.
export default {
  dir: new URL('./features', import.meta.url),
  // An answer holds only the members that its handler's return type declares.
  enforceReturnTypes: true,
  // An SDK's error that carries another server's 401 is a logged 500, and not your own 401.
  trustErrorStatus: false,
  // A likely mistake, such as a misspelt route value, stops start-up. Later versions' warnings are only logged.
  warningsAsErrors: { upTo: '0.3' },
  services: [],
  openapi: { info: { title: '${name}', version: '1.0.0' } },
} satisfies EndpointsOptions
`

const FEATURE = `import { Get } from 'fastify-endpoints'

interface Greeting {
  message: string
}

@Get('/greetings/{name}')
export class Greet {
  /** Greets someone by name. */
  handle(name: string, loud = false): Greeting {
    const message = \`Hello, \${name}!\`
    return { message: loud ? message.toUpperCase() : message }
  }
}
`

const TEST = `import assert from 'node:assert/strict'
import { test } from 'node:test'
import { startApp } from './start-app.js'

test('greets by name, and refuses what is not a boolean', async (t) => {
  const { app, api } = await startApp(t)

  const greeting = await api.greet({ path: { name: 'world' }, query: { loud: true } }).orThrow()
  assert.equal(greeting.message, 'HELLO, WORLD!')

  // The client's types do not allow this request, so it goes through Fastify's inject.
  const refusal = await app.inject('/greetings/world?loud=maybe')
  assert.equal(refusal.statusCode, 400)
})
`

const START_APP = `import type { TestContext } from 'node:test'
import { injectFetch } from 'fastify-endpoints/testing'
import { createClient } from '../src/api.js'
import { buildApp, type Overrides } from '../src/app.js'

/** Gives an app that closes when the test ends, and a typed client that calls it with no port. */
export async function startApp(t: TestContext, { services = [], ...overrides }: Overrides = {}) {
  const app = await buildApp({
    logLevel: 'error',
    // Put stand-ins that every test needs, such as a database in memory, first in this list.
    services: [...services],
    ...overrides,
  })
  t.after(() => app.close())
  return { app, api: createClient({ fetch: injectFetch(app) }) }
}
`

const TEST_RUNNER = `// Runs every *.test.ts under this folder. Node 20 expands no \`*\`, and neither does the shell on Windows.
import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'

// Tests have settings of their own, such as another database.
if (existsSync('.env.test')) process.loadEnvFile('.env.test')

const files = readdirSync(import.meta.dirname, { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.test.ts'))
  .map((name) => join(import.meta.dirname, name))
if (files.length === 0) throw new Error(\`There is no *.test.ts file under \${import.meta.dirname}.\`)
const args = ['--import', 'tsx', '--test', ...process.argv.slice(2), ...files]
process.exitCode = spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1
`
