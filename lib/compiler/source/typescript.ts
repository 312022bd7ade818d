import { createRequire } from 'node:module'
import { join } from 'node:path'
import type * as Syntax from 'typescript/ast'
import type * as Checking from 'typescript/sync'

/** The user's own TypeScript. The rest of the compiler imports only its types. */
export interface TypeScript {
  readonly api: typeof Checking
  readonly ast: typeof Syntax
}

// Projects that still need an older TypeScript install the new one under the second name.
const PACKAGES = ['typescript', '@typescript/native']

/** What to install where `loadTypeScript` finds nothing. */
export const INSTALL_TYPESCRIPT =
  'Install it with `npm install --save-dev typescript@7`, or beside an older one as ' +
  '`@typescript/native@npm:typescript@7`'

/** Loads TypeScript 7 or later as the first of `folders` that has it sees it. No bundler can follow this. */
export function loadTypeScript(folders: readonly string[]): TypeScript | undefined {
  for (const folder of folders) {
    const require = createRequire(join(folder, 'index.js'))
    for (const name of PACKAGES) {
      // Older releases have no such entry point.
      if (!resolves(require, `${name}/sync`)) continue
      return { api: require(`${name}/sync`) as typeof Checking, ast: require(`${name}/ast`) as typeof Syntax }
    }
  }
  return undefined
}

function resolves(require: NodeJS.Require, specifier: string): boolean {
  try {
    require.resolve(specifier)
    return true
  } catch {
    return false
  }
}
