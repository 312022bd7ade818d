import type { Server } from 'node:http'
import type { FastifyInstance } from 'fastify'
import { changedDependency } from '../../diagnostics/changed-dependency.js'
import { warn } from '../../diagnostics/warn.js'
import { fastifyPrivate } from '../../model/fastify-private.js'

/** The servers beside `app.server`. Fastify starts one for each further address of `localhost`, and keeps them private. */
export function secondaryServersOf(root: FastifyInstance): Server[] {
  return (fastifyPrivate(root, 'serverBindings') ?? []) as Server[]
}

/** Calls `setUp` with `app.server` now, and with each of the others once it listens. */
export function forEachServer(root: FastifyInstance, setUp: (server: Server) => void): void {
  setUp(root.server)
  root.addHook('onListen', (done) => {
    const servers = secondaryServersOf(root)
    for (const server of servers) setUp(server)
    const what = 'shows the further servers of localhost, so closing does not wait for their requests'
    if (root.addresses().length > servers.length + 1)
      warn(changedDependency(`fastify ${root.version}`, what).diagnostics, root.log)
    done()
  })
}
