// Counters go into the source before it is bundled, so they hold in child processes and under any loader.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join, relative, resolve } from 'node:path'
import { createInstrumenter } from 'istanbul-lib-instrument'
import { COUNTS, FOLDER, PLACES, SOURCES } from './files.js'

// istanbul puts the place of each counter into the code, which would triple what every process loads.
const EMBEDDED = /var coverageData=\{path:.*?,hash:"\w+"\};/s

const SAVE_ON_EXIT = `globalThis.__coverage__ ??= (process.on('exit', () => process.getBuiltinModule('node:fs').writeFileSync(
  ${JSON.stringify(resolve(COUNTS))} + '/' + process.pid + '-' + process.hrtime.bigint() + '.json', JSON.stringify(globalThis.__coverage__))), {});`

/** The esbuild plugin that makes the package count what runs. It drops the counts of earlier runs. */
export const instrument = {
  name: 'coverage',
  setup(build) {
    const instrumenter = createInstrumenter({
      esModules: true,
      parserPlugins: ['typescript', 'decorators-legacy'],
      coverageGlobalScope: 'globalThis',
      coverageGlobalScopeFunc: false,
    })
    const places = {}
    rmSync(FOLDER, { recursive: true, force: true })
    mkdirSync(COUNTS, { recursive: true })
    build.initialOptions.banner = { js: SAVE_ON_EXIT }
    build.onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const name = relative('', path)
      // The client's runtime runs as a copy in each generated client, where nothing counts.
      if (name.startsWith(join('lib/client/runtime/'))) return undefined
      const code = instrumenter.instrumentSync(readFileSync(path, 'utf8'), name)
      const { s, f, b } = (places[name] = instrumenter.lastFileCoverage())
      const contents = code.replace(
        EMBEDDED,
        `var coverageData=${JSON.stringify({ s, f, b })};coverageData.hash=hash;`,
      )
      mkdirSync(dirname(join(SOURCES, name)), { recursive: true })
      writeFileSync(join(SOURCES, name), SAVE_ON_EXIT + contents)
      return { contents, loader: 'ts' }
    })
    build.onEnd(() => writeFileSync(PLACES, JSON.stringify(places)))
  },
}
