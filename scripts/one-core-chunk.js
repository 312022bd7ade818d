// esbuild makes a chunk for each set of entry points that share code, and every `import()` counts as an entry point.
// That would cut what all apps load into some forty files. If every entry point imports all of it, it stays in one.
import { relative, resolve } from 'node:path'

const CORE = resolve('lib/index.ts')
// These must work where the peer dependencies are not installed.
const WITHOUT_CORE = /(?:bin|init-command)\.ts$/
// These leave the app to another process, so they import each other in place of the core.
const INSPECTING = ['routes', 'openapi', 'client'].map((name) => resolve(`lib/cli/${name}-command.ts`))

/** The esbuild plugin that keeps the code of the main entry point in as few chunks as it can. */
export const oneCoreChunk = {
  name: 'one-core-chunk',
  setup(build) {
    build.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) => {
      const file = resolve(resolveDir, path).replace(/\.js$/, '.ts')
      const isEntry = kind === 'entry-point' || kind === 'dynamic-import'
      if (!isEntry || file === CORE || WITHOUT_CORE.test(file)) return undefined
      return { path: relative('', file), namespace: 'with-core' }
    })
    build.onLoad({ filter: /./, namespace: 'with-core' }, ({ path }) => {
      const file = resolve(path)
      const companions = INSPECTING.includes(file) ? INSPECTING : [CORE]
      const imports = companions.map((each) => `import ${JSON.stringify(each)}\n`).join('')
      return { contents: `${imports}export * from ${JSON.stringify(file)}`, resolveDir: resolve() }
    })
  },
}
