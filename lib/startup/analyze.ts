import { catalogue } from '../diagnostics/catalogue.js'
import { declarationOf, diagnostic, type Diagnostic } from '../diagnostics/diagnostic.js'
import { throwIfErrors } from '../diagnostics/mapping-error.js'
import { withWarningsAsErrors } from '../diagnostics/warnings-as-errors.js'
import type { Class } from '../model/annotations.js'
import type { CompiledClass } from '../model/compiled.js'
import type { EndpointsOptions } from '../model/options.js'
import { withLocations } from '../reflection/locations.js'
import { checkZod } from '../schemas/check/zod-insides.js'
import { checkExports } from './check/check-exports.js'
import { checkOptions } from './check/check-options.js'
import { checkSubclasses } from './check/check-subclasses.js'
import { describeAndCheck, type Analysis, type Host, type PlainSettings } from './describe-and-check.js'
import { mapsRoutes } from './describe/describe.js'
import type { AppSettings } from './describe/placement.js'
import { discover } from './discover/discover.js'
import type { Found } from './discover/found.js'
import type { Compiled, ReadTypes } from './type-reading.js'

const NO_HOST: Host = { prefix: '', endpoints: [], mapped: new Set(), routeTable: { routes: [] } }

/** Discovers, describes and checks. Throws one `MappingError` with every mistake. */
export async function analyze(
  options: EndpointsOptions,
  readTypes: ReadTypes,
  host: Host = NO_HOST,
): Promise<Analysis> {
  checkZod()
  throwIfErrors(checkOptions(options))
  const { found, places } = await discover(options)
  const classes = [...found.classes.keys()]
  const settings: PlainSettings = {
    prefixes: [host.prefix, options.prefix ?? ''],
    requireByDefault: options.auth?.requireByDefault ?? false,
    antiforgery: options.antiforgery !== false,
    ask: memoizedConditions(),
  }
  const compiler = options.compiler ?? (firstLacksTypes(found, settings, options, host) || undefined)
  const read = (): ReturnType<ReadTypes> => readTypes(found, options)
  const { files, ...analysis } = await withTypes(found, compiler, read, (compiled) =>
    describeAndCheck(classes, { compiled, unreadable: found.unreadable }, settings, options, host),
  )

  const diagnostics = withLocations(
    withoutRepeats([...found.diagnostics, ...checkSubclasses(found), ...analysis.diagnostics]),
    (type) => [found.classes.get(type), found.plainSubclasses.get(type), files?.get(type)],
  )
  // This reads every scanned file, so it waits until the errors have been mended.
  if (diagnostics.every(({ severity }) => severity !== 'error')) diagnostics.push(...checkExports(found))
  if (found.diagnostics.length === 0 && !classes.some(mapsRoutes)) {
    const problem = `No endpoint was found in ${places.join(', ') || 'an empty "dir" option'}.`
    const fix =
      'Export a class with a verb such as @Get there, or say where they are with "dir" or "endpoints".'
    diagnostics.push(diagnostic('noEndpoints', problem, fix))
  }
  throwIfErrors(withWarningsAsErrors(diagnostics, options.warningsAsErrors))
  return { ...analysis, diagnostics }
}

/** Describes again with what the compiler reads from the source, if some parameter or return type needs that. */
async function withTypes(
  found: Found,
  compiler: boolean | undefined,
  readTypes: () => ReturnType<ReadTypes>,
  describeWith: (compiled: ReadonlyMap<Class, CompiledClass>) => Analysis & { readonly needsTypes: boolean },
): Promise<Analysis & Pick<Compiled, 'files'>> {
  const first = compiler ? undefined : describeWith(found.compiled)
  if (first && !(compiler ?? first.needsTypes)) return first
  const compiled = await readTypes()
  if (!compiled) return first ?? describeWith(found.compiled)
  const second = describeWith(compiled.entries)
  return { ...second, files: compiled.files, diagnostics: compiled.combine(second.diagnostics) }
}

/** Whether the first endpoint needs the compiler. Trying it alone spares most such apps being described twice. */
function firstLacksTypes(
  found: Found,
  settings: PlainSettings,
  options: EndpointsOptions,
  host: Host,
): boolean {
  const first = [...found.classes.keys()].find(mapsRoutes)
  if (!first) return false
  const alone = { ...options, services: [], resolver: undefined }
  return describeAndCheck([first], found, settings, alone, host).diagnostics.some(
    (each) => each.code === catalogue.unknownParameterType && declarationOf(each)?.type === first,
  )
}

/** Calls each `enabled` function once, so that describing again gets the same answers. */
function memoizedConditions(): AppSettings['ask'] {
  const answers = new Map<() => unknown, unknown>()
  return (condition) => {
    if (!answers.has(condition)) answers.set(condition, condition())
    return answers.get(condition)
  }
}

/** A mistake in a constructor is found once for each endpoint of its class, and should be reported once. */
function withoutRepeats(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return [...new Map(diagnostics.map((found) => [found.message, found])).values()]
}
