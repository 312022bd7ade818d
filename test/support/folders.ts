import { execFile } from 'node:child_process'
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, dirname, join } from 'node:path'
import type { Test } from 'tap'

export const repository = join(import.meta.dirname, '../..')

/** A folder that goes with the test. Unlike `t.testdir`, it cannot see the repository's packages. */
export function temporaryFolder(t: Test) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'endpoints-test-')))
  t.teardown(() => rmSync(folder, { recursive: true, force: true }))
  return folder
}

export function writeFiles(folder: string, files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), text)
  }
}

/** Arguments of `env`. tap adds its loaders to the NODE_OPTIONS of every child, even to an empty one. */
export const WITHOUT_LOADERS = ['-u', 'NODE_OPTIONS']

/** Node's options for a process that ends before optimizing its code, or collecting much garbage, would pay. */
export const SHORT_LIVED = ['--no-opt', '--liftoff-only', '--min-semi-space-size=8']

/** TypeScript's own program. The `tsc` command starts Node only to start this. */
export const TSC = join(
  repository,
  `node_modules/@typescript/typescript-${process.platform}-${process.arch}/lib/tsc`,
)

/** The environment of a user's shell: without tap's settings or the repository's commands. */
export function userEnvironment(more: NodeJS.ProcessEnv = {}): NodeJS.ProcessEnv {
  const ofTheRunner = /^(NODE_PATH|_?TAP|npm_(package|lifecycle)_|npm_config_local_prefix)/
  const kept = Object.entries(process.env).filter(([name]) => !ofTheRunner.test(name))
  const PATH = process.env.PATH?.split(delimiter).filter((folder) => !folder.endsWith('.bin'))
  return { ...Object.fromEntries(kept), PATH: PATH?.join(delimiter), NO_COLOR: '1', ...more }
}

/** Runs a program to its end. `code` is null if it had to be stopped. */
export function run(cwd: string, program: string, args: string[], env?: NodeJS.ProcessEnv) {
  const options = { cwd, env: userEnvironment(env), timeout: 280_000, maxBuffer: 2 ** 26 }
  const command = program === process.execPath ? [program, ...SHORT_LIVED, ...args] : [program, ...args]
  return new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) => {
    const child = execFile('env', [...WITHOUT_LOADERS, ...command], options, (_error, stdout, stderr) =>
      resolve({ code: child.exitCode, stdout, stderr }),
    )
  })
}
