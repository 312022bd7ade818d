import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'
import t, { type Test } from 'tap'
import { repository, temporaryFolder, userEnvironment } from '../support/folders.js'
import { documentFor } from './support/document.js'
import { shop } from './support/shop.js'

const bundle = join(temporaryFolder(t), 'server.mjs')
await build({
  entryPoints: [join(import.meta.dirname, 'support/server.ts')],
  outfile: bundle,
  bundle: true,
  minify: true,
  platform: 'node',
  format: 'esm',
  banner: {
    js: "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);",
  },
})

/** Runs the bundle in a folder that holds only what `prepare` puts there. */
async function deploy(t: Test, prepare?: (folder: string) => void) {
  const folder = temporaryFolder(t)
  cpSync(bundle, join(folder, 'server.mjs'))
  prepare?.(folder)
  const server = spawn(process.execPath, ['server.mjs'], {
    cwd: folder,
    env: userEnvironment(),
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  t.teardown(() => server.kill() && once(server, 'exit'))
  const url = String(await once(server.stdout, 'data')).trim()
  return (path: string) => fetch(url + path)
}

t.test('a minified bundle serves the same document, and says what Swagger UI lacks', async (t) => {
  const get = await deploy(t)
  t.equal(await (await get('/docs/json')).text(), JSON.stringify(await documentFor(t, shop)))
  t.match(await (await get('/docs/yaml')).text(), /^openapi: 3\.1\.0/)
  t.match(await (await get('/docs')).text(), /Copy node_modules\/@fastify\/swagger-ui\/static/)
})

const places = {
  'are copied beside it': (folder: string) =>
    cpSync(join(repository, 'node_modules/@fastify/swagger-ui/static'), join(folder, 'swagger-ui'), {
      recursive: true,
    }),
  'are installed': (folder: string) =>
    symlinkSync(join(repository, 'node_modules'), join(folder, 'node_modules'), 'junction'),
}
for (const [where, prepare] of Object.entries(places)) {
  t.test(`a bundle serves Swagger UI if its files ${where}`, async (t) => {
    const get = await deploy(t, prepare)
    t.match(await (await get('/docs')).text(), '<title>Shop</title>')
    t.match(await (await get('/docs/static/swagger-ui-bundle.js')).text(), /SwaggerUIBundle/)
    t.match(await (await get('/docs/static/swagger-initializer.js')).text(), /BaseLayout/)
  })
}
