// Importing a large app and reading its types can outlast Fastify's `pluginTimeout`, whose error blames a forgotten
// `done`. Fastify also takes the promise of a plugin, as in `register(import('./plugin.js'))`, and does not time that.
import type { FastifyInstance } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { diagnostic } from '../diagnostics/diagnostic.js'
import { warn } from '../diagnostics/warn.js'

// The clock of a plugin around ours started earlier, and the warning must come before its error.
const WARNING_SHARE = 0.8

/** Has the app wait for `work` with no time limit, and then run `next` as a plugin. */
export function registerAfter<Value>(
  app: FastifyInstance,
  work: Promise<Value>,
  next: (value: Value) => Promise<void>,
): void {
  const { pluginTimeout = 0 } = app.initialConfig
  const timer = pluginTimeout > 0 ? setTimeout(warnOfDelay, pluginTimeout * WARNING_SHARE, app) : undefined
  const plugin = fastifyPlugin(async () => next(await work), { name: 'fastify-endpoints-routes' })
  const loaded = Promise.allSettled([work]).then(() => {
    clearTimeout(timer)
    return { default: plugin }
  })
  void app.register(loaded)
}

function warnOfDelay({ initialConfig, log }: FastifyInstance): void {
  const problem = `Importing the endpoints and reading their types is about to outlast Fastify's pluginTimeout of ${initialConfig.pluginTimeout} ms. The app still starts, unless a plugin of yours awaits this one: that plugin then times out.`
  const fix =
    'Raise pluginTimeout, or run "fastify-endpoints generate" so that no types are read at start-up.'
  warn([diagnostic('slowStart', problem, fix)], log)
}
