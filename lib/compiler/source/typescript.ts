import { createRequire } from 'node:module'
import { join } from 'node:path'
import type * as Syntax from 'typescript/ast'
import type * as Checking from 'typescript/sync'
import { importFile } from '../../startup/discover/import-file.js'
import { CompilerUnavailable } from './unavailable.js'

/** The user's own TypeScript. The rest of the compiler imports only its types. */
export interface TypeScript {
  readonly api: typeof Checking
  readonly ast: typeof Syntax
  readonly version: string | undefined
}

// A project that builds with another TypeScript installs ours under the first name.
const PACKAGES = ['@typescript/native', 'typescript']

/** Loads TypeScript 7.1 or later as the first of `folders` that has it sees it. No bundler can follow this. */
export async function loadTypeScript(folders: readonly string[]): Promise<TypeScript | CompilerUnavailable> {
  const installed = folders.flatMap((folder) => {
    const require = createRequire(join(folder, 'index.js'))
    return PACKAGES.map((name) => ({ require, name, version: versionOf(require, name) }))
  })
  // Older releases have no such entry point. 7.0 has a different API, under `unstable`.
  const usable = installed.find(({ require, name }) => resolves(require, `${name}/sync`))
  if (!usable) return CompilerUnavailable.notInstalled(installed.flatMap(({ version }) => version ?? []))
  const { require, name, version } = usable
  try {
    const api = (await load(require, `${name}/sync`)) as typeof Checking
    return { api, ast: (await load(require, `${name}/ast`)) as typeof Syntax, version }
  } catch (cause) {
    return CompilerUnavailable.failed(version, cause)
  }
}

async function load(require: NodeJS.Require, specifier: string): Promise<unknown> {
  try {
    return require(specifier)
  } catch (error) {
    // Node 21, and 22 before 22.12, cannot require an ES module.
    if ((error as NodeJS.ErrnoException).code !== 'ERR_REQUIRE_ESM') throw error
    return importFile(require.resolve(specifier))
  }
}

function versionOf(require: NodeJS.Require, name: string): string | undefined {
  const manifest = `${name}/package.json`
  return resolves(require, manifest) ? (require(manifest) as { version?: string }).version : undefined
}

function resolves(require: NodeJS.Require, specifier: string): boolean {
  try {
    require.resolve(specifier)
    return true
  } catch {
    return false
  }
}
