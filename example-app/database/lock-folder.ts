import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

/**
 * Claims a folder for this process, since two PGlites on one folder corrupt it. Each process writes its claim
 * before it looks for others, so of two that start together at least one sees the other.
 */
export function lockFolder(folder: string): () => void {
  const claims = join(folder, 'claims')
  const drop = (pid: number) => rmSync(join(claims, String(pid)), { force: true })
  mkdirSync(claims, { recursive: true, mode: 0o700 })
  writeFileSync(join(claims, String(process.pid)), '')

  for (const pid of readdirSync(claims).map(Number)) {
    if (pid === process.pid || Number.isNaN(pid)) continue
    if (isRunning(pid)) {
      drop(process.pid)
      throw new Error(
        `Process ${pid} has the database in ${folder} open. Stop it, or set another DATA_DIR or a DATABASE_URL. ` +
          `If that process is not this app, delete ${claims}.`,
      )
    }
    drop(pid)
  }
  return () => drop(process.pid)
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM'
  }
}
