import type { Diagnostic, SourceLocation } from '../../diagnostics/diagnostic.js'
import { Compilation } from '../classes/compilation.js'
import type { ClassFacts } from '../classes/facts.js'
import { prefetch } from '../classes/prefetch.js'
import { readClasses } from '../classes/read-classes.js'
import { checkRoutes } from '../classes/route-rules.js'
import { everyPartOf, type Code } from '../code/code.js'
import { placeOf, type Component } from '../code/component-ids.js'
import { unitOf } from '../code/entry-code.js'
import type { Reference } from '../source/references.js'
import type { Source } from '../source/source.js'
import { ambiguousClass } from './failures.js'
import { findDeclarations } from './find-declarations.js'
import type { LiveClass } from './live-classes.js'

/** An entry that can be evaluated once the classes and schemas in it have been imported. It is plain data. */
export interface PendingEntry {
  readonly code: Code
  readonly name: string
  readonly location: SourceLocation
  readonly reference: Reference
  /** The `id` of the live class, if the declaration is surely that class's. */
  readonly liveId: string | undefined
  /** Whether it was read for a live class, and not because another entry needs it. */
  readonly isRoot: boolean
  /** The services that it takes: classes, and the names of interfaces. */
  readonly tokens: readonly (Reference | string)[]
  /** The app's classes and schemas that it uses. */
  readonly references: readonly Reference[]
  /** The places of the components that it uses. */
  readonly places: readonly string[]
}

/** What TypeScript says about some classes. */
export interface Reading {
  readonly entries: readonly PendingEntry[]
  readonly components: readonly Component[]
  readonly diagnostics: readonly Diagnostic[]
  /** Why some classes were not read. */
  readonly explanations: readonly Diagnostic[]
  /** Whether a class that is read without the others could get another declaration, or another warning. */
  readonly isInterdependent: boolean
  /** Whether a schema was looked for among a class's imports. In a shared type, the first class to read it decides. */
  readonly hasSearchedImports: boolean
}

/** Does all the work that needs the checker, so that its process can end before any of the app's files is imported. */
export function readLiveClasses(
  source: Source,
  live: readonly LiveClass[],
  enforceReturnTypes: boolean,
): Reading {
  const compilation = new Compilation(source, true)
  const { roots, types, ambiguous, hasNamesakes } = findDeclarations(compilation, live)
  prefetch(compilation, roots)
  const { classes, diagnostics } = readClasses(compilation, roots)
  const served = classes.filter(({ declaration }) => types.has(declaration))
  const scanned = new Set(roots)
  const { entries, components } = unitOf(compilation, classes, scanned, enforceReturnTypes)
  const ids = new Map(live.map(({ type, id }) => [type, id]))
  const places = new Map(components.map((component) => [component.constant, placeOf(component)]))
  return {
    entries: entries.map(({ code, facts }): PendingEntry => {
      const { declaration, name, reference } = facts
      const type = types.get(declaration)
      const parts = [...everyPartOf([code])]
      return {
        code,
        name,
        location: source.locationOf(declaration.name ?? declaration),
        reference,
        liveId: type && ids.get(type),
        isRoot: scanned.has(declaration),
        tokens: tokensOf(facts),
        references: distinct(parts.map((part) => (part.kind === 'import' ? part.reference : undefined))),
        places: distinct(
          parts.map((part) => (part.kind === 'constant' ? places.get(part.constant) : undefined)),
        ),
      }
    }),
    components,
    // Start-up finds the errors in routes by itself.
    diagnostics: [
      ...diagnostics,
      ...checkRoutes(compilation, classes, served).filter(({ severity }) => severity === 'warning'),
    ],
    explanations: ambiguous.map(ambiguousClass),
    isInterdependent: hasNamesakes || compilation.types.hasPartlyFittingRule(),
    hasSearchedImports: compilation.types.outputs.hasSearchedImports,
  }
}

function tokensOf({ constructorParameters, properties, handlers, bind }: ClassFacts): (Reference | string)[] {
  return [
    constructorParameters,
    properties,
    bind?.parameters ?? [],
    ...handlers.map(({ parameters }) => parameters),
  ]
    .flat()
    .flatMap((parameter) => ('token' in parameter ? [parameter.token] : []))
}

function distinct<Item>(items: readonly (Item | undefined)[]): Item[] {
  return [...new Set(items)].filter((item) => item !== undefined)
}
