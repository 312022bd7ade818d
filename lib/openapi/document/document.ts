import { asJson } from '../as-json.js'
import { withModuleAdditions, type ModuleAdditions } from '../hand-written/module-operations.js'
import { renderRoutes, type HandWritten } from '../hand-written/render.js'
import { unusedName } from '../names.js'
import type { OpenApiDocument, Paths } from '../openapi-types.js'
import type { PluginRegistration } from '../plugin-registration.js'
import { underServers } from './base-path.js'
import { contributionOf, withContribution } from './contribution.js'
import { DEFAULT_FIELDS, withFields } from './fields.js'
import { mapOperations } from './map-operations.js'
import { namedDocument, type DocumentSources } from './named-documents.js'
import { withOnePathPerShape } from './path-shapes.js'
import { withSchemes } from './security-schemes.js'

/** Drafts the document of an app that has no @fastify/swagger of its own. A `name` picks one of its `documents`. */
export function ownDocument(
  registrations: readonly PluginRegistration[],
  handWritten: HandWritten,
  name?: string,
): OpenApiDocument {
  const fields = withFields(DEFAULT_FIELDS, registrations)
  const host = renderRoutes(
    withSchemes({ ...fields, servers: fields.servers ?? [{ url: '/' }] }, registrations),
    handWritten,
  )
  const sources = { host, registrations }
  return name === undefined ? build(sources) : namedDocument(name, sources, (some) => asJson(build(some)))
}

function build({ host, registrations }: DocumentSources): OpenApiDocument {
  const contribution = contributionOf(registrations, host)
  const document = withContribution(host, contribution, registrations)
  return finished(
    { ...document, paths: underServers(document.paths!, document.servers) },
    contribution.moduleAdditions,
  )
}

/** Gives module routes their security, and makes paths and ids distinct. It needs every route to be in. */
export function finished(
  { paths = {}, components, ...fields }: OpenApiDocument,
  additions: readonly ModuleAdditions[],
): OpenApiDocument {
  const whole = mapOperations(paths, (operation) => withModuleAdditions(operation, additions))
  return { ...fields, paths: withDistinctIds(withOnePathPerShape(whole)), components }
}

/** A module that is mapped under two prefixes brings each of its ids twice. */
function withDistinctIds(paths: Paths): Paths {
  const taken = new Set<string>()
  return mapOperations(paths, (operation) =>
    operation.operationId
      ? { ...operation, operationId: unusedName(operation.operationId, taken) }
      : operation,
  )
}
