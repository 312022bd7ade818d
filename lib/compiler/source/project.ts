import type { ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import type { API, ParsedCommandLine, RawCompilerOptions } from 'typescript/sync'
import { Source } from './source.js'
import type { TypeScript } from './typescript.js'

/** What to read. */
export interface ProjectRequest {
  /** Where the search for a tsconfig.json starts. */
  readonly folder: string
  /** Read whether or not the tsconfig.json includes them. */
  readonly files: readonly string[]
  /** A tsconfig.json, or its folder, in place of the search. */
  readonly project?: string | undefined
  /** Left out, as the file that is about to be written is. */
  readonly ignored?: string | undefined
}

/** Starts TypeScript, calls `read`, and ends TypeScript's process before it resolves. */
export async function withSource<Result>(
  typescript: TypeScript,
  request: ProjectRequest,
  read: (source: Source) => Result,
): Promise<Result> {
  const api = new typescript.api.API({ cwd: request.folder })
  try {
    const config = configOf(api, request)
    const roots = new Set([...request.files, ...(config?.fileNames ?? []).map((file) => resolve(file))])
    if (request.ignored) roots.delete(request.ignored)
    const { ModuleKind, ModuleResolutionKind, ScriptTarget } = typescript.api
    const defaults = {
      target: ScriptTarget.ESNext,
      module: ModuleKind.Preserve,
      moduleResolution: ModuleResolutionKind.Bundler,
      experimentalDecorators: true,
      types: ['*'],
    }
    // Without strict null checks the checker forgets which values may be null or absent.
    const options = { ...(config?.options ?? defaults), strictNullChecks: true } as RawCompilerOptions
    return read(new Source(typescript, api, api.createProgram([...roots], options), request.folder))
  } finally {
    await close(api)
  }
}

function configOf(api: API, { folder, files, project }: ProjectRequest): ParsedCommandLine | undefined {
  const path = project ?? nearestConfig(folder)
  if (!path) return undefined
  const config = api.parseConfigFile(configFile(path))
  const wanted = new Set(files)
  const includes = ({ fileNames }: ParsedCommandLine): boolean =>
    fileNames.some((file) => wanted.has(resolve(file)))
  if (includes(config)) return config
  // A root config often only lists the ones that hold the files.
  const referenced = (config.projectReferences ?? [])
    .filter((reference) => existsSync(reference.path))
    .map((reference) => api.parseConfigFile(configFile(reference.path)))
  return referenced.find(includes) ?? config
}

function configFile(path: string): string {
  return statSync(path).isDirectory() ? join(path, 'tsconfig.json') : path
}

function nearestConfig(folder: string): string | undefined {
  const path = join(folder, 'tsconfig.json')
  if (existsSync(path)) return path
  return dirname(folder) === folder ? undefined : nearestConfig(dirname(folder))
}

/** `close` only signals the process, and the API has no public way to wait for its end. */
async function close(api: API): Promise<void> {
  const child = (api as unknown as { client?: { channel?: { child?: ChildProcess } } }).client?.channel?.child
  api.close()
  if (child?.pid === undefined || child.exitCode !== null || child.signalCode !== null) return
  child.ref()
  child.kill('SIGKILL')
  await once(child, 'exit')
}
