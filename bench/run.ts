// npm run bench -- [requests] [uploads] [startup] [generate] [restart] [client] [example] [github] [check]
// [--rounds 5] [--no-peers]
// `--contenders` and `--workloads` take a pattern for the names to keep.
import { availableParallelism, cpus } from 'node:os'
import { parseArgs } from 'node:util'
import { BENCH, contenders, floor, PEERS, reference } from './contenders.js'
import { checkGitHub, measureGitHub } from './github/measure-github.js'
import { generate, install, tsc } from './harness/commands.js'
import { progress, Samples } from './harness/report.js'
import { buildLargeApp } from './startup/large-app.js'
import { measureClient } from './startup/measure-client.js'
import { measureExample } from './startup/measure-example.js'
import { measureGenerate } from './startup/measure-generate.js'
import { measureRestart } from './startup/measure-restart.js'
import { measureStartup, sampleStart } from './startup/measure-startup.js'
import { compareAnswers } from './throughput/compare-answers.js'
import { measureThroughput } from './throughput/measure-throughput.js'
import { workloads } from './throughput/workloads.js'
import { measureUploads } from './uploads/measure-uploads.js'

const { values, positionals } = parseArgs({
  options: {
    rounds: { type: 'string', default: '5' },
    'no-peers': { type: 'boolean', default: false },
    contenders: { type: 'string', default: '' },
    workloads: { type: 'string', default: '' },
  },
  allowPositionals: true,
})
const rounds = Number(values.rounds)
const chosen = contenders
  .filter(({ home }) => home === BENCH || !values['no-peers'])
  .filter(({ name }) => RegExp(values.contenders).test(name))
const timed = workloads.filter(({ name }) => RegExp(values.workloads).test(name))

const parts = new Map<string, () => Promise<void> | void>([
  ['requests', () => measureThroughput(chosen, timed, rounds)],
  ['uploads', () => measureUploads(rounds)],
  ['startup', () => measureStartup([...new Set([reference, ...chosen, floor])], rounds)],
  ['generate', () => measureGenerate(rounds)],
  ['restart', () => measureRestart(rounds)],
  ['client', () => measureClient(rounds)],
  ['example', () => measureExample(rounds)],
  ['github', () => measureGitHub(rounds)],
  ['check', checkLargeApps],
])
const asked = positionals.length > 0 ? positionals : [...parts.keys()].filter((name) => name !== 'check')
if (!Number.isInteger(rounds) || rounds < 1) throw new Error('--rounds takes a whole number above 0.')
for (const name of asked) {
  if (!parts.has(name))
    throw new Error(`There is no part "${name}". Choose from: ${[...parts.keys()].join(', ')}.`)
}

progress('building the contenders')
generate(BENCH, 'apps/features')
tsc(BENCH)
if (chosen.some(({ home }) => home === PEERS)) {
  install(PEERS)
  tsc(PEERS)
}
progress('comparing their answers')
await compareAnswers(chosen)

console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}`)
for (const name of asked) await parts.get(name)!()

/** Times nothing, so that CI can keep the benchmark working. */
async function checkLargeApps(): Promise<void> {
  for (const contender of [...chosen, floor])
    await sampleStart(buildLargeApp(contender, 50).app, 50, new Samples())
  progress('all contenders agree')
  if (!values['no-peers']) await checkGitHub()
}
