import { pathToFileURL } from 'node:url'
import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js'
import type { EndpointsOptions } from '../../model/options.js'
import { defaultFolders, entryScript, givenFolders, isFolder } from './folders.js'
import { Found } from './found.js'
import { importEntry, importFile } from './import-file.js'
import { isTypeScript, scan } from './scan.js'

/** The decorated classes, and the places where they were looked for. */
export interface Discovery {
  readonly found: Found
  readonly places: readonly string[]
}

/** Finds the classes that the options name. A file that fails to load becomes a diagnostic. */
export async function discover({ dir, endpoints }: EndpointsOptions): Promise<Discovery> {
  const found = new Found()
  const places: string[] = []
  if (dir !== undefined) {
    places.push(...givenFolders(dir))
    for (const missing of places.filter((folder) => !isFolder(folder))) {
      const fix =
        "Give a URL such as new URL('./features', import.meta.url), which holds wherever the app starts."
      found.diagnostics.push(diagnostic('noEndpoints', `The folder ${missing} does not exist.`, fix))
    }
  } else if (endpoints === undefined) {
    const candidates = defaultFolders()
    const first = candidates.findIndex(isFolder)
    places.push(...(first < 0 ? candidates : candidates.slice(0, first + 1)))
  }
  await importFolders(places.filter(isFolder), found)
  if (endpoints !== undefined) {
    places.push('the "endpoints" option')
    found.addGiven(endpoints)
  }
  return { found, places }
}

async function importFolders(folders: readonly string[], found: Found): Promise<void> {
  const unloadable: { file: string; cause: unknown }[] = []
  const entry = entryScript()
  const files = scan(folders, isTypeScript(process.argv[1] ?? ''))
  // One by one, so that modules are evaluated in the same order at every start.
  for (const file of files) {
    try {
      found.addExports(await (file === entry ? importEntry(file) : importFile(file)), file)
      found.scannedFiles.push(file)
    } catch (cause) {
      if (isTypeScript(file) && lacksLoader(cause)) unloadable.push({ file, cause })
      else found.diagnostics.push(importFailure(file, cause))
    }
  }
  if (unloadable[0]) found.diagnostics.push(missingLoader(unloadable[0].file, unloadable[0].cause))
}

/** Node 20 does not know `.ts`; later versions strip types but cannot parse decorators. */
export function lacksLoader(cause: unknown): boolean {
  const code = (cause as { code?: unknown } | null | undefined)?.code
  if (code === 'ERR_UNKNOWN_FILE_EXTENSION' || code === 'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX') return true
  return cause instanceof SyntaxError && cause.message === 'Invalid or unexpected token'
}

function missingLoader(file: string, cause: unknown): Diagnostic {
  const fix =
    'Start the app with `tsx` or `node --import @oxc-node/core/register`, or scan compiled files. ' +
    "Under vitest, set `test.server.deps.inline: ['fastify-endpoints']`, or import the classes and pass them " +
    'in the "endpoints" option.'
  return diagnostic('importFailed', `Node cannot load the TypeScript in ${file}.`, fix, { cause })
}

/** The mistake of a file that throws on import. */
export function importFailure(file: string, cause: unknown): Diagnostic {
  const reason = cause instanceof Error ? cause.message : String(cause)
  const fix = /before initialization/.test(reason)
    ? 'Two files import each other: move what both need into a third.'
    : 'Mend the file, or move it out of the scanned folder.'
  const problem = `${file} failed on import: ${reason.replace(/\.$/, '')}.`
  return diagnostic('importFailed', problem, fix, { cause, ...placeInStack(file, cause) })
}

/** The line of a file that an error's stack passes through. */
function placeInStack(file: string, cause: unknown): Pick<Diagnostic, 'location'> {
  const stack = (cause instanceof Error && cause.stack) || ''
  const after = stack.split(pathToFileURL(file).href)[1] ?? stack.split(file)[1] ?? ''
  const [, line, column] = /^:(\d+):(\d+)/.exec(after) ?? []
  return line ? { location: { file, line: Number(line), column: Number(column) } } : {}
}
