import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

/** The npm package that a file belongs to. */
export interface Package {
  readonly name: string
  readonly root: string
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

function packageAt(root: string): Package | undefined {
  try {
    const { name } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')) as { name?: unknown }
    // One with no name only sets the module format of a subfolder.
    return typeof name === 'string' ? { name, root } : undefined
  } catch {
    return undefined
  }
}
