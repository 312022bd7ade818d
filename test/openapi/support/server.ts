import Fastify from 'fastify'
import { endpointsPlugin } from 'fastify-endpoints'
import { shop } from './shop.js'

const app = Fastify()
await app.register(endpointsPlugin, shop)
console.log(await app.listen({ host: '127.0.0.1', port: 0 }))
// A process that a signal ends saves no coverage.
process.once('SIGTERM', () => process.exit())
