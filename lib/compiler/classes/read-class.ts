import { basename } from 'node:path'
import type { ClassDeclaration, ConstructorDeclaration } from 'typescript/ast'
import type { Signature, Type } from 'typescript/sync'
import { descriptionOf } from '../source/documentation.js'
import { pascalCase } from '../types/definitions.js'
import { NO_SCOPE, type Scope } from '../types/scope.js'
import type { Findings, Compilation } from './compilation.js'
import type { ClassFacts, HandlerFacts, ParameterFacts } from './facts.js'
import { findBind, findHandlers, parametersOf, parameterType, readHandler, type Handler } from './handlers.js'
import { keyOf, lineageOf, ownerType, type Lineage } from './lineage.js'
import { namingCrash } from './name-crash.js'
import { readParameter } from './parameters.js'

/** Reads a class's handlers, constructor and bound properties, inherited ones included. */
export function readClass(
  compilation: Compilation,
  declaration: ClassDeclaration,
  findings: Findings,
): ClassFacts {
  const { source } = compilation
  const name =
    declaration.name?.text ?? pascalCase(basename(declaration.getSourceFile().fileName).replace(/\.\w+$/, ''))
  compilation.types.outputs.classFile = declaration.getSourceFile()
  const lineage = lineageOf(source, declaration)
  const handlers = findHandlers(compilation, lineage, name, findings)
  const bind = findBind(compilation, lineage)
  const read = (handler: Handler): HandlerFacts =>
    namingCrash(source, handler.declaration, `${name}.${handler.key}`, () =>
      readHandler(compilation, lineage, handler, name, findings),
    )
  const constructors = constructorsOf(compilation, lineage)
  const symbol =
    (declaration.name && source.symbolAt(declaration.name)) ??
    source.checker.getSymbolOfDeclaration(declaration)
  return {
    declaration,
    name,
    reference: compilation.references.to(symbol, declaration),
    constructorParameters: namingCrash(source, declaration, name, () =>
      readConstructor(compilation, declaration, constructors, name, findings),
    ),
    handlers: handlers.map(read),
    bind: bind && read(bind),
    properties: namingCrash(source, declaration, name, () =>
      readProperties(compilation, lineage, name, findings),
    ),
    isCheckable:
      constructors.overloads.length <= 1 && ![...handlers, bind].some((each) => each?.isOverloaded),
  }
}

/** Whether a class's constructor, or a binder's `bind`, has a parameter that no decorator describes. */
export function takesTypedParameters(compilation: Compilation, declaration: ClassDeclaration): boolean {
  const lineage = lineageOf(compilation.source, declaration)
  return [constructorsOf(compilation, lineage).overloads.at(-1), findBind(compilation, lineage)?.declaration]
    .flatMap((method) => (method ? parametersOf(method) : []))
    .some((parameter) => !compilation.decorators.bindingOn(parameter)?.args?.length)
}

interface Constructors {
  readonly overloads: readonly ConstructorDeclaration[]
  readonly scope: Scope
}

function constructorsOf({ source }: Compilation, { links, isComplete }: Lineage): Constructors {
  const { ast } = source
  for (const { declaration, scope } of links) {
    const overloads = [...declaration.members].filter((member) => ast.isConstructorDeclaration(member))
    if (overloads.length > 0) return { overloads, scope }
  }
  const signatures = isComplete ? [] : ownerType(source, links[0]!.declaration, true).getConstructSignatures()
  const inherited = signatures.flatMap(({ declaration }) => declaration?.resolve() ?? [])
  return { overloads: inherited.filter((node) => ast.isConstructorDeclaration(node)), scope: NO_SCOPE }
}

function readConstructor(
  compilation: Compilation,
  declaration: ClassDeclaration,
  { overloads, scope }: Constructors,
  className: string,
  findings: Findings,
): ParameterFacts[] {
  const { source } = compilation
  const constructor = overloads.at(-1)
  if (!constructor) return []
  const instantiated = (): Signature | undefined =>
    scope.size > 0 && overloads.length === 1
      ? ownerType(source, declaration, true).getConstructSignatures()[0]
      : undefined
  return parametersOf(constructor)
    .filter(({ dotDotDotToken }) => !dotDotDotToken)
    .map((node, index) => {
      const place = { owner: { className }, role: 'constructor parameter', index, scope } as const
      return readParameter(
        compilation,
        node,
        place,
        () => parameterType(source, node, instantiated(), index),
        findings,
      )
    })
}

function readProperties(
  compilation: Compilation,
  { links }: Lineage,
  className: string,
  findings: Findings,
): ParameterFacts[] {
  const { source, decorators } = compilation
  const properties = new Map<string, ParameterFacts>()
  for (const { declaration, scope } of links) {
    for (const node of declaration.members) {
      if (!source.ast.isPropertyDeclaration(node) || !decorators.bindingOn(node)) continue
      const key = keyOf(source, node)
      if (key === undefined || properties.has(key)) continue
      const place = {
        owner: { className },
        role: 'property',
        index: 0,
        scope,
        description: descriptionOf(source, node),
      } as const
      const typeOf = (): Type =>
        source.checker.getTypeOfPropertyOfType(ownerType(source, links[0]!.declaration, false), key) ??
        source.types.of(node)
      properties.set(key, readParameter(compilation, node, place, typeOf, findings))
    }
  }
  return [...properties.values()]
}
