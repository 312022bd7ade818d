import {
  Authorize,
  FromBody,
  FromServices,
  mapError,
  Post,
  resolveService,
  Results,
  UseFilters,
  type EndpointsOptions,
} from 'fastify-endpoints'
import type { Test } from 'tap'
import { z } from 'zod'
import { listen, type LogLine } from '../support/app.js'
import { httpRequest, rawClient } from '../support/sockets.js'

/** Each place where a request runs the app's own code, and how the request must end to get there. */
export const stages = {
  authenticate: 'value',
  policy: 'value',
  refinement: 'value',
  factory: 'value',
  'filter, before': 'value',
  handler: 'value',
  'filter, after': 'value',
  mapper: 'error',
  formatProblem: 'error',
  onSend: 'value',
  download: 'download',
  events: 'events',
  disposer: 'value',
} as const

export type Stage = keyof typeof stages

class OutOfStock extends Error {}

/** Serves one endpoint that passes every stage, and runs `act` the first time that it reaches `chosen`. */
export async function serveStages(t: Test, chosen: Stage, act: () => unknown) {
  let hasActed = false
  const reach = async (stage: Stage) => {
    if (stage !== chosen || hasActed) return
    hasActed = true
    await act()
  }
  const made: { disposals: number }[] = []
  const make = () => made[made.push({ disposals: 0 }) - 1]!
  const dispose = (service: { disposals: number }) => (service.disposals++, reach('disposer'))
  async function* twice<Item>(item: Item, between: Stage) {
    yield item
    await reach(between)
    yield item
  }

  const Ending = z.string().refine(async () => (await reach('refinement'), true))
  @Post('/')
  @Authorize('Any')
  @UseFilters(async (_context, next) => {
    await reach('filter, before')
    const result = await next()
    await reach('filter, after')
    return result
  })
  class Staged {
    async handle(@FromBody(Ending) ending: string, @FromServices('late') _late: unknown) {
      await reach('handler')
      if (ending === 'error') throw new OutOfStock()
      if (ending === 'events') return Results.events(twice({ data: 'piece' }, 'events'))
      return ending === 'download' ? Results.stream(twice('piece', 'download')) : { done: true }
    }
  }
  const options: EndpointsOptions = {
    endpoints: [Staged],
    services: [
      { provide: 'early', lifetime: 'scoped', useFactory: make, dispose },
      { provide: 'late', lifetime: 'scoped', useFactory: () => reach('factory').then(make), dispose },
    ],
    auth: {
      authenticate: async (request) => (
        await resolveService(request, 'early'),
        await reach('authenticate'),
        {}
      ),
      policies: { Any: async () => (await reach('policy'), true) },
    },
    errors: [mapError(OutOfStock, async () => (await reach('mapper'), Results.conflict()))],
    formatProblem: async (problem) => (await reach('formatProblem'), Results.problem(problem)),
  }
  const logs: LogLine[] = []
  const { app, port } = await listen(t, options, {
    logs,
    before: (app) => void app.addHook('onSend', () => reach('onSend')),
  })
  return {
    app,
    logs,
    made,
    send: () => rawClient(port, httpRequest('POST /', `"${stages[chosen]}"`, { connection: 'close' })),
  }
}
