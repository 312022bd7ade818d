// An app's own @fastify/swagger keeps its options to itself. To learn what they hide or rename, it is given a stub
// for each route, with a marker before and after it. A marker is a hidden route whose `swaggerTransform` it calls.
import { formatParamUrl, type SwaggerTransform } from '@fastify/swagger'
import type { RouteOptions } from 'fastify'
import type { ListedPath } from '../document/listings.js'
import { operationsOf } from '../document/map-operations.js'
import type { OpenApiDocument } from '../openapi-types.js'
import type { RouteStub } from './route-stubs.js'

/** One run of a @fastify/swagger over its routes. */
export interface Run {
  readonly draft: OpenApiDocument
  readonly listedPaths: ListedPath[]
  /** Notes how the stub before this marker was listed. */
  endStub?: (() => void) | undefined
  hasEnded?: true
}

const runs = new WeakMap<OpenApiDocument, Run>()

/** Makes a marker of a route. */
export function mark(route: RouteOptions, onReached: (run: Run) => void): void {
  const swaggerTransform: SwaggerTransform = (state) => {
    const draft = ('openapiObject' in state ? state.openapiObject : state.swaggerObject) as OpenApiDocument
    const run = runs.get(draft) ?? { draft, listedPaths: [] }
    runs.set(draft, run)
    run.endStub?.()
    onReached(run)
    return { schema: { hide: true }, url: state.url }
  }
  route.config = { ...route.config, swaggerTransform }
}

/** Until the next marker, `blank` is the stub and the draft's paths are set aside. */
export function startStub(run: Run, { owner, path, route }: RouteStub, blank: RouteOptions): void {
  const { draft, listedPaths } = run
  const [paths, before] = [draft.paths, { ...blank }]
  Object.assign(blank, route)
  draft.paths = {}
  run.endStub = () => {
    const [listedAt] = Object.keys(draft.paths!)
    const { tags, operationId } = operationsOf(draft.paths!)[0] ?? {}
    const listing = listedAt === undefined ? undefined : { path: listedAt, tags, operationId }
    listedPaths.push({ owner, path, plainPath: formatParamUrl(route.url), listing })
    Object.assign(blank, before)
    draft.paths = paths
    run.endStub = undefined
  }
}
