import type { FastifyInstance } from 'fastify'
import type { DocumentHooks } from '../../startup/register/document-hooks.js'
import { scopesAround, scopesWithin } from '../../startup/register/scopes.js'
import { documentNames } from '../document/named-documents.js'
import { markRoute } from '../hand-written/module-operations.js'
import type { PluginRegistration } from '../plugin-registration.js'
import { AppDocument } from './app-document.js'
import { hasAppSwagger } from './decorator.js'
import { addDocsRoutes } from './docs-routes.js'

/** Adds a registration to the app's document, and serves that. Call it before the routes are added. */
export async function publish(
  app: FastifyInstance,
  registration: PluginRegistration,
): Promise<DocumentHooks> {
  const document = AppDocument.of(app)
  const { docs } = registration.options
  const needsUi = !document.prefixes.has(app.prefix) && !app.hasPlugin('@fastify/swagger-ui')
  const firstIndex = document.registrations.flatMap(({ modules }) => modules).length
  document.prefixes.add(app.prefix)
  await document.add(registration, app)

  if (typeof docs === 'string') addDocsRoutes(app, docs, document, () => true)
  else if (docs === undefined && needsUi) addDocsRoutes(app, '/docs', document, unlessAppHasUi(app, document))
  for (const addRoutes of document.docsMounts) documentNames(document.registrations).forEach(addRoutes)

  const isSeenByApp = scopesAround(app).some(hasAppSwagger)
  return {
    noteModuleRoute: (route, module) => {
      markRoute(route, module, firstIndex + registration.modules.indexOf(module))
      if (!isSeenByApp) document.unseenRoutes.push(route)
    },
  }
}

/** The app may have put a guard on its own Swagger UI, in any scope, which a second one would undo. */
function unlessAppHasUi(app: FastifyInstance, document: AppDocument): () => boolean {
  let isWanted = false
  let nested: FastifyInstance | undefined
  app.addHook('onRegister', (instance) => void (nested = instance))
  app.addHook('onReady', async () => {
    const scopes = scopesWithin(scopesAround(app).at(-1)!)
    // Our routes are in a nested scope, so a list without the last such scope is not whole.
    if (scopes.includes(nested!)) isWanted = !scopes.some((scope) => scope.hasPlugin('@fastify/swagger-ui'))
    else {
      const problem = `/docs is not served, since fastify ${app.version} does not show whether the app has its own Swagger UI.`
      document.withhold(problem, 'Set the option "docs" to a path, or to false.')
    }
  })
  return () => isWanted
}
