import type { ClassDeclaration, Node } from 'typescript/ast'
import { diagnostic, type Diagnostic } from '../../diagnostics/diagnostic.js'
import { Findings, type InterfaceToken, type Compilation } from './compilation.js'
import type { ClassFacts } from './facts.js'
import { groupSettingsOf } from './group-settings.js'
import { hasModifier } from './lineage.js'
import { readClass, takesTypedParameters } from './read-class.js'

/** The facts of some classes and of all that they need, and the mistakes in them. */
export interface ClassesRead {
  readonly classes: readonly ClassFacts[]
  readonly diagnostics: readonly Diagnostic[]
}

/**
 * Reads `roots`, then the classes that they need. The container may never construct a class that has none of our
 * decorators. So if such a class cannot be read it is left out, and start-up reports it only if it is needed.
 */
export function readClasses(compilation: Compilation, roots: readonly ClassDeclaration[]): ClassesRead {
  const { source } = compilation
  const read: { facts: ClassFacts; findings: Findings; isCertain: boolean }[] = []
  const queue = new Set(roots)
  for (const declaration of queue) {
    const isCertain = isDecorated(compilation, declaration)
    if (declaration.getSourceFile().isDeclarationFile) continue
    if (!isCertain && hasModifier(source, declaration, 'Abstract')) continue
    const findings = new Findings(source)
    const facts = readClass(compilation, declaration, findings)
    const filters = facts.handlers.flatMap(
      (handler) => groupSettingsOf(compilation, facts, handler).filterClasses,
    )
    for (const needed of [...findings.needed, ...filters]) queue.add(needed)
    if (isLeftToDecorators(compilation, facts)) continue
    if (isCertain || facts.bind || facts.constructorParameters.length + facts.properties.length > 0)
      read.push({ facts, findings, isCertain })
  }

  const tokens = new Map<string, InterfaceToken>()
  const dropped = new Set<ClassFacts>()
  for (const { facts, findings, isCertain } of read.toSorted(
    (a, b) => Number(b.isCertain) - Number(a.isCertain),
  )) {
    checkTokens(compilation, findings, tokens)
    if (facts.reference.exportName === undefined && !compilation.isLive) {
      const { declaration, name, properties } = facts
      const needsEntry =
        mapsRoutes(compilation, declaration) ||
        takesTypedParameters(compilation, declaration) ||
        properties.some(({ kind }) => kind !== 'declared')
      const fix = 'Export it from the top level of its file.'
      if (needsEntry)
        findings
          .at(declaration.name ?? declaration, { className: name })
          .report('notExported', 'it is not exported.', fix)
      else dropped.add(facts)
    }
    if (!isCertain && findings.diagnostics.length > 0) dropped.add(facts)
  }
  const kept = read.filter(({ facts }) => !dropped.has(facts))
  return {
    classes: kept.map(({ facts }) => facts),
    diagnostics: [...kept.flatMap(({ findings }) => findings.diagnostics), ...compilation.types.warnings()],
  }
}

/** Whether a class is an endpoint or a module, by its own decorators. */
export function mapsRoutes({ decorators }: Compilation, declaration: ClassDeclaration): boolean {
  return (
    decorators.named(declaration, 'EndpointModule').length > 0 ||
    [declaration, ...declaration.members].some((node) => decorators.verbsOn(node).length > 0)
  )
}

/**
 * Whether a class gets no entry because a package's decorator may give it a verb that the compiler cannot see. Start-up
 * would find that handler missing from the entry, and take the generated file for out of date.
 */
function isLeftToDecorators(
  compilation: Compilation,
  { declaration, constructorParameters, properties, bind }: ClassFacts,
): boolean {
  return (
    !mapsRoutes(compilation, declaration) &&
    !bind &&
    properties.length === 0 &&
    constructorParameters.every(({ decorator }) => decorator?.args?.length) &&
    compilation.decorators.hasUnknown(declaration)
  )
}

/** Whether a class has any of our decorators, on itself or within. */
function isDecorated({ decorators }: Compilation, declaration: ClassDeclaration): boolean {
  const parts = [...declaration.members].flatMap((member) => [
    member,
    ...((member as { parameters?: readonly Node[] }).parameters ?? []),
  ])
  return [declaration, ...parts].some((node) => decorators.on(node).length > 0)
}

function checkTokens({ source }: Compilation, findings: Findings, tokens: Map<string, InterfaceToken>): void {
  for (const token of findings.interfaces) {
    const { name } = token.symbol
    const first = tokens.get(name) ?? token
    tokens.set(name, first)
    if (first.type === token.type) continue
    const [one, other] = [first, token].map(({ type, symbol }) =>
      first.symbol === token.symbol
        ? source.checker.typeToString(type)
        : `the ${name} of ${symbol.declarations[0]?.path}`,
    )
    const problem = `${token.label}: ${other} has the token "${name}", and so has ${one}, which ${first.label} takes.`
    const fix = 'Give each type a name of its own, or write @FromServices(token).'
    findings.add(token.node, diagnostic('ambiguousToken', problem, fix))
  }
}
