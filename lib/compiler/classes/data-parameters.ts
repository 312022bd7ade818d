import type { Expression } from 'typescript/ast'
import type { Type } from 'typescript/sync'
import { reportForeignDecorator } from '../../startup/describe/undecorated-values.js'
import type { Source } from '../source/source.js'
import { extendsList, isList } from '../types/checked-lists.js'
import { tooVague } from '../types/checked-scalars.js'
import {
  definedPart,
  isInstance,
  isNeverPlain,
  leavesOf,
  unreachable,
  UNKNOWN,
  type Literal,
  type Shape,
} from '../types/shape.js'
import { foreignRulesOn } from '../types/tags/foreign-rules.js'
import { checkDataShape } from './check-data-shape.js'
import type { Compilation } from './compilation.js'
import type { DefaultValue, TypeFacts } from './facts.js'
import { isLikePrincipal, warnOfPrincipalMembers } from './principal.js'
import { typeNamesOf } from './type-names.js'
import { definedTypes, type TypedParameter } from './typed-parameter.js'

/** Reads a parameter whose value the client sends. Gives `undefined` after a mistake. */
export function dataFacts(compilation: Compilation, parameter: TypedParameter): TypeFacts | undefined {
  const { source } = compilation
  const { node, type, decorator, subject, description } = parameter
  if (!decorator && isLikePrincipal(compilation, parameter)) {
    const problem = 'its type has the shape of Principal, but the client would supply it.'
    const fix = 'Type it as Principal for the signed-in user, or mark it @FromBody() if it is data.'
    return subject.report('principalAsData', problem, fix)
  }
  const shape = compilation.types.withParameterTags(wholeShape(compilation, parameter), node, type)
  if (!decorator && isNeverPlain(shape) && leavesOf(shape).some(isInstance)) {
    const problem = 'its type is made of classes, which are data only where that is stated.'
    const fix =
      'If the client sends it, mark it @FromBody() or @FromQuery(). A service is typed by its name alone.'
    return subject.report('unsupportedType', problem, fix)
  }
  if (!checkDataShape(compilation, parameter, shape)) return undefined
  const kind = isValue(source, type) ? 'value' : 'data'
  if (kind === 'data') warnOfPrincipalMembers(compilation, parameter)
  const facts = {
    kind,
    shape,
    description:
      description ??
      (node.type && compilation.types.descriptionOf({ node: node.type, scope: parameter.scope })),
    default: node.initializer && defaultOf(source, node.initializer),
  } as const
  if (decorator?.args) return facts
  return {
    ...facts,
    otherDecorator: otherDecoratorOn(compilation, parameter),
    typeNames: typeNamesOf(source, parameter),
  }
}

/** A package's decorator may apply a binding out of sight, and is left to start-up. One of the app's own is reported here. */
function otherDecoratorOn(
  { source, decorators }: Compilation,
  { node, decorator, subject }: TypedParameter,
): string | undefined {
  const [name] = decorators.othersOn(node)
  // A validation tool's decorator has a warning of its own.
  if (!name || foreignRulesOn(source, node)) return undefined
  const path = source.symbolAt(name)?.declarations[0]?.path
  if (!decorator && path && source.isOwn(path)) reportForeignDecorator(subject, name.getText())
  return name.getText()
}

/** Inside data, `any` and `unknown` are any JSON. A whole parameter of such a type does not say where it comes from. */
function wholeShape(compilation: Compilation, parameter: TypedParameter): Shape {
  const shape = compilation.types.withWholeObject(definedPart(shapeOf(compilation, parameter)), UNKNOWN)
  return shape.kind === 'unknown' ? tooVague(compilation.source.checker.typeToString(parameter.type)) : shape
}

function shapeOf({ types }: Compilation, { node, scope, type }: TypedParameter): Shape {
  if (node.type) return types.ofAnnotation(node.type, scope, () => type)
  if (!node.initializer || !types.mentions.in(node.initializer)) return types.ofInferred(type)
  return unreachable('its type is inferred from a default that may come from a schema', 'Write the type out.')
}

/** A scalar, or a list of scalars. */
function isValue(source: Source, type: Type, isInList = false): boolean {
  const { api } = source
  return definedTypes(source, type).every((option) => {
    if (isList(source, option) ? !option.isTupleType() : extendsList(source, option)) {
      const item = option.getNumberIndexType()
      return !isInList && item !== undefined && isValue(source, item, true)
    }
    if (option.isIntersectionType()) return option.getTypes().some((part) => isValue(source, part, isInList))
    if (!option.isObjectType()) return (option.flags & api.TypeFlags.Primitive) !== 0
    return source.is(option.getSymbol(), 'platform', 'Date')
  })
}

/** A default that is a literal, a constant, an enum's member, or a list of them. */
function defaultOf(source: Source, initializer: Expression): DefaultValue | undefined {
  const { ast } = source
  if (initializer.kind === ast.SyntaxKind.NullKeyword) return null
  if (!ast.isArrayLiteralExpression(initializer)) return literalOf(source, initializer)
  const elements = [...initializer.elements].map((element) => literalOf(source, element))
  return elements.every((element) => element !== undefined) ? elements : undefined
}

// The type of any other expression, such as a call, a cast or a spread, may not be its value.
function literalOf({ ast, types }: Source, node: Expression): Literal | undefined {
  if (ast.isCallExpression(node) || ast.isAsExpression(node) || ast.isSpreadElement(node)) return undefined
  const type = types.of(node)
  return type.isLiteralType() ? type.value : undefined
}
