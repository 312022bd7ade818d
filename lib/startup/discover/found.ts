import { recordOf } from '../../../decorators/records.js'
import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js'
import type { Class } from '../../model/annotations.js'
import type { CompiledClass, UnreadExports } from '../../model/compiled.js'
import { isTypeScript } from './scan.js'

/** What discovery has found so far. */
export class Found {
  /** Decorated classes in the order found, each with the file that exported it, if it was scanned. */
  readonly classes = new Map<Class, string | undefined>()
  /** Exported classes with no decorator of their own that extend another, each with its file likewise. */
  readonly plainSubclasses = new Map<Class, string | undefined>()
  /** The files that the scan imported. */
  readonly scannedFiles: string[] = []
  readonly compiled = new Map<Class, CompiledClass>()
  /** The classes that a generated file lists, but that the generator cannot read. */
  readonly unreadable = new Set<Class>()
  readonly diagnostics: Diagnostic[] = []

  /** Takes the `endpoints` option: a class, a generated entry, a module, or arrays of them. */
  addGiven(given: unknown): void {
    if (Array.isArray(given) || given instanceof Set) {
      for (const item of given) this.addGiven(item)
    } else if (isCompiled(given)) {
      this.addCompiled(given)
    } else if (isUnread(given)) {
      this.addUnread(given)
      this.addExports(given.exports, undefined)
    } else if (typeof given === 'function' && recordOf(given)) {
      this.addClass(given as Class, undefined)
    } else if (
      typeof given === 'object' &&
      given !== null &&
      !(given instanceof Promise) &&
      !isInstance(given)
    ) {
      this.addExports(given, undefined)
    } else {
      this.diagnostics.push(notAnEndpoint(given))
    }
  }

  /** Takes the decorated classes that a module exports, and passes over everything else. */
  addExports(exports: object, file: string | undefined, isNested = false): void {
    for (const [name, value] of Object.entries(exports) as [string, unknown][]) {
      for (const item of Array.isArray(value) ? (value as unknown[]) : [value]) {
        if (typeof item === 'function') this.addClass(item as Class, file)
        else if (isCompiled(item) && !(file && isTypeScript(file))) this.addCompiled(item)
        else if (isUnread(item)) this.addUnread(item)
      }
      // CommonJS exports arrive under `default`, and `import.meta.glob` gives modules by path.
      const holdsExports =
        isModule(value) || (name === 'default' && typeof value === 'object' && value !== null)
      if (holdsExports && !isNested) this.addExports(value, file, true)
    }
  }

  private addClass(type: Class, file: string | undefined): void {
    if (!recordOf(type)) {
      if (isSubclass(type)) this.plainSubclasses.set(type, file)
    } else if (this.classes.get(type) === undefined) this.classes.set(type, file)
  }

  private addUnread({ exports }: UnreadExports): void {
    const within = new Found()
    within.addExports(exports, undefined)
    for (const type of within.classes.keys()) this.unreadable.add(type)
  }

  private addCompiled(entry: CompiledClass): void {
    if (entry.compiled !== 1) {
      const problem = `The generated entry for ${entry.name} comes from a newer fastify-endpoints.`
      this.diagnostics.push(
        diagnostic('staleGeneratedFile', problem, 'Run `fastify-endpoints generate` again.'),
      )
      return
    }
    this.compiled.set(entry.type, entry)
    if (entry.scanned !== false) this.addClass(entry.type, undefined)
  }
}

function isCompiled(value: unknown): value is CompiledClass {
  // Reading first would trip an export such as a checked environment, which throws on a name that it lacks.
  if (typeof value !== 'object' || value === null || !Object.hasOwn(value, 'compiled')) return false
  const entry = value as Partial<CompiledClass>
  return typeof entry.compiled === 'number' && typeof entry.type === 'function'
}

function isUnread(value: unknown): value is UnreadExports {
  return (
    typeof value === 'object' &&
    value !== null &&
    Object.hasOwn(value, 'unread') &&
    Object.hasOwn(value, 'exports')
  )
}

function isSubclass(type: Function): boolean {
  const base: unknown = Object.getPrototypeOf(type)
  return typeof base === 'function' && base !== Function.prototype
}

function isModule(value: unknown): value is object {
  return Object.prototype.toString.call(value) === '[object Module]'
}

function isInstance(value: unknown): value is object {
  const type: unknown = value?.constructor
  return typeof type === 'function' && recordOf(type) !== undefined
}

function notAnEndpoint(given: unknown): Diagnostic {
  if (isInstance(given)) {
    const problem = `The "endpoints" option holds an instance of ${given.constructor.name}.`
    return diagnostic('invalidOption', problem, 'Pass the class itself.')
  }
  if (typeof given === 'function') {
    const problem = `The "endpoints" option holds ${given.name || 'a function'}, which has no decorator.`
    return diagnostic('invalidOption', problem, 'Give the class a verb such as @Get, or call the function.')
  }
  const problem = `The "endpoints" option holds ${given instanceof Promise ? 'a promise' : String(given)}.`
  const fix = 'Pass classes, awaited modules or arrays of them; a circular import leaves undefined behind.'
  return diagnostic('invalidOption', problem, fix)
}
