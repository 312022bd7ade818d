import { renderRoutes, type HandWritten } from '../hand-written/render.js'
import type { OpenApiDocument } from '../openapi-types.js'
import type { Source } from '../source.js'
import { contributionOf, withContribution, type Contribution } from './contribution.js'
import { finished } from './document.js'
import { withFields } from './fields.js'

/** Adds the sources to the document of an app that has registered @fastify/swagger itself. */
export class JointDocument {
  private readonly drafts = new WeakSet<OpenApiDocument>()
  private contribution: Contribution | undefined

  constructor(private readonly sources: readonly Source[]) {}

  /** Adds the endpoints while @fastify/swagger is still at work, so that the app's `transformObject` sees them. */
  joinDraft(draft: OpenApiDocument): void {
    if (this.drafts.has(draft)) return
    this.drafts.add(draft)
    Object.assign(draft, this.withEndpoints(draft))
  }

  /** Completes what `render` gives. `unseen` are the module routes that came before the app's @fastify/swagger. */
  complete(render: () => OpenApiDocument, unseen: HandWritten): OpenApiDocument {
    let document = render()
    const hasEndpoints = this.contribution !== undefined
    if (!hasEndpoints) document = this.withEndpoints(document)
    if (unseen.routes.length > 0) document = withRoutes(document, unseen)
    return finished({ ...withFields(document, this.sources), openapi: document.openapi }, this.contribution!)
  }

  private withEndpoints(document: OpenApiDocument): OpenApiDocument {
    const host = { ...withFields(document, this.sources), openapi: document.openapi }
    this.contribution = contributionOf(this.sources, host)
    return withContribution(document, this.contribution, this.sources)
  }
}

function withRoutes(document: OpenApiDocument, handWritten: HandWritten): OpenApiDocument {
  const { paths, components } = renderRoutes(
    { ...document, components: { ...document.components, schemas: {} } },
    handWritten,
  )
  const schemas = { ...components?.schemas, ...document.components?.schemas }
  return { ...document, paths, components: { ...document.components, schemas } }
}
