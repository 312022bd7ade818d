import type { Manifest } from '../manifest.js'

// What `npm init` puts there, which nobody means to keep.
const PLACEHOLDER_TEST = /^echo "Error: no test specified"/

/** The npm commands that give a package.json which was kept what the new files need. */
export function completingCommands(existing: Manifest, wanted: Manifest): string[] {
  const scripts = Object.entries(existing.scripts ?? {}).filter(([, line]) => !PLACEHOLDER_TEST.test(line))
  const installed = { ...existing.dependencies, ...existing.devDependencies }
  return [
    existing.type === wanted.type ? [] : [`type=${wanted.type}`],
    lacking('scripts', wanted, Object.fromEntries(scripts)),
    lacking('dependencies', wanted, installed),
    lacking('devDependencies', wanted, installed),
  ]
    .filter((settings) => settings.length > 0)
    .map((settings) => `npm pkg set ${settings.map(quoted).join(' ')}`)
}

/** An argument as a shell needs it. */
export function quoted(argument: string): string {
  if (/^[\w./=@:-]+$/.test(argument)) return argument
  // Windows has no single quotes, and elsewhere only they keep `$` and `!` as they are.
  if (process.platform === 'win32') return `"${argument.replaceAll('"', '\\"')}"`
  return /[$`!\\]/.test(argument)
    ? `'${argument.replaceAll("'", "'\\''")}'`
    : `"${argument.replaceAll('"', '\\"')}"`
}

function lacking(
  field: 'scripts' | 'dependencies' | 'devDependencies',
  wanted: Manifest,
  present: object,
): string[] {
  return Object.entries(wanted[field] ?? {})
    .filter(([name]) => !Object.hasOwn(present, name))
    .map(([name, value]) => `${field}.${name}=${value}`)
}
