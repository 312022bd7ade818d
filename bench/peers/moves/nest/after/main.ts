import { CronJob } from 'cron'
import Fastify from 'fastify'
import { endpointsPlugin, resolveService, Results, ServiceScopes } from 'fastify-endpoints'
import { z } from 'zod'
import { authenticate } from './features/auth.js'
import { NoteStore } from './features/services.js'

const app = Fastify({
  logger: { level: 'warn', stream: process.stderr },
  routerOptions: { caseSensitive: false, ignoreTrailingSlash: true },
})
await app.register(endpointsPlugin, {
  dir: new URL('./features', import.meta.url),
  warningsAsErrors: true,
  auth: { authenticate, requireByDefault: true },
  group: {
    unknownMembers: 'refuse',
    envelope: { wrap: (data) => ({ ok: true, data }), schema: (data) => z.object({ ok: z.boolean(), data }) },
  },
  formatProblem({ status, title, detail, errors }) {
    const message = errors?.map((failure) => `${failure.path}: ${failure.message}`) ?? detail ?? title
    return Results.json({ statusCode: status, error: title, message }, status)
  },
})

const store = await resolveService(app, NoteStore)
store.add('north', 'seed', { title: 'Welcome', priority: 1 })

const scopes = await resolveService(app, ServiceScopes)
const sweeping = CronJob.from({
  cronTime: '* * * * * *',
  onTick: () => scopes.run(async (get) => (await get(NoteStore)).sweep()),
  errorHandler: (error) => app.log.error(error),
  start: true,
})
app.addHook('preClose', async () => sweeping.stop())

console.log(await app.listen({ host: '127.0.0.1', port: 0 }))
