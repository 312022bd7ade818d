import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

/** The npm package that a file belongs to. */
export interface Package {
  readonly name: string
  readonly root: string
  /** The names of its dependencies, and of the peers that it cannot do without. */
  readonly needs: readonly string[]
}

/** Finds the packages of files, reading each folder once. */
export class Packages {
  private readonly byFolder = new Map<string, Package | undefined>()

  of(file: string): Package | undefined {
    const folder = dirname(file)
    if (folder === file) return undefined
    if (!this.byFolder.has(folder)) this.byFolder.set(folder, packageAt(folder) ?? this.of(folder))
    return this.byFolder.get(folder)
  }
}

interface Manifest {
  readonly name?: unknown
  readonly dependencies?: object
  readonly peerDependencies?: object
  readonly peerDependenciesMeta?: Readonly<Record<string, { readonly optional?: boolean }>>
}

function packageAt(root: string): Package | undefined {
  try {
    const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as Manifest
    const { name, dependencies, peerDependencies, peerDependenciesMeta = {} } = manifest
    const needs = Object.keys({ ...dependencies, ...peerDependencies }).filter(
      (each) => !peerDependenciesMeta[each]?.optional,
    )
    // One with no name only sets the module format of a subfolder.
    return typeof name === 'string' ? { name, root, needs } : undefined
  } catch {
    return undefined
  }
}
