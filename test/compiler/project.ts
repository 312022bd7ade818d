import { deepStrictEqual } from 'node:assert'
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import Fastify, { type FastifyInstance } from 'fastify'
import { endpointsPlugin, MappingError, type EndpointsOptions } from 'fastify-endpoints'
import type { Test } from 'tap'
import { runCommandHere } from '../support/command-here.js'
import { repository, run, temporaryFolder, TSC, writeFiles } from '../support/folders.js'

export const command = join(repository, 'dist/lib/cli/bin.js')

const LOAD_PEERS = new URL('../support/load-peers.js', import.meta.url).href

export const PACKAGES = ['fastify', 'zod', 'typescript', 'tsx', '@oxc-node/core', '@types/node']

export const compilerOptions = {
  target: 'es2023',
  module: 'nodenext',
  types: ['node'],
  strict: true,
  noUnusedLocals: true,
  verbatimModuleSyntax: true,
  experimentalDecorators: true,
  skipLibCheck: true,
}

/** An app in a folder of its own, with the packages that a user would have installed. */
export class Project {
  readonly root: string

  constructor(t: Test, files: Record<string, string> = {}, packages = PACKAGES) {
    this.root = temporaryFolder(t)
    this.link('fastify-endpoints', repository)
    for (const name of packages) this.link(name, join(repository, 'node_modules', name))
    this.write({
      'package.json': '{ "name": "app", "type": "module" }',
      'tsconfig.json': JSON.stringify({ compilerOptions }),
      ...files,
    })
  }

  path(name: string) {
    return join(this.root, name)
  }

  link(name: string, target: string) {
    const path = this.path(`node_modules/${name}`)
    mkdirSync(dirname(path), { recursive: true })
    symlinkSync(target, path, 'junction')
  }

  copy(fixture: string) {
    cpSync(join(repository, 'test/compiler/fixtures', fixture), this.root, { recursive: true })
    return this
  }

  write(files: Record<string, string>) {
    writeFiles(this.root, files)
  }

  read(name: string) {
    return readFileSync(this.path(name), 'utf8')
  }

  remove(name: string) {
    rmSync(this.path(name), { recursive: true })
  }

  edit(name: string, from: string, to: string) {
    if (!this.read(name).includes(from)) throw new Error(`${name} has no ${from}`)
    this.write({ [name]: this.read(name).replace(from, to) })
  }

  /** Runs Node here. */
  node(...args: string[]) {
    const hasLoader = args[0]?.startsWith('--import')
    return run(this.root, process.execPath, hasLoader ? [`--import=${LOAD_PEERS}`, ...args] : args)
  }

  /** Starts the app in this process, from the source under `features` unless the options say otherwise. */
  async start(t: Test, options: EndpointsOptions = { dir: this.path('features') }) {
    const app = Fastify({ pluginTimeout: 0 })
    t.teardown(() => app.close())
    await app.register(endpointsPlugin, options)
    return app
  }

  /** Runs `check` on the app from source, and again on the app from its generated file, which tsc must accept. */
  async bothWays(
    t: Test,
    options: EndpointsOptions,
    check: (t: Test, app: FastifyInstance) => Promise<void>,
    warnings = /^$/,
  ) {
    const generated = await this.generate()
    t.match(generated, { code: 0, stderr: warnings }, 'generates')
    t.match(await this.tsc('--noEmit'), { code: 0, stdout: /^$/ }, 'passes tsc')
    const { endpoints } = await this.import('features/endpoints.generated.ts')
    const documents: unknown[] = []
    for (const [name, way] of Object.entries({
      'from source': { dir: this.path('features') },
      generated: { endpoints },
    })) {
      await t.test(name, async (t) => {
        const app = await this.start(t, { ...options, ...way })
        documents.push((await app.inject('/docs/json')).json())
        await check(t, app)
      })
    }
    // tap's own comparison is misled by a member called `constructor`.
    t.doesNotThrow(() => deepStrictEqual(documents[1], documents[0]), 'one document')
  }

  /** The mistakes that stop the app's start. */
  mistakes(t: Test, options?: EndpointsOptions) {
    return this.start(t, options).then(
      () => [],
      (error) => (error instanceof MappingError ? error.diagnostics : Promise.reject(error)),
    )
  }

  import(name: string) {
    return import(pathToFileURL(this.path(name)).href)
  }

  generate(...args: string[]) {
    return runCommandHere(this.root, ['generate', ...args])
  }

  /** The built command, in a process of its own. */
  generateApart() {
    return this.node(command, 'generate')
  }

  tsc(...args: string[]) {
    return run(this.root, TSC, args)
  }
}
