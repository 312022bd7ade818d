import { spawnSync } from 'node:child_process'
import { availableParallelism } from 'node:os'
import { reference, type Contender } from '../contenders.js'
import { printTable, progress, Samples } from '../harness/report.js'
import { Server } from '../harness/server.js'
import { load, SERVER_CORE } from './load.js'
import { workloads } from './workloads.js'

const WARM_UP_SECONDS = 2
const TIMED_SECONDS = 3

/** Prints each contender's requests per CPU second, as a ratio to the reference's at the same moment. */
export async function measureThroughput(contenders: readonly Contender[], rounds: number): Promise<void> {
  const missing = ['wrk', 'taskset'].filter((command) => spawnSync(command, ['--version']).error)
  if (missing.length > 0) throw new Error(`Install ${missing.join(' and ')}: the benchmark needs it on PATH.`)
  if (availableParallelism() < 2) throw new Error('The benchmark needs two cores.')

  const ratios = new Samples()
  const rates = new Samples()
  for (let round = 1; round <= rounds; round++) {
    for (const contender of contenders) {
      const pairs = await race(contender)
      for (const [index, { name }] of workloads.entries()) {
        const [base, rate] = pairs[index]!
        ratios.add(`${contender.name} ${name}`, rate / base)
        rates.add(name, base)
      }
      const figures = pairs.map(([base, rate]) => (rate / base).toFixed(2)).join(' ')
      progress(`requests, round ${round} of ${rounds}: ${figures} ${contender.name}`)
    }
  }
  const names = workloads.map(({ name }) => name)
  printTable(
    'Requests per CPU second, against hand-written Fastify',
    ['', ...names],
    [
      [
        'hand-written Fastify, requests',
        ...names.map((name) => Math.round(rates.median(name)).toLocaleString('en')),
      ],
      ...contenders.map((contender) => [
        contender === reference ? 'the same again (noise)' : contender.name,
        ...names.map((name) => ratios.median(`${contender.name} ${name}`).toFixed(2)),
      ]),
    ],
  )
}

/** The reference and a contender share one core and are loaded at once, so that noise hits both alike. */
async function race(contender: Contender): Promise<(readonly [base: number, rate: number])[]> {
  const start = ({ app }: Contender): Promise<Server> => Server.start(app, { core: SERVER_CORE })
  const [base, other] = await Promise.all([start(reference), start(contender)])
  const loadBoth = async (seconds: number): Promise<(readonly [number, number])[]> => {
    const pairs = []
    for (const { call } of workloads)
      pairs.push(await Promise.all([load(base, call, seconds), load(other, call, seconds)]))
    return pairs
  }
  try {
    // All routes are warm before any is timed: as in a real app, shared code has then seen them all.
    await loadBoth(WARM_UP_SECONDS)
    return await loadBoth(TIMED_SECONDS)
  } finally {
    await Promise.all([base.stop(), other.stop()])
  }
}
