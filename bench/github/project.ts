import { strictEqual } from 'node:assert/strict'
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { BENCH } from '../contenders.js'
import { Server } from '../harness/server.js'
import { compilerOptions } from '../startup/large-app.js'
import { answerTo } from '../throughput/compare-answers.js'
import { OCTOKIT, type Operation } from './description.js'
import { endpointSource } from './endpoint-source.js'

/** The operation that is edited and called. The others are only declared. */
export const CALLED = 'licenses/get'
const CALLED_PATH = '/licenses/mit'

const APP = `import Fastify from 'fastify'
import { endpointsPlugin } from 'fastify-endpoints'
export default async function build() {
  const app = Fastify()
  await app.register(endpointsPlugin, { dir: new URL('features', import.meta.url), enforceReturnTypes: true })
  return app
}`

/** How each floor loads the files: by `import()`, as an app that finds them at run time must, or by declarations. */
const FLOORS = {
  floor: (files: string[]) => `await Promise.all(${JSON.stringify(files)}.map((file) => import(file)))`,
  static: (files: string[]) => files.map((file) => `import '${file}'`).join('\n'),
}

/** Some of GitHub's operations as an app on disk, with its floors beside it. */
export class Project {
  readonly folder: string
  readonly #called: Operation
  #edits = 0

  constructor(operations: readonly Operation[]) {
    this.folder = join(BENCH, `dist/large/github-${operations.length}`)
    this.#called = operations.find(({ operationId }) => operationId === CALLED)!
    rmSync(this.folder, { recursive: true, force: true })
    // With a node_modules of its own, the project also has a cache of its own, which starts empty.
    mkdirSync(join(this.folder, 'node_modules'), { recursive: true })
    symlinkSync(OCTOKIT, join(this.folder, 'node_modules/@octokit'))
    this.#write('tsconfig.json', JSON.stringify({ compilerOptions, include: ['src'] }))
    this.#write('src/app.ts', APP)
    for (const [name, load] of Object.entries(FLOORS))
      this.#write(`src/${name}.ts`, floorSource(operations, load))
    for (const operation of operations) {
      const source = endpointSource(operation, "throw new Error('Not called.')")
      this.#write(`src/features/${operation.operationId}.ts`, source)
    }
    this.edit()
  }

  /** Gives the called operation a query value with a new name. Its handler answers with GitHub's own example. */
  edit(): void {
    const [example] = Object.values(this.#called.responses[200]!.content!['application/json']!.examples!)
    const statement = `return Results.json(${JSON.stringify(example!.value)} as never, 200)`
    this.#write(`src/features/${CALLED}.ts`, endpointSource(this.#called, statement, `edit${++this.#edits}`))
  }

  /** Starts the app or a floor, from the build or from source under tsx. */
  start(module: 'app' | keyof typeof FLOORS, from: 'build' | 'source'): Promise<Server> {
    if (from === 'build') return Server.start(join(this.folder, `out/${module}.js`))
    const env = { NODE_OPTIONS: '--import=tsx', TSX_TSCONFIG_PATH: join(this.folder, 'tsconfig.json') }
    return Server.start(join(this.folder, `src/${module}.ts`), { env })
  }

  /** Throws unless the app answers, and knows the type of the value that the last edit added. */
  async checkAnswers(server: Server): Promise<void> {
    const { body } = await answerTo(server, { path: CALLED_PATH })
    strictEqual((JSON.parse(body) as { name?: string }).name, 'MIT License', body)
    strictEqual((await answerTo(server, { path: `${CALLED_PATH}?edit${this.#edits}=text` })).status, 400)
  }

  #write(path: string, text: string): void {
    const file = join(this.folder, path)
    mkdirSync(dirname(file), { recursive: true })
    writeFileSync(file, text)
  }
}

/**
 * An app that imports the same files and has the same routes, but reads no type and checks nothing. `load` gives the
 * code that imports the files.
 */
function floorSource(operations: readonly Operation[], load: (files: string[]) => string): string {
  const routes = operations.map(({ method, path }) => {
    const url = path.replace(/\{(.+?)\}/g, (_, name: string) => `:${name.replaceAll('-', '_')}`)
    return `  app.${method}('${url}', () => '')`
  })
  return `import Fastify from 'fastify'
${load(operations.map(({ operationId }) => `./features/${operationId}.js`))}
export default function build() {
  const app = Fastify()
${routes.join('\n')}
  return app
}`
}
