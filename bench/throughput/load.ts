import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { promisify } from 'node:util'
import type { Server } from '../harness/server.js'
import type { Call } from './workloads.js'

export const SERVER_CORE = 0
const LOAD_CORE = 1
const CONNECTIONS = 32
const SCRIPT = join(import.meta.dirname, 'load.lua')

/** Loads a server with `wrk`, and gives its requests per second of its own CPU time. */
export async function load(server: Server, call: Call, seconds: number): Promise<number> {
  const { path, method = 'GET', headers = {}, body } = call
  const wrk = ['wrk', '-t1', `-c${CONNECTIONS}`, `-d${seconds}s`, '-s', SCRIPT]
  for (const [name, value] of Object.entries(headers)) wrk.push('-H', `${name}: ${value}`)
  wrk.push(server.url + path, '--', method, ...(body === undefined ? [] : [body]))

  const before = await server.read('cpu')
  const { stdout } = await promisify(execFile)('taskset', ['-c', String(LOAD_CORE), ...wrk])
  const after = await server.read('cpu')
  const { requests, failures } = JSON.parse(stdout.split('\n').at(-1)!) as {
    requests: number
    failures: number
  }
  if (failures > 0) throw new Error(`${failures} of ${requests} requests to ${path} failed`)
  return requests / (after.seconds - before.seconds)
}
