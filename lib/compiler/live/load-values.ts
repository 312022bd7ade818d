import { createRequire } from 'node:module'
import { pathToFileURL } from 'node:url'
import { resolve } from 'import-meta-resolve'
import { recordOf } from '../../../decorators/records.js'
import { importUrl } from '../../startup/discover/import-file.js'
import type { Reference } from '../source/references.js'
import type { LiveClass } from './live-classes.js'

/** Why one of the app's classes or schemas could not be imported. */
export type LoadFailure =
  | { readonly reason: 'hidden' | 'waiting' | 'copied' }
  | { readonly reason: 'threw'; readonly cause: unknown }

// Importing a module that has finished takes milliseconds. If it is awaiting the plugin, the import would never end.
const IMPORT_TIMEOUT_MS = 2000
const WAITING = Symbol('waiting')

/** Imports the app's classes and schemas, as the very objects that the app itself has. */
export class ValueLoader {
  readonly values = new Map<Reference, unknown>()
  readonly failures = new Map<Reference, LoadFailure>()
  private readonly modules = new Map<string, Promise<unknown>>()
  private readonly byName: ReadonlyMap<string, LiveClass[]>

  /** `mayBeWaiting` holds the files that may be awaiting the plugin, which must not be awaited in turn. */
  constructor(
    live: readonly LiveClass[],
    private readonly mayBeWaiting: ReadonlySet<string>,
  ) {
    const byName = new Map<string, LiveClass[]>()
    for (const each of live) byName.set(each.type.name, [...(byName.get(each.type.name) ?? []), each])
    this.byName = byName
  }

  async load(reference: Reference): Promise<void> {
    if (this.values.has(reference) || this.failures.has(reference)) return
    const { file, specifier, exportName, path } = reference
    const isInDoubt = exportName === undefined || (!specifier && this.mayBeWaiting.has(file))
    const live = specifier || path.length > 0 ? undefined : this.liveClass(reference, isInDoubt)
    if (live) return void this.values.set(reference, live.type)
    if (exportName === undefined) return void this.failures.set(reference, { reason: 'hidden' })
    try {
      const key = `${specifier ?? ''} ${file}`
      if (!this.modules.has(key))
        this.modules.set(key, isInDoubt ? withTimeout(importOf(reference)) : importOf(reference))
      const module = await this.modules.get(key)
      if (module === WAITING) return void this.failures.set(reference, { reason: 'waiting' })
      const value = path.reduce(
        (owner, name) => (owner as Record<string, unknown>)[name],
        exportOf(module, exportName),
      )
      if (value === undefined) throw new Error(`It gives no ${[exportName, ...path].join('.')}`)
      if (this.isSecondCopy(value)) this.failures.set(reference, { reason: 'copied' })
      else this.values.set(reference, value)
    } catch (cause) {
      this.failures.set(reference, { reason: 'threw', cause })
    }
  }

  /** A test runner may load the app's files apart from Node. A token from Node's copy would match no provider. */
  private isSecondCopy(value: unknown): boolean {
    if (typeof value !== 'function' || recordOf(value)) return false
    const namesakes = this.byName.get(value.name) ?? []
    return namesakes.some(({ type }) => !recordOf(type)) && namesakes.every(({ type }) => type !== value)
  }

  /** A class with no decorator has no known file, so its name alone is trusted only as the last resort. */
  private liveClass({ name, file }: Reference, isInDoubt: boolean): LiveClass | undefined {
    const namesakes = this.byName.get(name) ?? []
    const [first, second] = namesakes.filter(({ files }) =>
      files.length === 0 ? isInDoubt : files[0] === file,
    )
    return second ? undefined : first
  }
}

/** Loads a file, or a package as the file that imports it does: `import` and `require` may get different copies. */
async function importOf({ file, specifier }: Reference): Promise<unknown> {
  const require = createRequire(file)
  if (require.cache[file]?.loaded) return require(specifier ?? file)
  const url = pathToFileURL(file).href
  return importUrl(specifier ? resolve(specifier, url) : url)
}

/** CommonJS exports may arrive under `default`, and a required package is its own default. */
function exportOf(module: unknown, name: string): unknown {
  const exports = module as Record<string, unknown>
  const inner = exports.default as Record<string, unknown> | undefined
  if (inner?.__esModule) return inner[name]
  return name in exports ? exports[name] : name === 'default' ? exports : inner?.[name]
}

function withTimeout(loading: Promise<unknown>): Promise<unknown> {
  return new Promise((settle, reject) => {
    const timer = setTimeout(settle, IMPORT_TIMEOUT_MS, WAITING)
    void loading.then(settle, reject).finally(() => clearTimeout(timer))
  })
}
