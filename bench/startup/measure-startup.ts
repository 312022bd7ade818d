import { deepStrictEqual, strictEqual } from 'node:assert/strict'
import { reference, type Contender } from '../contenders.js'
import { printTable, progress, Samples } from '../harness/report.js'
import { Server } from '../harness/server.js'
import { answerTo } from '../throughput/compare-answers.js'
import { withJson } from '../throughput/workloads.js'
import { buildLargeApp } from './large-app.js'

const USUAL = 1000
const HUGE = 10_000
const MB = 2 ** 20

/** Prints start-up time, memory and first requests of large apps. The largest, being slow, start fewer times. */
export async function measureStartup(contenders: readonly Contender[], rounds: number): Promise<void> {
  const samples = new Map(contenders.map((contender) => [contender, new Samples()]))
  for (const [size, times] of [
    [USUAL, 2 * rounds + 1],
    [HUGE, Math.ceil(rounds / 2)],
  ] as const) {
    progress(`start-up: building apps with ${size} endpoints`)
    const apps = contenders.map((contender) => ({ contender, ...buildLargeApp(contender, size) }))
    for (let round = 1; round <= times; round++) {
      progress(`start-up with ${size} endpoints, round ${round} of ${times}`)
      for (const { contender, app } of apps) {
        await sampleStart(app, size, samples.get(contender)!)
        if (size === USUAL && contender.template.hasDocument)
          await sampleDocument(app, samples.get(contender)!)
      }
    }
  }
  report(samples)
}

/** Starts an app with OpenAPI off, and checks its first answers. */
export async function sampleStart(app: string, size: number, samples: Samples): Promise<void> {
  const server = await Server.start(app)
  try {
    const { rss, heapUsed } = await server.read('memory')
    samples.add(`start ${size}`, server.startMs)
    samples.add(`rss ${size}`, rss / MB)
    samples.add(`heap ${size}`, heapUsed / MB)
    for (const [n, sample] of ['first of all', 'first to a route'].entries()) {
      const draft = { [`name${n}`]: 'saved', price: 2, listed: true }
      const start = performance.now()
      const { body } = await answerTo(server, withJson('PUT', `/resources-${n}/5`, draft))
      samples.add(`${sample} ${size}`, performance.now() - start)
      deepStrictEqual(JSON.parse(body), { id: 5, ...draft })
    }
    strictEqual((await answerTo(server, { path: `/resources-${size / 2 - 1}/5` })).status, 200)
  } finally {
    await server.stop()
  }
}

async function sampleDocument(app: string, samples: Samples): Promise<void> {
  const server = await Server.start(app, { env: { OPENAPI: 'on' } })
  try {
    samples.add('start with OpenAPI', server.startMs)
    const start = performance.now()
    const { body } = await answerTo(server, { path: '/docs/json' })
    samples.add('document', performance.now() - start)
    strictEqual(Object.keys((JSON.parse(body) as { paths: object }).paths).length, USUAL / 2)
  } finally {
    await server.stop()
  }
}

function report(samples: ReadonlyMap<Contender, Samples>): void {
  const base = samples.get(reference)!
  const rows = (cells: (own: Samples, contender: Contender) => string[]): string[][] =>
    [...samples].map(([contender, own]) => [contender.name, ...cells(own, contender)])
  const time = (own: Samples, name: string): string =>
    `${own.median(name).toFixed(0)} ms (${(base.median(name) / own.median(name)).toFixed(1)}×)`
  const memory = (own: Samples, name: string): string =>
    `${own.median(name).toFixed(0)} MB (${(own.median(name) / base.median(name)).toFixed(2)})`

  printTable(
    'Start-up, OpenAPI off. In brackets: times as fast as hand-written Fastify, and share of its memory',
    ['', '1,000 endpoints', 'resident', 'heap', '10,000 endpoints', 'resident', 'time against 1,000'],
    rows((own) => [
      time(own, `start ${USUAL}`),
      memory(own, `rss ${USUAL}`),
      memory(own, `heap ${USUAL}`),
      time(own, `start ${HUGE}`),
      memory(own, `rss ${HUGE}`),
      (own.median(`start ${HUGE}`) / own.median(`start ${USUAL}`)).toFixed(1),
    ]),
  )
  printTable(
    'First requests, with 1,000 endpoints',
    ['', 'first of all', 'first to another route', 'start-up with OpenAPI on', 'first for the document'],
    rows((own, { template }) => [
      ...['first of all', 'first to a route'].map(
        (name) => `${own.median(`${name} ${USUAL}`).toFixed(1)} ms`,
      ),
      ...['start with OpenAPI', 'document'].map((name) => (template.hasDocument ? time(own, name) : '')),
    ]),
  )
}
