import jwt from '@fastify/jwt'
import Fastify, { type FastifyRequest } from 'fastify'
import { endpointsPlugin, resolveService } from 'fastify-endpoints'
import { config } from './config.js'
import { SigningKey } from './features/accounts/signing-key.js'
import { logger } from './logging.js'
import options from './options.js'

export async function buildApp() {
  const app = Fastify({
    loggerInstance: logger,
    trustProxy: config.TRUST_PROXY,
    // Start-up includes the migrations, which may outlast Fastify's ten seconds.
    pluginTimeout: 120_000,
  })
  await app.register(jwt, {
    secret: async (request: FastifyRequest) => (await resolveService(request, SigningKey)).secret,
    verify: { algorithms: ['HS256'] },
  })
  await app.register(endpointsPlugin, options)
  return app
}
