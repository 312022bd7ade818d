// Runs the tests on a build that counts, and lists what they miss. It takes the arguments of scripts/test.js.
import { spawnSync } from 'node:child_process'

const node = (...args) => spawnSync(process.execPath, args, { stdio: 'inherit' }).status === 0

const args = process.argv.slice(2)
if (!node('scripts/bundle.js', '--coverage')) process.exit(1)
process.env.COUNTS_SOURCE = '1'
const passed = node('scripts/test.js', '--long', ...args)
const restored = node('scripts/bundle.js')
// Only the whole suite is held to the thresholds.
const covered = node('scripts/coverage/report.js', ...(args.length === 0 ? ['--check'] : []))
process.exitCode = passed && restored && covered ? 0 : 1
