import { spawn, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import type { Readings, Started } from './host.js'

const HOST = join(import.meta.dirname, '../dist/harness/host.js')

/** A contender's app, in a fresh process on loopback. */
export class Server {
  private constructor(
    private readonly child: ChildProcess,
    readonly url: string,
    readonly startMs: number,
  ) {}

  /** Starts the app that a module default-exports; on one core only, if `core` is given. */
  static async start(app: string, options: { core?: number; env?: NodeJS.ProcessEnv } = {}): Promise<Server> {
    const pinning = options.core === undefined ? [] : ['taskset', '-c', String(options.core)]
    const [command, ...args] = [...pinning, process.execPath, '--expose-gc', HOST, app]
    const child = spawn(command, args, {
      stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
      env: { ...process.env, NODE_OPTIONS: '', NODE_ENV: 'production', ...options.env },
    })
    const { port, ms } = await nextMessage<Started>(child)
    return new Server(child, `http://127.0.0.1:${port}`, ms)
  }

  read<Name extends keyof Readings>(name: Name): Promise<Readings[Name]> {
    this.child.send(name)
    return nextMessage(this.child)
  }

  async stop(): Promise<void> {
    if (this.child.kill()) await once(this.child, 'exit')
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.stop()
  }
}

function nextMessage<Message>(child: ChildProcess): Promise<Message> {
  return new Promise((resolve, reject) => {
    const fail = (code: unknown): void =>
      reject(new Error(`${child.spawnargs.at(-1)} ended: ${String(code)}`))
    child.once('exit', fail).once('error', fail)
    child.once('message', (message) => {
      child.off('exit', fail).off('error', fail)
      resolve(message as Message)
    })
  })
}
