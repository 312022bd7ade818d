import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'

/** The first of `names` on PATH or in `moreFolders`. */
export function findProgram(names: string[], moreFolders: string[] = []) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), ...moreFolders]
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync)
}

/** tap's `skip` for a test that needs a program. With FORBID_SKIPS set, as in CI, a missing one is a failure. */
export function skipWithout(name: string, path: string | undefined) {
  if (path) return false
  if (process.env.FORBID_SKIPS) throw new Error(`${name} is not installed, and FORBID_SKIPS is set.`)
  return `${name} is not installed`
}
