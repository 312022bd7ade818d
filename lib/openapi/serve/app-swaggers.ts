import type { FastifyInstance } from 'fastify'
import { pluginsOn } from '../../startup/register/scopes.js'
import type { Render } from '../hand-written/render.js'
import type { OpenApiDocument } from '../openapi-types.js'
import { hasAppSwagger } from './decorator.js'
import { offerRoutes } from './offer-routes.js'
import type { RouteStub } from './route-stubs.js'
import { mark, startStub, type Run } from './stub-runs.js'

const ASKING = "the hidden HEAD routes that ask the app's @fastify/swagger what it hides"
const FIX = 'Have onRoute hooks leave such routes alone, upgrade fastify-endpoints, or set "openapi: false".'

/** The app's own @fastify/swagger instances. They are asked how they would list routes, and answer when they write. */
export class AppSwaggers {
  /** The scopes where our stand-in goes by their name. */
  readonly standIns = new Set<FastifyInstance>()
  /** What any of them has left out. It is absent until one answers, which a static one never does. */
  hidden: Set<object> | undefined
  /** Whether it is unknown what they hide. */
  isInDoubt = false
  private readonly given = new Map<FastifyInstance, { count: number; owners: Set<object>; last?: object }>()

  /** `onDraft` runs after the last stub and before `transformObject`, and may change the draft. */
  constructor(
    private readonly onDraft: (run: Run) => void,
    private readonly withhold: (problem: string, fix: string) => void,
  ) {}

  /** How many of them were registered on a scope. */
  countOn(scope: FastifyInstance): number {
    const named = pluginsOn(scope).filter((name) => name === '@fastify/swagger').length
    return Math.max(named - Number(this.standIns.has(scope)), Number(hasAppSwagger(scope)))
  }

  /** Gives the stubs to those on a scope, unless all of them have them. */
  ask(scope: FastifyInstance, stubs: readonly RouteStub[]): void {
    const count = this.countOn(scope)
    if (this.given.get(scope)?.count !== count) this.given.set(scope, { count, owners: new Set() })
    const given = this.given.get(scope)!
    const fresh = stubs.filter(({ owner }) => !given.owners.has(owner))
    const places = [...fresh.flatMap(({ route }) => [route, route]), stubs.at(-1)?.route ?? { url: '/' }]
    try {
      const routes = offerRoutes(scope, places)
      for (const [index, stub] of fresh.entries()) {
        given.owners.add(stub.owner)
        mark(routes[index * 2]!, (run) => startStub(run, stub, routes[index * 2 + 1]!))
      }
      const last = (given.last = routes.at(-1)!)
      mark(last, (run) => last === this.given.get(scope)!.last && this.end(run))
    } catch (error) {
      this.doubt(`${ASKING} were refused by a hook or by fastify ${scope.version} (${String(error)})`)
    }
  }

  /** The document that one of their decorators gives. */
  read(render: Render, scope?: FastifyInstance): OpenApiDocument {
    const document = render.call(scope) as OpenApiDocument
    // Only the decorator of its static mode, which reads no routes, has a name.
    if (render.name === '' && !this.hidden) this.doubt(`${ASKING} did not reach it`)
    return document
  }

  /** From now on every endpoint counts as hidden. */
  doubt(reason: string, fix = FIX): void {
    if (this.isInDoubt) return
    this.isInDoubt = true
    this.withhold(`Endpoints are left out of the document, since ${reason}.`, fix)
  }

  private end(run: Run): void {
    if (run.hasEnded) return
    run.hasEnded = true
    this.hidden ??= new Set()
    for (const { owner, listing } of run.listedPaths) if (!listing) this.hidden.add(owner)
    this.onDraft(run)
  }
}
