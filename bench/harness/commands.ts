import { spawnSync } from 'node:child_process'
import { statSync } from 'node:fs'
import { join } from 'node:path'

const ROOT = join(import.meta.dirname, '../..')

/** Runs a command to its end, and gives the milliseconds that it took. */
export function run(command: string, args: readonly string[], cwd: string): number {
  const start = performance.now()
  const { status, error, stdout, stderr } = spawnSync(command, args, { cwd, encoding: 'utf8' })
  if (status !== 0)
    throw new Error(`${command} ${args.join(' ')} failed: ${error?.message ?? stdout + stderr}`)
  return performance.now() - start
}

/** Installs a folder's packages, unless that was done after its lock file last changed. */
export function install(cwd: string): void {
  const changedAt = (file: string): number =>
    statSync(join(cwd, file), { throwIfNoEntry: false })?.mtimeMs ?? 0
  // npm writes this file last, so an install that broke off is done again.
  if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json'))
    run('npm', ['ci', '--ignore-scripts'], cwd)
}

/** Runs `tsc` in a folder. */
export function tsc(cwd: string, ...args: string[]): number {
  return run(process.execPath, [join(ROOT, 'node_modules/typescript/lib/tsc.js'), ...args], cwd)
}

/** Runs `fastify-endpoints` in a folder. */
export function cli(cwd: string, ...args: string[]): number {
  return run(process.execPath, [join(ROOT, 'dist/lib/cli/bin.js'), ...args], cwd)
}

/** Runs `fastify-endpoints generate` in a folder. */
export function generate(cwd: string, dir: string): number {
  return cli(cwd, 'generate', dir)
}
