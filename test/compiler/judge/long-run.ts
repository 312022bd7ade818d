// Runs the test on further seeds until the time is up: npm run test:judge -- --seed 1000 --minutes 60
// Each batch has a process of its own, since a process never unloads the modules of an app.
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { parseArgs } from 'node:util'

const TYPES = 250
const TEST = ['--import', '@oxc-node/core/register', join(import.meta.dirname, 'judge.test.ts')]

const { values } = parseArgs({
  options: { seed: { type: 'string', default: '1000' }, minutes: { type: 'string', default: '60' } },
})
const [first, minutes] = [Number(values.seed), Number(values.minutes)]
if (!Number.isInteger(first) || !(minutes > 0))
  throw new Error('--seed takes a whole number, and --minutes a number above 0.')

const totals: Record<string, number> = {}
for (let seed = first; process.uptime() < minutes * 60; seed += TYPES) {
  const env = { ...process.env, SEED: String(seed), TYPES: String(TYPES), TAP_TIMEOUT: '0' }
  const { status, stdout, stderr } = spawnSync(process.execPath, TEST, { env, encoding: 'utf8' })
  const counts: Record<string, number> = JSON.parse(/# counts (.*)/.exec(stdout)?.[1] ?? '{}')
  for (const [name, count] of Object.entries(counts)) totals[name] = (totals[name] ?? 0) + count
  if (status !== 0) {
    process.exitCode = 1
    console.log(stdout + stderr)
  }
  const outcome = `Seeds ${seed} to ${seed + TYPES - 1} ${status === 0 ? 'pass' : 'FAIL'}.`
  console.log(`${outcome} After ${Math.round(process.uptime())} s: ${JSON.stringify(totals)}`)
}
