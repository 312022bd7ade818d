import type { Node, ParameterDeclaration } from 'typescript/ast'
import type { Signature, Type } from 'typescript/sync'
import { readsBody } from '../../model/binding-sources.js'
import { labelOf } from '../../model/declaration.js'
import { isSuccess } from '../../model/responses.js'
import { reportBodyInBinder } from '../../startup/describe/bindings.js'
import {
  HANDLER_NAMES,
  reportNoHandler,
  reportNotAMethod,
  reportSeveralVerbs,
} from '../../startup/describe/handlers.js'
import { commentTagOf, descriptionOf, parameterTagOf, proseOf, tagOf } from '../source/documentation.js'
import type { Source } from '../source/source.js'
import type { Findings, Compilation } from './compilation.js'
import { declaredBodies } from './declared-bodies.js'
import { methodOf, type Decorator } from './decorators.js'
import type { HandlerFacts } from './facts.js'
import { findLeaks } from './leaks.js'
import { findMethod, hasModifier, keyOf, ownerType, type Lineage, type Method } from './lineage.js'
import { readParameter, sourceInBinder } from './parameters.js'
import { allowsNoJson, readResponses } from './responses.js'

/** A method that answers a verb, or the `bind` of a binder, whose `@Binder` stands for the verb. */
export interface Handler extends Method {
  readonly key: string
  readonly isStatic: boolean
  readonly verb: Decorator
  /** What carries the verb: the class or the method. */
  readonly target: Node
}

/** The handlers of a class. Only verbs on the class itself count, since verbs are not inherited. */
export function findHandlers(
  { source, decorators }: Compilation,
  lineage: Lineage,
  name: string,
  findings: Findings,
): Handler[] {
  const { declaration } = lineage.links[0]!
  const handlers: Handler[] = []
  for (const target of [declaration, ...declaration.members]) {
    const [verb, ...more] = decorators.verbsOn(target)
    if (!verb) continue
    const isClass = target === declaration
    const written = (target as { name?: Node }).name
    const subject = findings.at(written ?? target, { className: name })
    const targetName = isClass ? 'the class' : (written?.getText() ?? 'a member')
    // An app's own decorator may choose between the verbs that it mentions.
    const others = more.filter(({ node }) => node !== verb.node)
    if (others.length > 0)
      reportSeveralVerbs(
        subject,
        targetName,
        [verb, ...others].map((each) => methodOf(each)!),
      )
    const members = isClass
      ? [false, true].flatMap((isStatic) => HANDLER_NAMES.map((key) => ({ key, isStatic })))
      : [
          {
            key: written && keyOf(source, { name: written }),
            isStatic: hasModifier(source, target, 'Static'),
          },
        ]
    let handler: Handler | undefined
    for (const { key, isStatic } of members) {
      const method = handler || key === undefined ? undefined : findMethod(source, lineage, key, isStatic)
      if (method) handler = { ...method, key: key!, isStatic, verb, target }
    }
    if (handler) handlers.push(handler)
    else if (isClass) reportNoHandler(subject)
    else reportNotAMethod(subject, targetName)
    if (handler?.isStatic === false && hasModifier(source, declaration, 'Abstract')) {
      const problem = `it is abstract, but ${targetName} has a verb, so the class is served itself.`
      subject.report(
        'verbNotInherited',
        problem,
        'Move the verb to each subclass, since verbs are not inherited.',
      )
    }
  }
  return handlers
}

/** The `bind` of a class that has or inherits `@Binder`. Start-up reports one that has none. */
export function findBind({ source, decorators }: Compilation, lineage: Lineage): Handler | undefined {
  const [verb] = lineage.links.flatMap(({ declaration }) => decorators.named(declaration, 'Binder'))
  const method = verb && findMethod(source, lineage, 'bind', false)
  return method && { ...method, key: 'bind', isStatic: false, verb, target: method.declaration }
}

/** Reads a handler's parameters, return type and JSDoc. */
export function readHandler(
  compilation: Compilation,
  lineage: Lineage,
  handler: Handler,
  name: string,
  findings: Findings,
): HandlerFacts {
  const { source, types } = compilation
  const { declaration, scope, key, isStatic, verb, target } = handler
  const owner = { className: name, member: key }
  if (hasModifier(source, declaration, 'Private') || hasModifier(source, declaration, 'Protected')) {
    const problem = 'it is not public, so tsc cannot check it against its decorators or the generated file.'
    findings.at(declaration.name, owner).report('handlerNotPublic', problem, 'Make it public.')
  }
  const isInstantiated = scope.size > 0 && !handler.isOverloaded
  const signature =
    (isInstantiated &&
      source.checker
        .getTypeOfPropertyOfType(ownerType(source, lineage.links[0]!.declaration, isStatic), key)
        ?.getCallSignatures()[0]) ||
    source.signatures.of(declaration)
  const parameters = parametersOf(declaration).map((node, index) => {
    const tagged = [declaration, target].map((each) => parameterTagOf(source, each, node.name.getText()))
    const description = descriptionOf(source, node, tagged.find(Boolean))
    const place = { owner, role: 'parameter', index, scope, description } as const
    return readParameter(
      compilation,
      node,
      place,
      () => parameterType(source, node, isInstantiated ? signature : undefined, index),
      findings,
    )
  })
  const isBind = verb.name === 'Binder'
  for (const [parameter, facts] of parameters.entries()) {
    if (isBind && readsBody(sourceInBinder(facts)))
      reportBodyInBinder(
        findings.at(facts.node, { ...owner, parameter }, `${labelOf(owner)}, ${facts.label}`),
      )
  }
  const isWritten = declaration.type !== undefined
  const levels = [...lineage.links.map((link) => link.declaration), declaration]
  const hasSchema = declaredBodies(compilation, levels, isWritten)
  // A binder's plain value is no answer, so its type is not read.
  const isAnswer = (status: number | undefined): boolean => status !== undefined || !isBind
  const isDeclared = (status: number | undefined): boolean => !isAnswer(status) || hasSchema(status)
  // Once a plain value has a schema, JSON at another 2xx is trimmed or refused.
  const isTrimmed = (status: number | undefined): boolean =>
    isDeclared(status) || (isSuccess(status ?? 0) && hasSchema(undefined))
  // The JSDoc is taken from where the verb is, or else from the method.
  const documented = [target, declaration]
  const text = documented.map((node) => proseOf(source, node)).find((found) => found !== undefined)
  const [summary, ...paragraphs] = text?.split(/\n\s*\n/) ?? []
  const returned = signature.getReturnType()
  const returns = readResponses({ source, types, isDeclared, isWritten }, returned, declaration.type, scope)
  const deprecations = [...documented, lineage.links[0]!.declaration].map((node) =>
    tagOf(source, node, 'deprecated'),
  )
  return {
    key,
    isStatic,
    verb,
    parameters,
    returns: returns.filter(({ status }) => isAnswer(status)),
    returnsNoJson: isWritten && allowsNoJson(source, returned, returns),
    hasReturnType: isWritten,
    leaks: findLeaks(compilation, declaration).filter(({ status }) => !isTrimmed(status)),
    summary: summary?.replace(/\s*\n\s*/g, ' '),
    description:
      [
        ...paragraphs,
        ...documented
          .map((node) => commentTagOf(node, 'description'))
          .filter(Boolean)
          .slice(0, 1),
      ].join('\n\n') || undefined,
    deprecated: deprecations.some((reason) => reason !== undefined),
    deprecationReason: deprecations.find(Boolean),
  }
}

/** The parameters that exist at run time. */
export function parametersOf({
  parameters,
}: {
  parameters: readonly ParameterDeclaration[]
}): ParameterDeclaration[] {
  return [...parameters].filter(({ name }, index) => index > 0 || (name as { text?: string }).text !== 'this')
}

/** A parameter's type. `instantiated` is the signature with a subclass's type arguments filled in, if it has any. */
export function parameterType(
  source: Source,
  node: ParameterDeclaration,
  instantiated: Signature | undefined,
  index: number,
): Type {
  return instantiated ? source.checker.getParameterType(instantiated, index) : source.types.of(node)
}
