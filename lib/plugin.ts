/// <reference types="@fastify/swagger" preserve="true" />
import type { FastifyBaseLogger, FastifyInstance, FastifyPluginAsync } from 'fastify'
import fastifyPlugin from 'fastify-plugin'
import { readTypes } from './compiler/read-types.js'
import { counted } from './diagnostics/counted.js'
import { warn } from './diagnostics/warn.js'
import type { EndpointsOptions } from './model/options.js'
import { loadPublish } from './openapi/serve/load-publish.js'
import { analyze } from './startup/analyze.js'
import { checkVersions } from './startup/check/check-versions.js'
import type { Analysis } from './startup/describe-and-check.js'
import { groupPrefixes } from './startup/describe/groups.js'
import { registerAfter } from './startup/outside-timeout.js'
import { AppState } from './startup/register/app-state.js'
import type { DocumentHooks } from './startup/register/document-hooks.js'
import { register } from './startup/register/register.js'

async function mapEndpoints(app: FastifyInstance, options: EndpointsOptions): Promise<void> {
  // First, since an old version may be the cause of what fails below.
  warn(checkVersions({ node: process.versions.node, fastify: app.version }), app.log)
  const state = AppState.of(app)
  const mapped = state.mappedUnder([app.prefix, options.prefix, ...groupPrefixes(options.group)].join('/'))
  const { endpoints, routeTable } = state
  const analyzing = analyze(options, readTypes, { prefix: app.prefix, endpoints, mapped, routeTable })
  registerAfter(app, analyzing, async (analysis) => {
    for (const { type } of [...analysis.endpoints, ...analysis.modules]) mapped.add(type)
    const documentHooks = await document(app, analysis, options)
    await register(app, analysis, options, { state, documentHooks })
    report(analysis, app.log)
  })
}

async function document(
  app: FastifyInstance,
  { endpoints, modules }: Analysis,
  options: EndpointsOptions,
): Promise<DocumentHooks | undefined> {
  if (options.openapi === false) return undefined
  const publish = await loadPublish()
  return publish(app, { options, endpoints, modules })
}

function report({ endpoints, modules, diagnostics }: Analysis, log: FastifyBaseLogger): void {
  warn(diagnostics, log)
  for (const { method, route, label } of endpoints) log.debug('%s %s -> %s', method, route.text, label)
  log.info(
    `Mapped ${counted(endpoints.length, 'endpoint')}${modules.length > 0 ? ` and ${counted(modules.length, 'module')}` : ''}`,
  )
}

/**
 * Finds the endpoint classes, checks them, and serves them with their OpenAPI document.
 *
 * @example await app.register(endpointsPlugin) // scans features/, serves Swagger UI at /docs
 */
export const endpointsPlugin: FastifyPluginAsync<EndpointsOptions> = fastifyPlugin(mapEndpoints, {
  name: 'fastify-endpoints',
  fastify: '5.x || 6.x',
})
