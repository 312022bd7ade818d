// Node spends about half a millisecond on each ES module, so the package ships its code as a few chunks.
import { cpSync, rmSync } from 'node:fs'
import { build } from 'esbuild'
import { importersChunk } from './importers-chunk.js'
import { oneCoreChunk } from './one-core-chunk.js'

const coverage = process.argv.includes('--coverage')
  ? [(await import('./coverage/instrument.js')).instrument]
  : []

rmSync('dist/chunks', { recursive: true, force: true })
await build({
  entryPoints: [
    'lib/index',
    'lib/system/index',
    'lib/generated/index',
    'lib/testing/index',
    'lib/idempotency/index',
    'lib/mcp/index',
    'lib/cli/bin',
    'lib/cli/inspect/inspector',
  ].map((name) => ({ in: `./${name}.ts`, out: name })),
  outdir: 'dist',
  chunkNames: 'chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20.19',
  tsconfig: 'tsconfig.build.json',
  plugins: [oneCoreChunk, importersChunk, ...coverage],
})

// The `client` command copies this source into the file that it writes.
cpSync('lib/client/runtime', 'dist/client-runtime', { recursive: true })
