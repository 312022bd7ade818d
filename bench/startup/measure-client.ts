import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { BENCH, generated } from '../contenders.js'
import { cli, install, run, tsc } from '../harness/commands.js'
import { printTable, progress, Samples } from '../harness/report.js'
import { buildLargeApp } from './large-app.js'

// This package has openapi-typescript, with the TypeScript 5 that it needs.
const OTHER_CLIENT = join(BENCH, '../test/typed-client')
const ENDPOINTS = 1000
const CALLS = 100

/** How each client is made, and how it calls resource `n`. */
const usages = {
  ours: {
    start: "import { createClient } from './api.js'\nconst api = createClient()",
    call: (n: number) =>
      `(await api.find${n}({ path: { id: 1 }, query: { quantity: 2 } }).orThrow()).name${n}`,
  },
  'openapi-fetch': {
    start:
      "import createClient from 'openapi-fetch'\nimport type { paths } from './api.js'\nconst api = createClient<paths>()",
    call: (n: number) =>
      `(await api.GET('/resources-${n}/{id}', { params: { path: { id: 1 }, query: { quantity: 2 } } })).data?.name${n}`,
  },
}

/** Prints how long `client` takes on 1,000 endpoints, and how long `tsc` takes on a file that uses its output. */
export function measureClient(rounds: number): void {
  const folder = prepareProjects()
  const samples = new Samples()
  for (let round = 1; round <= rounds; round++) {
    progress(`client, round ${round} of ${rounds}`)
    rmSync(join(folder, 'ours/api.ts'), { force: true })
    samples.add('command', cli(folder, 'client', 'out/options.js', '--out', 'ours/api.ts'))
    for (const name of Object.keys(usages)) samples.add(name, tsc(join(folder, name)))
  }
  const times = ['command', ...Object.keys(usages)].map((name) => samples.median(name))
  printTable(
    `The client, on ${ENDPOINTS} endpoints with ${CALLS} calls`,
    ['`client`', '`tsc` with our client', '`tsc` with openapi-fetch', 'ratio'],
    [[...times.map((time) => `${time.toFixed(0)} ms`), (times[1]! / times[2]!).toFixed(2)]],
  )
}

function prepareProjects(): string {
  const packages = join(OTHER_CLIENT, 'node_modules')
  install(OTHER_CLIENT)
  const { folder } = buildLargeApp(generated, ENDPOINTS)
  writeFileSync(join(folder, 'out/options.js'), 'export default {}')
  const compilerOptions = {
    target: 'es2023',
    module: 'preserve',
    types: [],
    strict: true,
    skipLibCheck: true,
    noEmit: true,
  }
  for (const [name, { start, call }] of Object.entries(usages)) {
    const calls = Array.from(
      { length: CALLS },
      (_, n) => `export const name${n}: string | undefined = ${call(n)}`,
    )
    mkdirSync(join(folder, name))
    writeFileSync(join(folder, name, 'calls.ts'), [start, ...calls].join('\n'))
    writeFileSync(join(folder, name, 'tsconfig.json'), JSON.stringify({ compilerOptions }))
  }
  symlinkSync(packages, join(folder, 'openapi-fetch/node_modules'))
  cli(folder, 'openapi', 'out/options.js', '--out', 'openapi.json')
  const generator = join(packages, 'openapi-typescript/bin/cli.js')
  run(process.execPath, [generator, 'openapi.json', '-o', 'openapi-fetch/api.d.ts'], folder)
  return folder
}
