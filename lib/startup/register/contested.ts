// The router knows nothing of template constraints. Where a miss should fall through to another endpoint, they are
// handed to it as a constraint strategy, so that each stays an ordinary route with its own hooks and options.
import type { IncomingMessage } from 'node:http'
import type { FastifyInstance } from 'fastify'
import { relyOn } from '../../diagnostics/changed-dependency.js'
import { signatureOf, type Segment } from '../../model/route-template.js'
import { matchesPath, splitPath } from '../../routing/match.js'
import type { RouteIndex } from '../../routing/route-index.js'
import type { MappedRoute } from './mapped-route.js'
import { pathOptionsOf } from './path-options.js'

/** The name of the router's constraint. Its value for a request is the request itself. */
export const TEMPLATE_STRATEGY = 'endpointTemplate'
// Each of these accepts every value that the one before it accepts.
const WIDENING = ['int', 'long', 'number']

/** Whether a route has constraints, and a miss could be another endpoint's request. */
export function isContested(route: MappedRoute, index: RouteIndex<MappedRoute>): boolean {
  if (constraintsOf(route).length === 0) return false
  const verb = verbOf(route)
  return index
    .overlapping(route.segments)
    .some((other) => other.endpoint !== route.endpoint && verbOf(other) === verb)
}

/** Contested routes in the order to add them: the router tries the last first. */
export function inRegistrationOrder(routes: readonly MappedRoute[]): MappedRoute[] {
  const width = (route: MappedRoute): number =>
    constraintsOf(route).reduce((sum, text) => sum + Math.max(0, WIDENING.indexOf(text)), 0)
  return routes
    .toSorted((a, b) => constraintsOf(b).length - constraintsOf(a).length || width(a) - width(b))
    .reverse()
}

/** The router constraint that holds a route to its template. `templates` keeps each under its signature. */
export function templateConstraint(
  { segments }: MappedRoute,
  app: FastifyInstance,
  templates: Map<string, readonly Segment[]>,
): Record<string, string> {
  if (!app.hasConstraintStrategy(TEMPLATE_STRATEGY)) addStrategy(app, templates)
  const signature = signatureOf(segments)
  templates.set(signature, segments)
  return { [TEMPLATE_STRATEGY]: signature }
}

function addStrategy(app: FastifyInstance, templates: ReadonlyMap<string, readonly Segment[]>): void {
  const options = pathOptionsOf(app)
  // The router stores a bit mask of handlers under each signature, and asks for those that a request matches.
  const storage = (): object => {
    const masks = new Map<string, number>()
    return {
      set(signature: string, mask: number): void {
        relyOn(`fastify ${app.version}`, 'stores routes as bit masks', () => Number.isInteger(mask))
        masks.set(signature, mask)
      },
      get: (key: string | IncomingMessage): number => {
        if (typeof key === 'string') return masks.get(key) ?? 0
        const path = splitPath(key.url ?? '', options)
        let matches = 0
        for (const [signature, mask] of masks) {
          if (path && matchesPath(templates.get(signature)!, path, options)) matches |= mask
        }
        return matches
      },
    }
  }
  const strategy = {
    name: TEMPLATE_STRATEGY,
    storage,
    deriveConstraint: (request: IncomingMessage) => request,
  }
  app.addConstraintStrategy(strategy as unknown as Parameters<FastifyInstance['addConstraintStrategy']>[0])
}

function constraintsOf({ parameters }: MappedRoute): string[] {
  return parameters.flatMap(({ constraints }) => constraints.map(({ text }) => text))
}

/** GET answers HEAD too. */
function verbOf({ endpoint: { method } }: MappedRoute): string {
  return method === 'HEAD' ? 'GET' : method
}
