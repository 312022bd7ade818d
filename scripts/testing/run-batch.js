import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { outcomeOf } from './outcome.js'

const HOST = join(import.meta.dirname, 'host.js')
// tap ends a test that hangs and says which it was. This is for a process that it cannot end.
const GRACE_SECONDS = 10
// Optimizing PGlite's WebAssembly takes longer than a test uses it for, and a large young heap is collected less often.
// Threads that help to collect would only take time from the other processes.
const FLAGS = [
  '--single-threaded-gc',
  '--liftoff-only',
  '--min-semi-space-size=32',
  '--max-semi-space-size=32',
]
// The host calls `module.register`, since Node 20 has nothing newer. Node 26's warning would land in a test's stderr.
const QUIET = '--disable-warning=DEP0205'
// TypeScript's process is written in Go. It ends so soon that it need not collect garbage.
const ENVIRONMENT = { GOGC: 'off', GOMEMLIMIT: '1GiB', TAP_TIMEOUT: '0', TAP_REPORTER: 'tap' }

/** Runs some test files in one process, and reports each as it ends. After a failure the rest get a new process. */
export async function runBatch(files, options, report) {
  const waiting = [...files]
  while (waiting.length > 0) await runUntilFailure(waiting, options, report)
}

/** Takes from `waiting` the files that it has run. */
async function runUntilFailure(waiting, { timeoutSeconds, flags }, report) {
  const child = spawn(
    process.execPath,
    [...FLAGS, ...flags, QUIET, HOST, String(timeoutSeconds), ...waiting],
    {
      env: { ...process.env, ...ENVIRONMENT },
      stdio: ['ignore', 'pipe', 'pipe'],
    },
  )
  const killAfter = (seconds) => setTimeout(() => child.kill('SIGKILL'), seconds * 1000)
  let timer = killAfter(timeoutSeconds + GRACE_SECONDS)
  let [tap, stderr, start] = ['', '', performance.now()]
  // The file after which the process must end. It is reported only then, since it may fail as late as that.
  let last
  let isLateError = false
  const finish = (file, fault) => {
    report(file, { ...outcomeOf(tap, stderr, fault), seconds: (performance.now() - start) / 1000 })
    ;[tap, stderr, start] = ['', '', performance.now()]
  }

  child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text))
  createInterface({ input: child.stdout }).on('line', (line) => {
    // The files are the root's subtests, which tap indents. An error that comes after its test has ended is the root's.
    const isResult = /^(?:not )?ok \d+ - (.*?)(?: # .*)?$/.exec(line)?.[1] === (waiting[0] ?? '')
    isLateError = line.startsWith('not ok ') ? !isResult : isLateError && line.startsWith(' ')
    if (isLateError) tap += `${line}\n`
    else if (!last && line.startsWith('    ')) tap += `${line.slice(4)}\n`
    if (!isResult) return
    clearTimeout(timer)
    if (line.startsWith('ok ') && waiting.length > 1) finish(waiting.shift())
    else last = waiting.shift()
    timer = killAfter(last ? GRACE_SECONDS : timeoutSeconds + GRACE_SECONDS)
  })
  const closed = once(child, 'close')
  // A process that a test left behind may hold the pipes open.
  child.once('exit', () => setTimeout(() => child.stdio.forEach((pipe) => pipe?.destroy()), 2000).unref())
  const [code, signal] = await closed
  clearTimeout(timer)
  finish(last ?? waiting.shift(), faultOf(signal ?? code, last !== undefined))
}

function faultOf(ending, hasEnded) {
  if (hasEnded && ending === 'SIGKILL') return 'left something running, or a file before it in its folder did'
  return hasEnded && ending === 0 ? undefined : `ended with ${ending}`
}
