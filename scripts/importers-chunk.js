// At every start tsx rewrites each file that has an `import()`, and maps all of its words. For a large chunk that takes
// longer than the rest of loading it. So the modules with an `import()` get a small chunk of their own.
import { rmSync } from 'node:fs'
import { resolve } from 'node:path'

const IMPORTERS = [
  'lib/compiler/read-types.ts',
  'lib/openapi/serve/load-publish.ts',
  'lib/request/body/load-format.ts',
  'lib/startup/discover/import-file.ts',
]
const NAME = 'importers'

/** The esbuild plugin that makes that chunk, by adding an entry point that uses only those modules. */
export const importersChunk = {
  name: 'importers-chunk',
  setup(build) {
    const { entryPoints, outdir } = build.initialOptions
    entryPoints.push({ in: NAME, out: NAME })
    build.onResolve({ filter: new RegExp(`^${NAME}$`) }, () => ({ path: NAME, namespace: NAME }))
    build.onLoad({ filter: /./, namespace: NAME }, () => ({
      contents: IMPORTERS.map((file) => `export * from ${JSON.stringify(resolve(file))}`).join('\n'),
      resolveDir: resolve(),
    }))
    build.onEnd(() => rmSync(resolve(outdir, `${NAME}.js`), { force: true }))
  },
}
