import type { Server } from '../openapi-types.js'
import { basePathOf, isUnder } from './base-path.js'

/** How an app's own @fastify/swagger lists one route. */
export interface Listing {
  readonly path: string
  readonly tags?: readonly string[] | undefined
  readonly operationId?: string | undefined
}

/** What an app's own @fastify/swagger made of one path of an endpoint or of a module's route. */
export interface ListedPath {
  /** The endpoint's definition, or the route's options. */
  readonly owner: object
  /** The path by which the owner looks it up. */
  readonly path: string
  /** The path that it would have written with no option set. */
  readonly plainPath: string
  /** Absent if it hid the route. */
  readonly listing: Listing | undefined
}

/** Tells which routes the app's own @fastify/swagger hides, and what it calls the others. */
export class Listings {
  /** Whether it leaves the servers' base path on its paths, as with `stripBasePath: false`. */
  readonly keepsBasePath: boolean
  /** The base path that it takes off them, or nothing. */
  readonly strippedBasePath: string
  private readonly basePaths: readonly string[]
  private readonly byOwner = new Map<object, ListedPath[]>()
  private readonly hidesTheRest: boolean

  /** With `listed`, a route that it lacks is hidden. Without it, no route is. */
  constructor(listed?: readonly ListedPath[], servers: readonly Server[] = []) {
    const listedPaths = listed ?? []
    this.hidesTheRest = listed !== undefined
    for (const listedPath of listedPaths)
      this.byOwner.set(listedPath.owner, [...this.of(listedPath.owner), listedPath])
    this.basePaths = [...new Set(servers.map(basePathOf))]
    const [base = ''] = this.basePaths.length === 1 ? this.basePaths : []
    const under = listedPaths.filter(({ plainPath }) => base && isUnder(plainPath, base))
    this.keepsBasePath = under.some(({ plainPath, listing }) => listing?.path === plainPath)
    this.strippedBasePath = under.length > 0 && !this.keepsBasePath ? base : ''
  }

  /** How a route is listed, with its base path still on, or `undefined` if it is hidden. */
  find(owner: object, path: string): Listing | undefined {
    const listedPath = this.of(owner).find((each) => each.path === path)
    if (!listedPath) return this.hidesTheRest ? undefined : { path }
    const { plainPath, listing } = listedPath
    if (!listing) return undefined
    const lost =
      plainPath.endsWith(listing.path) && plainPath.slice(0, plainPath.length - listing.path.length)
    // Base paths are left to `underServers`, since @fastify/swagger would also take `/api` off `/apiary`.
    if (lost === '' || (lost && this.basePaths.includes(lost.replace(/\/$/, '')))) return { ...listing, path }
    const base = isUnder(plainPath, this.strippedBasePath) ? this.strippedBasePath : ''
    return { ...listing, path: base + listing.path }
  }

  private of(owner: object): ListedPath[] {
    return this.byOwner.get(owner) ?? []
  }
}
