import { withModuleShares } from '../hand-written/module-operations.js'
import { renderRoutes, type HandWritten } from '../hand-written/render.js'
import type { OpenApiDocument } from '../openapi-types.js'
import type { Source } from '../source.js'
import { contributionOf, withContribution, type Contribution } from './contribution.js'
import { DEFAULT_FIELDS, withFields } from './fields.js'
import { withOnePathPerShape } from './path-shapes.js'
import { withSchemes } from './security-schemes.js'

/** The document of an app that has none of its own. */
export function ownDocument(sources: readonly Source[], handWritten: HandWritten): OpenApiDocument {
  const fields = withFields(DEFAULT_FIELDS, sources)
  const auths = sources.map(({ options }) => options.auth)
  const base = withSchemes({ ...fields, servers: fields.servers ?? [{ url: '/' }] }, auths)
  const host = renderRoutes(base, handWritten)
  const contribution = contributionOf(sources, host)
  return finished(withContribution(host, contribution, sources), contribution)
}

/** The last step, once every route is in. */
export function finished(
  { paths = {}, components, ...fields }: OpenApiDocument,
  { shares }: Contribution,
): OpenApiDocument {
  return { ...fields, paths: withOnePathPerShape(withModuleShares(paths, shares)), components }
}
