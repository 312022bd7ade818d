import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js'

/** The versions of Node that package.json allows. */
export const SUPPORTED_NODE = 'Node 20.19, or 22.12 or later'

/** Node 21, and 22 before 22.12, cannot require an ES module, which Fastify's `inject` and so Swagger UI need. */
export function isSupportedNode(version: string): boolean {
  return isAtLeast(version, 22, 12) || (isAtLeast(version, 20, 19) && !isAtLeast(version, 21, 0))
}

/** Warns of a Node or a Fastify that package.json does not allow, which a package manager may have let pass. */
export function checkVersions({ node, fastify }: { node: string; fastify: string }): Diagnostic[] {
  const unsupported = (needed: string, found: string): Diagnostic =>
    diagnostic(
      'unsupportedVersion',
      `fastify-endpoints needs ${needed}, but this is ${found}.`,
      'Upgrade it.',
    )
  return [
    ...(isSupportedNode(node) ? [] : [unsupported(SUPPORTED_NODE, node)]),
    ...(isAtLeast(fastify, 5, 12) ? [] : [unsupported('Fastify 5.12 or later', fastify)]),
  ]
}

/** Whether a version such as `20.19.0` is `major.minor` or later. */
function isAtLeast(version: string, major: number, minor: number): boolean {
  const [foundMajor, foundMinor] = version.split('.').map(Number) as [number, number]
  return foundMajor > major || (foundMajor === major && foundMinor >= minor)
}
