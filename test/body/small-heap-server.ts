import Fastify from 'fastify'
import { endpointsPlugin } from 'fastify-endpoints'
import { Echo } from './echo.js'

const app = Fastify()
await app.register(endpointsPlugin, { endpoints: [Echo], openapi: false })
process.send!(await app.listen({ host: '127.0.0.1', port: 0 }))
process.on('disconnect', () => process.exit())
