// npm run soak -- [--requests 1000000] [--minutes 20]
import { mkdtempSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import { parseArgs } from 'node:util'
import { BENCH } from '../contenders.js'
import { generate, tsc } from '../harness/commands.js'
import { printTable, progress } from '../harness/report.js'
import { Server } from '../harness/server.js'
import type { Ledger } from './app.js'
import { send } from './client.js'
import { callOf } from './mix.js'

const CLIENTS = 32
const ROUNDS = 10
// Compiled code and caches fill during these.
const WARM_UP_ROUNDS = 2
const ALLOWED_GROWTH_MIB = 1
const SETTLING_MS = 5000

const { values } = parseArgs({
  options: { requests: { type: 'string', default: '1000000' }, minutes: { type: 'string', default: '20' } },
})
const [requests, minutes] = [Number(values.requests), Number(values.minutes)]
if (!Number.isInteger(requests) || requests < ROUNDS || !(minutes > 0)) {
  throw new Error(`--requests takes a whole number of at least ${ROUNDS}, and --minutes a number above 0.`)
}

progress('building the app')
generate(BENCH, 'apps/features')
tsc(BENCH)
const uploadsDir = mkdtempSync(join(tmpdir(), 'soak-uploads-'))
const server = await Server.start(join(BENCH, 'dist/soak/app.js'), { env: { UPLOADS_DIR: uploadsDir } })
const outcomes = new Map<string, number>()
let sent = 0

// The server ends when its parent does.
setTimeout(() => {
  throw new Error(`Only ${sent} requests were sent in ${minutes} minutes.`)
}, minutes * 60_000).unref()

async function sendUpTo(last: number): Promise<void> {
  while (sent < last) {
    const call = callOf(++sent)
    await send(server.url, call)
    const outcome = call.leaves ? 'the client left' : String(call.status)
    outcomes.set(outcome, (outcomes.get(outcome) ?? 0) + 1)
  }
}

/** Waits until all that the app opened is closed. */
async function settledLedger(): Promise<Ledger> {
  for (const deadline = performance.now() + SETTLING_MS; ;) {
    await delay(200)
    const ledger = (await (await fetch(`${server.url}/ledger`)).json()) as Ledger
    if (ledger.faults.length > 0) throw new Error(`The server had faults:\n${ledger.faults.join('\n')}`)
    const { servicesMade, servicesDisposed, streamsOpened, streamsClosed } = ledger
    const filesLeft = readdirSync(uploadsDir).length
    const isSettled = servicesMade === servicesDisposed && streamsOpened === streamsClosed && filesLeft === 0
    if (isSettled && ledger.transactionsBegun === ledger.transactionsEnded) return ledger
    if (performance.now() > deadline)
      throw new Error(`A disposal was missed: ${JSON.stringify({ ...ledger, filesLeft })}`)
  }
}

try {
  const sizes: number[] = []
  const rows: string[][] = []
  for (let round = 1; round <= ROUNDS; round++) {
    const last = Math.round((requests * round) / ROUNDS)
    await Promise.all(Array.from({ length: CLIENTS }, () => sendUpTo(last)))
    const { servicesDisposed, streamsClosed, transactionsEnded } = await settledLedger()
    const { heapUsed, arrayBuffers, rss } = await server.read('memory')
    const size = (heapUsed + arrayBuffers) / 2 ** 20
    sizes.push(size)
    rows.push(
      [
        sent,
        servicesDisposed,
        streamsClosed,
        transactionsEnded,
        size.toFixed(2),
        Math.round(rss / 2 ** 20),
      ].map(String),
    )
    progress(`${sent} of ${requests} requests, ${size.toFixed(2)} MiB after collection`)
  }
  const head = [
    'requests',
    'services disposed',
    'streams closed',
    'transactions ended',
    'heap and buffers, MiB',
    'resident, MiB',
  ]
  printTable('After each round and a collection', head, rows)
  const names = [...outcomes.keys()].sort()
  printTable('Outcomes, each as expected', names, [names.map((name) => String(outcomes.get(name)))])

  const growth = sizes.at(-1)! - sizes[WARM_UP_ROUNDS - 1]!
  if (growth > ALLOWED_GROWTH_MIB) throw new Error(`The heap grew by ${growth.toFixed(2)} MiB after warm-up.`)
  progress(`passed: the heap changed by ${growth.toFixed(2)} MiB after warm-up`)
} finally {
  await server.stop()
  rmSync(uploadsDir, { recursive: true })
}
