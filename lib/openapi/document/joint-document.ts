import type { RouteOptions } from 'fastify'
import { asJson } from '../as-json.js'
import type { ModuleAdditions } from '../hand-written/module-operations.js'
import { renderRoutes, type HandWritten } from '../hand-written/render.js'
import type { OpenApiDocument, Paths } from '../openapi-types.js'
import type { PluginRegistration } from '../plugin-registration.js'
import { underServers } from './base-path.js'
import { contributionOf, mergePaths, withContribution } from './contribution.js'
import { finished } from './document.js'
import { withFields } from './fields.js'
import type { Listings } from './listings.js'
import { namedDocument, type DocumentSources } from './named-documents.js'
import { onlyPublished } from './published.js'

/** The document of an app that has registered @fastify/swagger itself, with the registrations added. */
export class JointDocument {
  private readonly host: OpenApiDocument
  private additions: readonly ModuleAdditions[] = []

  /** `unseen` are the module routes that were added before the app's @fastify/swagger. */
  constructor(
    draft: OpenApiDocument,
    private readonly registrations: readonly PluginRegistration[],
    unseen: HandWritten,
    private readonly listings: Listings,
  ) {
    this.host = this.withRoutes({ ...withFields(draft, registrations), openapi: draft.openapi }, unseen)
  }

  /** The document with every route. */
  whole(): OpenApiDocument {
    return this.build({ host: this.host, registrations: this.registrations })
  }

  /** Finishes the routes that @fastify/swagger described after `whole`, as it does if it is read before the app is ready. */
  completed(rendered: OpenApiDocument): OpenApiDocument {
    return finished(rendered, this.additions)
  }

  /** One of the `documents`. It lacks whatever the app's `transformObject` has taken out of `published`. */
  named(name: string, published: OpenApiDocument): OpenApiDocument {
    const { host, registrations, listings } = this
    return namedDocument(name, { host, registrations, basePath: listings.strippedBasePath }, (sources) =>
      onlyPublished(this.build(sources), published),
    )
  }

  private build({ host, registrations }: DocumentSources): OpenApiDocument {
    const contribution = asJson(contributionOf(registrations, host, this.listings))
    const paths = this.underServers(contribution.paths, host)
    const { moduleAdditions } = contribution
    if (host === this.host) this.additions = moduleAdditions
    return finished(withContribution(host, { ...contribution, paths }, registrations), moduleAdditions)
  }

  private withRoutes(document: OpenApiDocument, unseen: HandWritten): OpenApiDocument {
    if (unseen.routes.length === 0) return document
    const { paths = {}, components } = document
    const added = renderRoutes(
      { ...document, paths: {}, components: { ...components, schemas: {} } },
      unseen,
      Object.keys(components?.schemas ?? {}),
    )
    return {
      ...document,
      paths: mergePaths(paths, this.underServers(added.paths!, document)),
      components: { ...components, schemas: { ...added.components?.schemas, ...components?.schemas } },
    }
  }

  private underServers(paths: Paths, { servers }: OpenApiDocument): Paths {
    return this.listings.keepsBasePath ? paths : underServers(paths, servers)
  }
}

/** Hand-written routes as the app's @fastify/swagger would have listed them, had it seen them. */
export function listedRoutes(routes: readonly RouteOptions[], listings: Listings): RouteOptions[] {
  return routes.flatMap((route) => {
    const listing = listings.find(route, route.url)
    if (!listing) return []
    const { path, tags = route.schema?.tags, operationId = route.schema?.operationId } = listing
    const url = path === route.url ? path : path.replaceAll(':', '::').replace(/\{(\w+)\}/g, ':$1')
    return { ...route, url, schema: { ...route.schema, tags, operationId } }
  })
}
