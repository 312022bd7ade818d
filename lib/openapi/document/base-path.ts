import type { Server } from '../openapi-types.js'

/** Where a path is documented, given that clients put a server's URL before it. */
export type Locate = (path: string) => { path: string; servers?: readonly Server[] }

/**
 * If the routes themselves begin with a server's base path, it is taken off them, as @fastify/swagger does for
 * hand-written ones. If none does, it is a proxy's, and they stay as they are.
 */
export function locatorFor(servers: readonly Server[], paths: readonly string[]): Locate {
  const base = servers.map(basePathOf).find((prefix) => prefix && paths.some((path) => isUnder(prefix, path)))
  if (!base) return (path) => ({ path })
  const origins = servers.map((server) => ({ ...server, url: originOf(server.url) || '/' }))
  return (path) =>
    isUnder(base, path) ? { path: path.slice(base.length) || '/' } : { path, servers: origins }
}

function isUnder(base: string, path: string): boolean {
  return `${path}/`.startsWith(`${base}/`)
}

function originOf(url: string): string {
  return /^(?:[^/]*\/\/)?[^/]*/.exec(url)![0]
}

function basePathOf({ url, variables }: Server): string {
  const resolved = url.replace(/\{([^{}]+)\}/g, (whole, name: string) => variables?.[name]?.default ?? whole)
  return resolved.slice(originOf(resolved).length).replace(/\/+$/, '')
}
