import { execFile, spawn, type ChildProcessWithoutNullStreams } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import type { Socket } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { promisify } from 'node:util'
import type { Test } from 'tap'
import { repository, SHORT_LIVED, WITHOUT_LOADERS } from '../../support/folders.js'

type Environment = Record<string, string>

export const fromSource = (script: string) => [
  '--import=./test/example/support/load-packages.js',
  '--import=@oxc-node/core/register',
  `example-app/${script}`,
]

/** Leaves out the developer's own environment, so that no test reaches their DATABASE_URL. */
function isolated(env: Environment) {
  const { PATH, HOME, SystemRoot, GOGC, GOMEMLIMIT } = process.env
  return {
    cwd: repository,
    env: { PATH, HOME, SystemRoot, GOGC, GOMEMLIMIT, PORT: '0', PASSWORD_COST: '10', ...env },
  }
}

/** Runs a command to its end; rejects, with `stderr`, if it fails. */
export function run(command: string, args: string[], env: Environment = {}, folder = '.') {
  const options = command === process.execPath ? SHORT_LIVED : []
  return promisify(execFile)('env', [...WITHOUT_LOADERS, command, ...options, ...args], {
    ...isolated(env),
    cwd: join(repository, folder),
  })
}

/** A folder that is removed when the test process ends, by when its servers have stopped. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'example-app-'))
  process.once('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }))
  return folder
}

/** Starts the example in a process of its own, which ends with the test. */
export async function startServer(t: Test, env: Environment, args = fromSource('server.ts')) {
  const child = launch(env, args)
  const closed = once(child, 'close')
  const stop = async (signal: NodeJS.Signals = 'SIGTERM') => {
    child.kill(signal)
    await closed
    return child.exitCode
  }
  t.teardown(() => stop('SIGKILL'))
  return { ...(await listening(child)), stop }
}

/** Starts the example in a process that ends with this one. */
export async function startServerForProcess(env: Environment) {
  const child = launch(env, fromSource('server.ts'))
  // It must end before its folder is removed.
  process.prependOnceListener('exit', () => child.kill('SIGKILL'))
  const server = await listening(child)
  for (const handle of [child, child.stdout as Socket, child.stderr as Socket]) handle.unref()
  return server
}

function launch(env: Environment, args: string[]) {
  return spawn('env', [...WITHOUT_LOADERS, process.execPath, ...SHORT_LIVED, ...args], isolated(env))
}

async function listening(child: ChildProcessWithoutNullStreams) {
  let output = ''
  const url = await new Promise<string>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => {
        output += text
        const address = /Swagger UI: (\S+)\/docs\n/.exec(output)?.[1]
        if (address) resolve(address)
      })
    }
    once(child, 'close').then(
      () => reject(new Error(`The example ended with ${child.exitCode}:\n${output}`)),
      reject,
    )
  })
  return { url, errorLines: () => output.split('\n').filter((line) => /"level":[56]0/.test(line)) }
}
