import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import type { Test } from 'tap'
import { repository, run, temporaryFolder, writeFiles } from '../support/folders.js'

/** A file of a package, a text in it, and what stands there instead. */
export type Patch = [file: string, from: string | RegExp, to: string]

/** Copies a package's code into a folder, and changes it as a later version might. */
function copyPatched(name: string, copy: string, patches: Patch[]) {
  const original = join(repository, 'node_modules', name)
  const filter = (path: string) =>
    !/^\/(?:docs|test|examples|src|node_modules)\b|\.d\.c?ts$/.test(path.slice(original.length))
  cpSync(original, copy, { recursive: true, filter })
  for (const [file, from, to] of patches) {
    const text = readFileSync(join(copy, file), 'utf8')
    const patched = text.replaceAll(from, to)
    if (patched === text) throw new Error(`${name}/${file} no longer has ${String(from)}.`)
    writeFileSync(join(copy, file), patched)
  }
}

/** Loads a patched copy of a CommonJS package. */
export function requirePatched(t: Test, name: string, ...patches: Patch[]) {
  const folder = temporaryFolder(t)
  const copy = join(folder, 'copy')
  copyPatched(name, copy, patches)
  symlinkSync(join(repository, 'node_modules'), join(folder, 'node_modules'))
  symlinkSync(join(repository, 'node_modules', name, 'node_modules'), join(copy, 'node_modules'))
  return createRequire(import.meta.url)(copy)
}

/** The JSON that a script prints in a process where `./dist`, a copy of our package, imports the patched one. */
export async function runOnPatched(
  t: Test,
  name: string,
  patches: Patch[],
  script: string,
  args: string[] = [],
) {
  const folder = temporaryFolder(t)
  writeFiles(folder, { 'app.js': script, 'package.json': '{ "type": "module" }' })
  cpSync(join(repository, 'dist'), join(folder, 'dist'), {
    recursive: true,
    filter: (path) => !path.endsWith('.ts'),
  })
  const [installed, linked] = [join(repository, 'node_modules'), join(folder, 'node_modules')]
  mkdirSync(join(linked, '@fastify'), { recursive: true })
  const plugins = readdirSync(join(installed, '@fastify')).map((plugin) => `@fastify/${plugin}`)
  for (const other of [...readdirSync(installed), ...plugins]) {
    if (other !== name && other !== '@fastify') symlinkSync(join(installed, other), join(linked, other))
  }
  copyPatched(name, join(linked, name), patches)
  const { stdout, stderr } = await run(folder, process.execPath, ['app.js', ...args])
  t.equal(stderr, '')
  return JSON.parse(stdout)
}
