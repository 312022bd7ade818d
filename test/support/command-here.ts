import { format } from 'node:util'

/** Runs the command line in this process, where its code is loaded already. Nothing else may run meanwhile. */
export async function runCommandHere(folder: string, args: string[]) {
  const { main } = await import('../../lib/cli/main.js')
  const output = { stdout: '', stderr: '' }
  const [original, cwd] = [{ ...console }, process.cwd()]
  console.log = (...values) => void (output.stdout += `${format(...values)}\n`)
  console.error = (...values) => void (output.stderr += `${format(...values)}\n`)
  process.chdir(folder)
  try {
    return { code: await main(args), ...output }
  } finally {
    process.chdir(cwd)
    Object.assign(console, original)
  }
}
