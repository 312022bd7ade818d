// npm run test:moves [-- nest | tsoa]
import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'

const here = import.meta.dirname
const inHere = { cwd: here, stdio: 'inherit' }
if (!existsSync(join(here, 'node_modules/.package-lock.json')))
  execFileSync('npm', ['ci', '--ignore-scripts'], inHere)

// A `file:` dependency would copy the package's own manifest into the lock file, which would then go stale.
const link = join(here, 'node_modules/fastify-endpoints')
if (!existsSync(link)) symlinkSync(join(here, '../../..'), link, 'junction')

const peers = process.argv.length > 2 ? process.argv.slice(2) : ['nest', 'tsoa']
// With the last run's generated file, the service that starts from source would not read its types.
for (const peer of peers) rmSync(join(here, peer, 'after/features/endpoints.generated.ts'), { force: true })
const tests = peers.map((peer) => `${peer}/service.test.js`)
process.exitCode =
  spawnSync(process.execPath, ['--test', '--test-concurrency=1', '--test-reporter=spec', ...tests], inHere)
    .status ?? 1
