import { existsSync, realpathSync } from 'node:fs'
import { join, relative, resolve } from 'node:path'
import { generate, type GenerateRequest } from '../compiler/generate.js'
import { readGenerated, writeGenerated } from '../compiler/generated-file.js'
import { watchSources } from '../compiler/watch.js'
import { counted } from '../diagnostics/counted.js'
import { formatDiagnostic, type Diagnostic } from '../diagnostics/diagnostic.js'
import { isCode, isVersion } from '../diagnostics/warnings-as-errors.js'
import type { WarningsAsErrorsOptions } from '../model/options.js'
import { isFolder } from '../startup/discover/folders.js'
import { readArguments, requireTypeScriptOut, UsageError, type Command } from './command.js'

// What has no place in a file is listed first.
const NOWHERE = { file: '', line: 0, column: 0 }

/** `fastify-endpoints generate`. */
export const generateCommand: Command = {
  usage: `fastify-endpoints generate [dir] [options]

Reads the types of the handlers under dir (src/features, else features) and
writes them to a file, so that the built app needs no TypeScript.

  --out <file>          where to write; <dir>/endpoints.generated.ts by default
  --project <path>      the tsconfig.json to use; by default the nearest above dir
  --check               write nothing, and fail if the file is out of date
  --watch               generate again whenever a source file changes
  --warnings-as-errors  write nothing, and fail if there is a warning
  --up-to <version>     with that, spare the warnings of versions after this one
  --except <codes>      with that, spare these warnings, such as ME028,ME043`,

  async run(args) {
    const { path, flags } = readArguments(args, {
      out: { type: 'string' },
      project: { type: 'string' },
      check: { type: 'boolean' },
      watch: { type: 'boolean' },
      'warnings-as-errors': { type: 'boolean' },
      'up-to': { type: 'string' },
      except: { type: 'string', multiple: true },
    })
    const { out, project, check = false, watch = false } = flags
    if (check && watch) throw new UsageError('Give --check or --watch, not both.')
    const warningsAsErrors = warningsAsErrorsOf(flags['warnings-as-errors'], flags['up-to'], flags.except)
    const request = { ...requestOf(path, out, project), warningsAsErrors }
    if (!watch) return (await run(request, check)).code
    await watchSources(request, async () => (await run(request, false)).files)
    return 0
  },
}

function requestOf(
  path: string | undefined,
  out: string | undefined,
  project: string | undefined,
): GenerateRequest {
  const dir = path ?? ['src/features', 'features'].find(isFolder)
  if (dir === undefined)
    throw new UsageError('Neither src/features nor features exists here: name the folder.')
  if (!isFolder(dir)) throw new UsageError(`The folder ${dir} does not exist.`)
  if (out !== undefined) requireTypeScriptOut(out)
  if (project !== undefined && !existsSync(isFolder(project) ? join(project, 'tsconfig.json') : project)) {
    throw new UsageError(`There is no tsconfig at ${project}.`)
  }
  const folder = realpathSync(dir)
  return {
    folder,
    out: out ? resolve(out) : join(folder, 'endpoints.generated.ts'),
    project: project && resolve(project),
  }
}

function warningsAsErrorsOf(
  isOn: boolean | undefined,
  upTo: string | undefined,
  lists: readonly string[] = [],
): WarningsAsErrorsOptions | undefined {
  if (!isOn && (upTo !== undefined || lists.length > 0))
    throw new UsageError('--up-to and --except go with --warnings-as-errors.')
  if (upTo !== undefined && !isVersion(upTo))
    throw new UsageError(`--up-to takes a version such as 0.3, not '${upTo}'.`)
  const except = lists.flatMap((list) => list.split(',')).map((code) => code.trim())
  const unknown = except.find((code) => !isCode(code))
  if (unknown !== undefined) throw new UsageError(`--except takes codes such as ME043, not '${unknown}'.`)
  return isOn ? { except, ...(upTo && { upTo }) } : undefined
}

async function run(
  request: GenerateRequest,
  check: boolean,
): Promise<{ code: number; files: readonly string[] }> {
  const name = relative('', request.out)
  let files: readonly string[] = []
  try {
    const generated = await generate(request)
    const { text, diagnostics, endpointCount } = generated
    files = generated.files
    for (const found of diagnostics.toSorted(byPlace)) console.error(formatDiagnostic(withShortPath(found)))
    if (text === undefined) {
      const errors = diagnostics.filter(({ severity }) => severity === 'error')
      throw new Error(`${counted(errors.length, 'mistake')}; ${name} was not written.`)
    }
    const isCurrent = readGenerated(request.out) === text
    if (check && !isCurrent) throw new Error(`${name} is out of date. Run \`fastify-endpoints generate\`.`)
    if (!isCurrent) writeGenerated(request.out, text)
    console.log(
      `${isCurrent ? `${name} is up to date` : `Wrote ${name}`}: ${counted(endpointCount, 'endpoint')}.`,
    )
    return { code: 0, files }
  } catch (error) {
    console.error((error as Error).message)
    return { code: 1, files }
  }
}

function byPlace({ location: a = NOWHERE }: Diagnostic, { location: b = NOWHERE }: Diagnostic): number {
  return a.file === b.file ? a.line - b.line || a.column - b.column : a.file < b.file ? -1 : 1
}

function withShortPath(found: Diagnostic): Diagnostic {
  return found.location
    ? { ...found, location: { ...found.location, file: relative('', found.location.file) } }
    : found
}
