import Fastify from 'fastify'
import { endpointsPlugin, mapError, Results } from 'fastify-endpoints'
import { z } from 'zod'
import { userOfKey, userOfToken } from './features/auth.js'
import { ShopError } from './features/errors.js'

const app = Fastify({
  logger: { level: 'warn', stream: process.stderr },
  routerOptions: { caseSensitive: false, ignoreTrailingSlash: true },
})
await app.register(endpointsPlugin, {
  dir: new URL('./features', import.meta.url),
  prefix: 'api',
  warningsAsErrors: true,
  auth: {
    authenticate: userOfToken,
    authenticators: { token: userOfToken, key: userOfKey },
    securitySchemes: {
      token: { type: 'http', scheme: 'bearer' },
      key: { type: 'apiKey', in: 'header', name: 'x-api-key' },
    },
  },
  group: {
    unknownMembers: 'refuse',
    envelope: { wrap: (data) => ({ ok: true, data }), schema: (data) => z.object({ ok: z.boolean(), data }) },
  },
  errors: [mapError(ShopError, ({ status, message }) => Results.problem({ status, detail: message }))],
  validationStatus: 422,
  problemSchema: z.object({
    message: z.string(),
    fields: z.record(z.string(), z.object({ message: z.string() })).optional(),
  }),
  formatProblem({ status, title, detail, errors }) {
    const fields = errors && Object.fromEntries(errors.map(({ path, message }) => [path, { message }]))
    return Results.json({ message: fields ? 'Invalid request' : (detail ?? title), fields }, status)
  },
})
console.log(await app.listen({ host: '127.0.0.1', port: 0 }))
