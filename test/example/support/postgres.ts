import { execFile, execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { chownSync, existsSync, readdirSync, realpathSync } from 'node:fs'
import { createServer, type AddressInfo } from 'node:net'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import type { Test } from 'tap'
import { findProgram } from './programs.js'
import { temporaryFolder } from './server.js'

const DEBIAN = '/usr/lib/postgresql'
const debianFolders = existsSync(DEBIAN) ? readdirSync(DEBIAN).map((major) => join(DEBIAN, major, 'bin')) : []

export const postgres = findProgram(['postgres'], debianFolders)

/** Starts a PostgreSQL server of the test's own, in a temporary folder on a free loopback port. */
export async function startPostgres(t: Test) {
  const folder = temporaryFolder()
  // PostgreSQL refuses to run as root.
  const user = process.getuid?.() === 0 ? { uid: postgresId('-u'), gid: postgresId('-g') } : undefined
  if (user) chownSync(folder, user.uid, user.gid)
  const options = { ...user, cwd: folder, env: { LC_ALL: 'C' } }
  const initdb = join(dirname(realpathSync(postgres!)), 'initdb')
  await promisify(execFile)(initdb, ['-D', folder, '-U', 'test', '-A', 'trust', '-E', 'UTF8', '-N'], options)
  const port = await freePort()

  async function launch() {
    const child = spawn(postgres!, ['-D', folder, '-h', '127.0.0.1', '-p', port, '-k', '', '-F'], options)
    const closed = once(child, 'close')
    let log = ''
    await new Promise<void>((resolve, reject) => {
      child.stderr.on('data', (text) => (log += text).includes('ready to accept') && resolve())
      closed.then(() => reject(new Error(`PostgreSQL ended:\n${log}`)), reject)
    })
    return async () => {
      child.kill('SIGINT')
      await closed
    }
  }

  let stop = await launch()
  t.teardown(() => stop())
  return {
    url: `postgres://test@127.0.0.1:${port}/postgres`,
    stop: () => stop(),
    startAgain: async () => void (stop = await launch()),
  }
}

function postgresId(flag: string) {
  return Number(execFileSync('id', [flag, 'postgres'], { encoding: 'utf8' }))
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address() as AddressInfo
  await once(server.close(), 'close')
  return String(port)
}
