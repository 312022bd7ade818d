import { mkdirSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { Test } from 'tap'
import { repository, run, temporaryFolder, writeFiles } from '../support/folders.js'

export const bin = join(repository, 'dist/lib/cli/bin.js')

/** A project outside the repository that sees this package and the named ones, and nothing else. */
export function project(t: Test, files: Record<string, string> = {}, packages: string[] = []) {
  const folder = temporaryFolder(t)
  writeFiles(folder, files)
  for (const name of packages) {
    const link = join(folder, 'node_modules', name)
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(name === 'fastify-endpoints' ? repository : join(repository, 'node_modules', name), link)
  }
  return { folder, cli: (...args: string[]) => run(folder, process.execPath, [bin, ...args]) }
}

/** An ES module project with the package and its peers. */
export function app(t: Test, files: Record<string, string>, packages: string[] = []) {
  const compilerOptions = {
    target: 'es2023',
    module: 'nodenext',
    strict: true,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  }
  return project(
    t,
    {
      'package.json': '{ "type": "module" }',
      'tsconfig.json': JSON.stringify({ compilerOptions }),
      ...files,
    },
    ['fastify-endpoints', 'fastify', 'zod', ...packages],
  )
}

/** A module that exports one endpoint, in JavaScript that needs no loader. */
export const endpoint = (name: string) => `
  import { Get } from 'fastify-endpoints'
  export class ${name} { handle() { return '${name}' } }
  Get('/${name}')(${name})
`
