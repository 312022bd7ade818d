import { ownManifest, type Manifest } from '../manifest.js'

// These packages depend on versions that ask for Node 22, and use only what the versions before those have too.
// Older versions of the packages themselves would spare npm's warnings as well, but would miss their fixes.
const OVERRIDES_FOR_NODE_20 = {
  '@fastify/static@10': { 'content-disposition': '^2.0.1' },
  'light-my-request@6': { cookie: '^1.1.1' },
}

/** A name that npm accepts, from a folder's. */
export function projectName(folder: string): string {
  const name = folder
    .toLowerCase()
    .match(/[a-z\d]+/g)
    ?.join('-')
  // A package of our own name would import itself.
  return name === undefined || name === ownManifest.name ? 'api' : name
}

/** A new project's package.json, with the versions that this package is tested with. */
export function projectManifest(name: string, ownSpec: string): Manifest {
  const tested = (...names: string[]): Record<string, string> =>
    Object.fromEntries(names.map((each) => [each, ownManifest.devDependencies[each]!]))
  return {
    name,
    private: true,
    type: 'module',
    scripts: {
      // By itself tsx watches only what was imported, so it would miss a new file and one that holds only types.
      dev: 'tsx watch --include src src/dev.ts',
      client: 'fastify-endpoints client src/options.ts --out src/api.ts',
      // tsc removes nothing, so an endpoint that was deleted would still be served from dist.
      clean: `node -e "fs.rmSync('dist', { recursive: true, force: true })"`,
      build:
        'npm run clean && fastify-endpoints generate --warnings-as-errors --up-to 0.3 && npm run client && tsc',
      start: 'node --enable-source-maps dist/src/server.js',
      test: 'npm run client && tsx test/run.ts',
    },
    dependencies: { ...tested('fastify'), [ownManifest.name]: ownSpec, ...tested('zod') },
    devDependencies: tested('@types/node', 'tsx', 'typescript'),
    ...(process.versions.node.startsWith('20.') && { overrides: OVERRIDES_FOR_NODE_20 }),
  }
}
