import { spawnSync } from 'node:child_process'
import { availableParallelism } from 'node:os'
import { reference, type Contender } from '../contenders.js'
import { printTable, progress, Samples } from '../harness/report.js'
import { Server } from '../harness/server.js'
import { load, SERVER_CORE } from './load.js'
import { serves, type Workload } from './workloads.js'

const FIRST_USE_SECONDS = 1
const WARM_UP_SECONDS = 2
const TIMED_SECONDS = 2

/** The requests per CPU second of two servers. */
type Pair = readonly [number, number]

/** Prints each contender's requests per CPU second, as a ratio to the reference's at the same moment. */
export async function measureThroughput(
  contenders: readonly Contender[],
  workloads: readonly Workload[],
  rounds: number,
): Promise<void> {
  const missing = ['wrk', 'taskset'].filter((command) => spawnSync(command, ['--version']).error)
  if (missing.length > 0) throw new Error(`Install ${missing.join(' and ')}: the benchmark needs it on PATH.`)
  if (availableParallelism() < 2) throw new Error('The benchmark needs two cores.')

  const ratios = new Samples()
  const rates = new Samples()
  for (let round = 1; round <= rounds; round++) {
    for (const contender of contenders) {
      const served = workloads.filter((workload) => serves(contender, workload))
      const pairs = await raceInTurn(contender, served, round)
      for (const [index, { name }] of served.entries()) {
        const [base, rate] = pairs[index]!
        ratios.add(`${contender.name} ${name}`, rate / base)
        rates.add(name, base)
      }
      const figures = pairs.map(([base, rate]) => (rate / base).toFixed(2)).join(' ')
      progress(`requests, round ${round} of ${rounds}: ${figures} ${contender.name}`)
    }
  }
  printTable(
    'Requests per CPU second, against hand-written Fastify',
    [
      '',
      'Fastify, requests',
      ...contenders.map((each) => (each === reference ? 'the same again (noise)' : each.name)),
    ],
    workloads.map((workload) => [
      workload.name,
      Math.round(rates.median(workload.name)).toLocaleString('en'),
      ...contenders.map((contender) =>
        serves(contender, workload) ? ratios.median(`${contender.name} ${workload.name}`).toFixed(2) : '',
      ),
    ]),
  )
}

/** The rates of the reference and a contender. They take turns to go first, so that the order favours neither. */
async function raceInTurn(
  contender: Contender,
  workloads: readonly Workload[],
  round: number,
): Promise<Pair[]> {
  if (round % 2 === 1) return race(reference, contender, workloads)
  const pairs = await race(contender, reference, workloads)
  return pairs.map(([rate, base]) => [base, rate])
}

/** Two contenders share one core and are loaded at once, so that noise hits both alike. */
async function race(first: Contender, second: Contender, workloads: readonly Workload[]): Promise<Pair[]> {
  const start = ({ app }: Contender): Promise<Server> => Server.start(app, { core: SERVER_CORE })
  const [one, other] = await Promise.all([start(first), start(second)])
  const loadBoth = (workload: Workload, seconds: number): Promise<Pair> =>
    Promise.all([load(one, workload, seconds), load(other, workload, seconds)])
  try {
    // All routes are used before any is timed: as in a real app, shared code has then seen them all.
    for (const workload of workloads) await loadBoth(workload, FIRST_USE_SECONDS)
    const pairs = []
    for (const workload of workloads) {
      // Each new route made V8 drop optimized code. Compiling that again is no cost of a request.
      await loadBoth(workload, WARM_UP_SECONDS)
      pairs.push(await loadBoth(workload, TIMED_SECONDS))
    }
    return pairs
  } finally {
    await Promise.all([one.stop(), other.stop()])
  }
}
