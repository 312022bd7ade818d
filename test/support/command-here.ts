import { format } from 'node:util'

const BIN = new URL('../../dist/lib/cli/bin.js', import.meta.url)

/** Runs the built command line in this process, where its code is loaded already. Nothing else may run meanwhile. */
export async function runCommandHere(folder: string, args: string[]) {
  const output = { stdout: '', stderr: '' }
  const [original, cwd] = [{ ...console }, process.cwd()]
  const { argv, exitCode } = process
  const listeners = process.stdout.listeners('error')
  console.log = (...values) => void (output.stdout += `${format(...values)}\n`)
  console.error = (...values) => void (output.stderr += `${format(...values)}\n`)
  process.chdir(folder)
  process.argv = [process.execPath, BIN.pathname, ...args]
  try {
    // A module is evaluated once for each URL.
    await import(`${BIN.href}?${crypto.randomUUID()}`)
    return { code: Number(process.exitCode), ...output }
  } finally {
    for (const added of process.stdout.listeners('error').slice(listeners.length))
      process.stdout.off('error', added as () => void)
    Object.assign(process, { argv, exitCode })
    process.chdir(cwd)
    Object.assign(console, original)
  }
}
