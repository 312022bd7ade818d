import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join, relative, sep } from 'node:path'
import t from 'tap'
import { repository } from './support/folders.js'

// A folder may import only from those before it, types included. docs/architecture.md gives the same order.
const ORDER = [
  'model',
  'diagnostics',
  'decorators',
  'schemas',
  'routing',
  'results',
  'reflection',
  'response',
  'services',
  'request',
  'startup',
  'generated',
  'compiler',
  'openapi',
  'plugin',
  'index',
  'system',
  'idempotency',
  'testing',
  'client',
  'mcp',
  'cli',
]

const files = ['lib', 'decorators'].flatMap((root) =>
  readdirSync(join(repository, root), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(root, name)),
)

function folderOf(file: string) {
  const [root, name] = file.split(sep)
  return root === 'lib' ? name!.replace(/\.[jt]s$/, '') : root!
}

/** Comments and templates quote imports too, so only statements at the start of a line and `import()` count. */
function importsOf(file: string) {
  const code = readFileSync(join(repository, file), 'utf8').replace(/= `[^`]*`/g, '')
  const found = code.matchAll(/(?:^(?:import|export|\}) [^'\n]*|import\()'(\.[^']+)'/gm)
  return Array.from(found, ([, path]) => relative('', join(dirname(file), path!)))
}

t.test('every folder has its place in the order of imports', async (t) => {
  t.strictSame(
    files.filter((file) => !ORDER.includes(folderOf(file))),
    [],
  )
})

t.test('imports run one way between folders', async (t) => {
  const imports = files.flatMap((file) => importsOf(file).map((imported) => ({ file, imported })))
  t.ok(imports.length > files.length, 'the imports were found')
  t.strictSame(
    imports.filter(({ file, imported }) => ORDER.indexOf(folderOf(imported)) > ORDER.indexOf(folderOf(file))),
    [],
  )
})
