import { rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { PEERS } from '../contenders.js'
import { generate, install, tsc } from '../harness/commands.js'
import { printTable, progress, Samples } from '../harness/report.js'
import { answerTo } from '../throughput/compare-answers.js'
import { readOperations, type Operation } from './description.js'
import { CALLED, Project } from './project.js'
import { executablePath, sampleSwaggerPage } from './swagger-page.js'

/** Two of the operations with the largest schemas. */
const OPENED = ['repos/get', 'pulls/create']
const GENERATED = 'src/features/endpoints.generated.ts'

/** Prints what GitHub's REST API costs to generate, start, restart and document. */
export async function measureGitHub(rounds: number): Promise<void> {
  install(PEERS)
  const operations = readOperations()
  const samples = await sampleGitHub(operations, OPENED, rounds)
  report(samples, operations.length)
}

/** Runs every step once on a few operations. */
export async function checkGitHub(): Promise<void> {
  install(PEERS)
  const few = readOperations().filter(({ operationId }, index) => index % 300 === 0 || operationId === CALLED)
  await sampleGitHub(few, [CALLED], 1)
}

async function sampleGitHub(
  operations: readonly Operation[],
  toOpen: readonly string[],
  rounds: number,
): Promise<Samples> {
  const project = new Project(operations)
  const { folder } = project
  const samples = new Samples()
  const repeat = async (step: string, sample: () => Promise<void> | void): Promise<void> => {
    for (let round = 1; round <= rounds; round++) {
      progress(`GitHub's API, ${step}, round ${round} of ${rounds}`)
      await sample()
    }
  }
  const sampleStarts = async (name: string, from: 'build' | 'source'): Promise<void> => {
    for (const module of ['floor', 'static', 'app'] as const) {
      await using server = await project.start(module, from)
      samples.add(`${name} ${module}`, server.startMs)
      samples.add(`${name} heap ${module}`, (await server.read('memory')).heapUsed)
      if (module === 'app') await project.checkAnswers(server)
    }
  }

  // The floors go first, which fills tsx's own cache.
  await sampleStarts('first', 'source')
  await repeat('a restart', () => {
    project.edit()
    return sampleStarts('restart', 'source')
  })
  await repeat('generate', () => {
    rmSync(join(folder, GENERATED), { force: true })
    samples.add('tsc', tsc(folder, '--noEmit'))
    samples.add('generate', generate(folder, 'src/features'))
    samples.add('generated', statSync(join(folder, GENERATED)).size)
  })
  tsc(folder)
  await repeat('a built start', () => sampleStarts('built', 'build'))

  await using server = await project.start('app', 'build')
  const { body } = await answerTo(server, { path: '/docs/json' })
  samples.add('document', Buffer.byteLength(body))
  samples.add(
    'components',
    Object.keys((JSON.parse(body) as { components: { schemas: object } }).components.schemas).length,
  )
  const opened = toOpen.map((id) => operations.find(({ operationId }) => operationId === id)!)
  if (executablePath) await repeat('Swagger UI', () => sampleSwaggerPage(server, opened, samples))
  else progress('Swagger UI is left out, since Chromium is not installed')
  return samples
}

function report(samples: Samples, count: number): void {
  const time = (name: string): string => `${samples.median(name).toFixed(0)} ms`
  const size = (name: string): string => `${(samples.median(name) / 1e6).toFixed(1)} MB`
  const against = (show: typeof time, own: string, base: string): string =>
    `${(samples.median(own) / samples.median(base)).toFixed(2)} (${show(base)})`
  const compared = (label: string, show: typeof time, name: string): string[] => [
    label,
    show(`${name} app`),
    ...['floor', 'static'].map((floor) => against(show, `${name} app`, `${name} ${floor}`)),
  ]
  const alone = (label: string, figure: string): string[] => [label, figure, '', '']
  const forEachOpened = (action: string): string => OPENED.map((id) => time(`${action} ${id}`)).join(' and ')
  const swaggerRows = (): string[][] => [
    alone('loading Swagger UI, in CPU time', time('load')),
    alone(`filtering for ${OPENED.join(' and ')}`, forEachOpened('find')),
    alone('opening them', forEachOpened('open')),
  ]
  printTable(
    `GitHub's REST API, with ${count} operations`,
    ['', 'ours', 'times the floor', 'times the floor with static imports'],
    [
      ['`generate`, whose floor is `tsc --noEmit`', time('generate'), against(time, 'generate', 'tsc'), ''],
      alone('the generated file', size('generated')),
      compared('a built start', time, 'built'),
      compared('the heap after it', size, 'built heap'),
      alone('the first start from source', time('first app')),
      compared('a restart after one edit', time, 'restart'),
      alone('the document', `${size('document')}, ${samples.median('components')} components`),
      ...(executablePath ? swaggerRows() : []),
    ],
  )
}
