// Runs the library's tests in a copy of the repository, on other versions: node scripts/test-on.js <versions> [arguments]
// `versions` is `lowest`, `latest`, or a list such as `node@24,zod@4.6.0`. The arguments are those of scripts/test.js.
import { execFileSync, spawnSync } from 'node:child_process'
import { cpSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, delimiter, join } from 'node:path'

// The first with the compiler's API. test/package tries the older ones, which only build an app.
const TYPESCRIPT = '7.1.2'
const NOT_OF_THE_LIBRARY = ['test/example', 'test/docs', 'test/ci']
const NOT_COPIED = new Set(['node_modules', '.git', '.tap', '.coverage', '.data'])

const { engines, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'))
const nodePackage = `node-${process.platform}-${process.arch}`
const presets = {
  lowest: [
    `node@${lowestOf(engines.node)}`,
    `fastify@${lowestOf(peerDependencies.fastify)}`,
    `zod@${lowestOf(peerDependencies.zod)}`,
    `typescript@${TYPESCRIPT}`,
  ],
  latest: ['node', 'typescript', ...Object.keys(peerDependencies)].map((name) => `${name}@latest`),
}
const [wanted = '', ...testArguments] = process.argv.slice(2)
const asked = presets[wanted] ?? wanted.split(',')
if (!asked.every((each) => /.@./.test(each)))
  throw new Error('Name the versions: lowest, latest, or a list such as node@24,zod@4.6.0.')
// The package `node` gets its binary from this one, in an install script.
const packages = asked.map((each) => each.replace(/^node@/, `${nodePackage}@`))

const cwd = realpathSync(mkdtempSync(join(tmpdir(), 'endpoints-versions-')))
try {
  cpSync('.', cwd, { recursive: true, filter: (path) => !NOT_COPIED.has(basename(path)) })
  const freshness = wanted === 'latest' ? '--prefer-online' : '--prefer-offline'
  const quietly = ['--no-save', '--ignore-scripts', freshness, '--no-audit', '--no-fund']
  execFileSync('npm', ['install', ...quietly, ...packages], { cwd, stdio: 'inherit' })
  for (const name of packages.map((each) => each.slice(0, each.lastIndexOf('@')))) {
    const { version } = JSON.parse(readFileSync(join(cwd, 'node_modules', name, 'package.json'), 'utf8'))
    console.log(`${name} ${version}`)
  }

  const bin = join(cwd, 'node_modules', nodePackage, 'bin')
  const env = { ...process.env, PATH: bin + delimiter + process.env.PATH }
  const args = [...NOT_OF_THE_LIBRARY.flatMap((folder) => ['--except', folder]), ...testArguments]
  process.exitCode =
    spawnSync('node', ['scripts/test.js', ...args], { cwd, env, stdio: 'inherit' }).status ?? 1
} finally {
  rmSync(cwd, { recursive: true, force: true })
}

/** The lowest version of a range such as `^5.12.0` or `>=20.19`. */
function lowestOf(range) {
  const [major, minor = 0, patch = 0] = /\d+(?:\.\d+){0,2}/.exec(range)[0].split('.')
  return `${major}.${minor}.${patch}`
}
