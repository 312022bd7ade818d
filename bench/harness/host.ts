// The process that a contender's app runs in. It reports on itself to its parent.
import { executionAsyncResource } from 'node:async_hooks'
import { once } from 'node:events'
import { Server, type AddressInfo } from 'node:net'
import { pathToFileURL } from 'node:url'
import type { FastifyInstance } from 'fastify'

/** Sent once the app listens. */
export interface Started {
  readonly port: number
  /** Since the process began. */
  readonly ms: number
}

/** What the host answers to each question. */
export interface Readings {
  readonly cpu: { readonly seconds: number }
  readonly memory: NodeJS.MemoryUsage
}

const readings: { [Name in keyof Readings]: () => Readings[Name] } = {
  cpu() {
    const { user, system } = process.cpuUsage()
    return { seconds: (user + system) / 1e6 }
  },
  memory() {
    gc!()
    gc!()
    return process.memoryUsage()
  },
}

// What lib/startup/register/keep-ticks-fast.ts does for our apps, done for all: else luck decides a tenth of each rate.
process.nextTick(() => Object.assign(globalThis, { tick: executionAsyncResource() }))

const module = (await import(pathToFileURL(process.argv[2]!).href)) as {
  default(): Promise<FastifyInstance | Server>
}
const app = await module.default()
const address = { host: '127.0.0.1', port: 0 }
await (app instanceof Server ? once(app.listen(address), 'listening') : app.listen(address))
const { port } = (app instanceof Server ? app : app.server).address() as AddressInfo
process.send!({ port, ms: performance.now() } satisfies Started)
process.on('message', (name: keyof Readings) => process.send!(readings[name]()))
process.on('disconnect', () => process.exit())
