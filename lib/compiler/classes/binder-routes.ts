// Which values of an endpoint's path its binders read, as far as the source shows.
import type { ClassDeclaration } from 'typescript/ast'
import type { BindingSource } from '../../model/binding-sources.js'
import { Findings, type Compilation } from './compilation.js'
import type { ClassFacts, ParameterFacts } from './facts.js'
import { classesIn } from './lineage.js'
import { sourceInBinder } from './parameters.js'
import { fieldsCalled, optionValues } from './plugin-options.js'
import { readClass } from './read-class.js'

/** The classes that have been read, by their declarations. */
export type ClassesByDeclaration = ReadonlyMap<ClassDeclaration, ClassFacts>

/** A parameter of a binder's `bind`, or a property of one. */
export type BinderValue = ParameterFacts & {
  readonly binder: ClassFacts | undefined
  readonly from: BindingSource | undefined
}

/** What the binders behind some parameters take. */
export interface Reach {
  readonly values: readonly BinderValue[]
  /** What further binders may take, if a provider or the plugin's own filters can bring some in. It searches the project. */
  readonly possibleValues: () => readonly BinderValue[]
}

/** Some parameters, with each `@AsParameters` object replaced by its properties. */
export function opened(
  parameters: readonly ParameterFacts[],
  classes: ClassesByDeclaration,
): ParameterFacts[] {
  return parameters.flatMap((parameter) => {
    const properties = parameter.holder && classes.get(parameter.holder)?.properties
    return (
      properties?.map((property) => ({ ...property, label: `${parameter.label}, ${property.label}` })) ??
      parameter
    )
  })
}

/** Follows parameters through `@Service` and `@Binder` classes. */
export function reachOf(
  compilation: Compilation,
  parameters: readonly ParameterFacts[],
  classes: ClassesByDeclaration,
): Reach {
  const { source, decorators } = compilation
  const values: BinderValue[] = []
  const seen = new Set<ClassFacts>()
  const queue = [...parameters]
  let isOpenEnded = false
  for (const parameter of queue) {
    const from = sourceInBinder(parameter)
    if (from !== 'services' && from !== 'binder') continue
    const facts = parameter.needed && classes.get(parameter.needed)
    // A package's binder is not read, and so may take anything.
    if (from === 'binder' && !facts?.bind) values.push({ ...parameter, binder: undefined, from: undefined })
    else if (!facts || !(facts.bind ?? decorators.named(facts.declaration, 'Service')[0])) isOpenEnded = true
    else if (!seen.has(facts)) {
      seen.add(facts)
      const own = valuesOf(facts, classes)
      values.push(...own)
      queue.push(...facts.constructorParameters, ...own)
    }
  }
  const hasAppFilters = (): boolean =>
    optionValues(source, 'filters').length + optionValues(source, 'group').length > 0
  return {
    values,
    possibleValues: () => (isOpenEnded || hasAppFilters() ? valuesOfAllBinders(compilation, classes) : []),
  }
}

function valuesOfAllBinders(compilation: Compilation, classes: ClassesByDeclaration): BinderValue[] {
  const { source } = compilation
  const paths = [...source.ownTexts()].flatMap(([path, text]) => (text.includes('Binder') ? path : []))
  return source
    .filesAt(paths)
    .flatMap(({ statements }) => [...statements])
    .filter((statement) => source.ast.isClassDeclaration(statement))
    .filter((declaration) => compilation.decorators.named(declaration, 'Binder').length > 0)
    .map(
      (declaration) => classes.get(declaration) ?? readClass(compilation, declaration, new Findings(source)),
    )
    .flatMap((binder) => valuesOf(binder, classes))
}

/** Whether a provider of the app may put something else in a class's place. */
export function mayBeReplaced({ source }: Compilation, { declaration }: ClassFacts): boolean {
  return fieldsCalled(source, ['provide']).some(({ value }) => classesIn(source, value).includes(declaration))
}

function valuesOf(binder: ClassFacts, classes: ClassesByDeclaration): BinderValue[] {
  return opened(binder.bind?.parameters ?? [], classes).map((value) => ({
    ...value,
    binder,
    from: sourceInBinder(value),
  }))
}
