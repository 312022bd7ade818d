/** Exports with no annotation, whose types `tsc` must spell out through the package's entry points. */
export const inferredTypes = {
  'inferred.ts': `
    import * as e from 'fastify-endpoints'
    import { logEndpoints, MemoryLogStore, systemEndpoints } from 'fastify-endpoints/system'
    import { z } from 'zod'

    export class Gone extends Error {}
    async function* once<Value>(value: Value) { yield value }

    export const options = {
      endpoints: [systemEndpoints(), logEndpoints({ store: new MemoryLogStore(), authorize: true })],
      errors: [e.mapError(Gone, () => e.Results.notFound())],
    } satisfies e.EndpointsOptions
    export const copy = (given: e.EndpointsOptions) => ({ ...given })
    export const Page = e.pageOf(z.string())
    export const rules = (table: e.RouteTable) => table.routes.map((route) => route.authorization)
    export const places = (error: e.MappingError) => error.diagnostics.map((found) => found.location)

    export const decorators = [
      e.Get(), e.Authorize(), e.Produces(200, Page), e.Service(), e.EndpointModule(),
      e.FromQuery('a'), e.FromBody(Page), e.FromServices(Gone), e.CurrentUser(),
    ] as const

    export const results = [
      e.Results.file('text', { name: 'a.txt' }),
      e.Results.stream(once('text'), 'text/plain'),
      e.Results.events(once({ data: 1 })),
      e.Results.paged({ items: [1], page: 1, pageSize: 1, totalCount: 1 }),
      e.Results.validationProblem({ name: 'Taken.' }),
      e.Results.from({ ok: true, value: 1 }),
    ] as const`,
}
