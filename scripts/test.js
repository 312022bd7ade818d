// Runs test files side by side: node scripts/test.js [file or folder...] [--except folder] [--long]
// tap's own command tracks every process that a test starts, which costs more than the tests do.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join, relative, sep } from 'node:path'
import { parseArgs } from 'node:util'
import { runBatch } from './testing/run-batch.js'

// These install from the registry, so they run only when they are named.
const ON_REQUEST = 'test/package'
// The slow folders start first and in this order, so that no core idles at the end.
const SLOW = ['test/example', 'test/cli', 'test/compiler', 'test/docs']
// The files of a folder share a process, except these.
const ALONE = [
  ON_REQUEST,
  // It spies on TypeScript's API for good.
  'test/compiler/cache.test.ts',
  // It looks at which packages the process has loaded.
  'test/openapi/loading.test.ts',
]
// Each list shares one process, since these folders take little longer than a process takes to start.
const TOGETHER = [
  [
    'test',
    'test/binders',
    'test/idempotency',
    'test/results',
    'test/routing',
    'test/services',
    'test/testing',
  ],
  ['test/client', 'test/decorators', 'test/reflection', 'test/system'],
]
// A file that starts with these words runs only with `--long`, or when it or its folder is named.
const LONG_MARK = '// Only in the long run'
const MOST_IN_A_SLOW_BATCH = 16

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: {
    except: { type: 'string', multiple: true, default: [] },
    // One more than the cores, since tests also wait.
    jobs: { type: 'string', default: String(availableParallelism() + 1) },
    // Every file runs, and the random tests try all of their cases: see test/support/long-runs.ts.
    long: { type: 'boolean', default: Boolean(process.env.LONG_RUNS) },
    timeout: { type: 'string', default: '300' },
  },
})

const isIn = (file, folder) => !relative(folder, file).startsWith('..')
const turnOf = (file) => [...SLOW, file].findIndex((path) => isIn(file, path))
const excluded = positionals.length > 0 ? values.except : [ON_REQUEST, ...values.except]
const found = [...new Set((positionals.length > 0 ? positionals : ['test']).flatMap(testFilesAt))]
  .filter((file) => !excluded.some((folder) => isIn(file, folder)))
  .sort((a, b) => turnOf(a) - turnOf(b) || (a < b ? -1 : 1))
const takesAll = values.long || positionals.length > 0
const files = found.filter((file) => takesAll || !readFileSync(file, 'utf8').startsWith(LONG_MARK))
const waiting = batchesOf(files)
// With this set, Node reads every certificate at each start. Only an install from the registry can need them.
if (!files.some((file) => isIn(file, ON_REQUEST))) delete process.env.NODE_EXTRA_CA_CERTS
if (values.long) process.env.LONG_RUNS = '1'

const total = { passed: 0, failed: 0, skipped: 0 }
const failedFiles = []
await Promise.all(Array.from({ length: Number(values.jobs) }, work))

if (failedFiles.length > 0) console.log(`\nFailures are in:\n  ${failedFiles.join('\n  ')}`)
if (files.length < found.length)
  console.log(`\nSlow files left out: ${found.length - files.length}. \`npm run test:long\` runs them too.`)
if (total.skipped > 0) console.log(`\n${total.skipped} skipped`)
console.log(`\n${total.passed} passed, ${total.failed} failed`)
process.exitCode = total.failed > 0 || total.passed + total.skipped === 0 ? 1 : 0

async function work() {
  while (waiting.length > 0) {
    const batch = waiting.shift()
    // The slow folders start many apps and use each one briefly, so optimizing their code costs more than it saves.
    const flags = SLOW.some((folder) => isIn(batch[0], folder)) ? ['--no-opt'] : []
    await runBatch(batch, { timeoutSeconds: Number(values.timeout), flags }, report)
  }
}

function report(file, { passed, failed, skips, details, seconds }) {
  total.passed += passed
  total.failed += failed
  total.skipped += skips.length
  const skipped = skips.length > 0 ? `, ${skips.length} skipped: ${[...new Set(skips)].join('; ')}` : ''
  console.log(`${failed > 0 ? 'FAIL' : 'ok  '} ${file} (${seconds.toFixed(1)} s${skipped})`)
  if (failed === 0) return
  failedFiles.push(file)
  console.log(`${details.trimEnd().replace(/^/gm, '     ')}\n`)
}

/** The same files always run together and in the same order, so that a failure can be repeated. */
function batchesOf(files) {
  const batches = []
  const open = new Map()
  for (const file of files) {
    const isAlone = ALONE.some((path) => isIn(file, path))
    const folder = file.split('/').slice(0, -1).slice(0, 2).join('/')
    const key = isAlone ? file : (TOGETHER.find((folders) => folders.includes(folder)) ?? folder)
    const most = SLOW.includes(folder) ? MOST_IN_A_SLOW_BATCH : Infinity
    if (open.get(key)?.length < most) open.get(key).push(file)
    else batches.push(open.set(key, [file]).get(key))
  }
  return batches
}

function testFilesAt(path) {
  if (!existsSync(path)) throw new Error(`There is no test file or folder at ${path}.`)
  if (!statSync(path).isDirectory()) return [relative('', path).replaceAll(sep, '/')]
  return readdirSync(path, { withFileTypes: true })
    .filter((entry) =>
      entry.isDirectory()
        ? !/^(\..*|fixtures|node_modules)$/.test(entry.name)
        : entry.name.endsWith('.test.ts'),
    )
    .flatMap(({ name }) => testFilesAt(join(path, name)))
}
