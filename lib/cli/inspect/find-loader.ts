import { existsSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { pathToFileURL } from 'node:url'
import { resolve } from 'import-meta-resolve'
import { CommandError } from '../command.js'
import { readManifest, type Manifest } from '../manifest.js'

const LOADERS = [
  { name: 'tsx', specifier: 'tsx' },
  { name: '@oxc-node/core', specifier: '@oxc-node/core/register' },
]

/** The URL of the module that lets Node run the TypeScript at `path`, from that file's own project. */
export function findLoader(path: string): string {
  const { dependencies, devDependencies } = nearestManifest(dirname(path))
  const declared = { ...dependencies, ...devDependencies }
  // One that the project asks for comes before one that some other tool brought along.
  for (const { specifier } of [...LOADERS.filter(({ name }) => name in declared), ...LOADERS]) {
    try {
      return resolve(specifier, pathToFileURL(path).href)
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_MODULE_NOT_FOUND') throw error
    }
  }
  throw new CommandError(
    `${relative('', path)} is TypeScript, and its project has neither tsx nor @oxc-node/core to load it. ` +
      'Run `npm install --save-dev tsx`, or name the compiled .js file.',
  )
}

function nearestManifest(folder: string): Manifest {
  const path = join(folder, 'package.json')
  if (existsSync(path)) return readManifest(path)
  return dirname(folder) === folder ? {} : nearestManifest(dirname(folder))
}
