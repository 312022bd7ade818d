import { pathToFileURL } from 'node:url'
import { recordOf } from '../../../decorators/records.js'
import type { Class } from '../../model/annotations.js'
import { BINDER, isBinderToken } from '../../model/binders.js'
import type { EndpointsOptions } from '../../model/options.js'
import { pathOf } from '../../reflection/locations.js'
import { isTypeScript } from '../../startup/discover/scan.js'

/** A class of the running app. */
export interface LiveClass {
  readonly type: Class
  /** Where it may be declared: the file that called its decorator, and the one that exported it. */
  readonly files: readonly string[]
  /** Tells it from the app's other classes, and is the same at the next start. */
  readonly id: string
}

// The fields of providers, groups and `@Service` that hold classes.
const HOLDERS = ['provide', 'provides', 'useClass', 'inject', 'filters', 'parent']

/** The discovered classes, and every class that their decorators or the options mention. */
export function liveClasses(
  discovered: ReadonlyMap<Class, string | undefined>,
  { services, filters }: EndpointsOptions,
): LiveClass[] {
  const classes: LiveClass[] = []
  const counts = new Map<string, number>()
  const seen = new Set<unknown>()
  const add = (value: unknown): void => {
    if (Object(value) !== value || seen.has(value)) return
    seen.add(value)
    if (Array.isArray(value)) return value.forEach(add)
    if (isBinderToken(value)) return add(value[BINDER])
    if (typeof value !== 'function')
      return HOLDERS.forEach((field) => add((value as Record<string, unknown>)[field]))
    if (!Function.prototype.toString.call(value).startsWith('class')) return
    const type = value as Class
    const record = recordOf(type)
    const files = filesOf(record?.file, discovered.get(type))
    const name = [type.name, ...files].join('\n')
    counts.set(name, (counts.get(name) ?? 0) + 1)
    classes.push({ type, files, id: `${name}\n${counts.get(name)}` })
    add(Object.getPrototypeOf(type))
    add(Reflect.getOwnMetadata('design:paramtypes', type))
    for (const { annotations, bindings } of record ? [record, ...record.members] : []) {
      for (const { args } of [...annotations, ...bindings]) add(args)
    }
  }
  add([[...discovered.keys()], services, filters])
  return classes
}

/** Looking up a real path is slow. Node names a module by its real path, so one that the scan gave too needs no look-up. */
function filesOf(decorated: string | undefined, scanned: string | undefined): string[] {
  const isSame = scanned !== undefined && (decorated === scanned || decorated === pathToFileURL(scanned).href)
  return (isSame ? [scanned] : [pathOf(decorated), pathOf(scanned)]).filter((file) => file !== undefined)
}

/** The script that Node was started with, if it is TypeScript source. */
export function entrySource(): string | undefined {
  const path = pathOf(process.argv[1])
  return path && isTypeScript(path) ? path : undefined
}
