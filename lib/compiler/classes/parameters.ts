import type { Expression, ParameterDeclaration, PropertyDeclaration } from 'typescript/ast'
import type { Type } from 'typescript/sync'
import {
  bindingSources,
  isSourceKind,
  readsBody,
  sourceOfDecorator,
  type BindingSource,
} from '../../model/binding-sources.js'
import { labelOf, type Declaration } from '../../model/declaration.js'
import type { Subject } from '../../reflection/subject.js'
import { reportBinderAsService } from '../../services/graph-check.js'
import { conventionalSourceInBinder } from '../../startup/describe/convention.js'
import type { Origin, Source } from '../source/source.js'
import { hasMethods } from '../types/checked-members.js'
import { unaliased, type Scope, type Written } from '../types/scope.js'
import { inferredSide } from '../types/written-schemas.js'
import { Findings, type Compilation } from './compilation.js'
import { initializerOf } from './constants.js'
import { dataFacts } from './data-parameters.js'
import type { Decorator } from './decorators.js'
import type { ParameterFacts, TypeFacts } from './facts.js'
import { binderFacts, holdsFrom, isFreeOfFrom, reportFromAsData } from './from-types.js'
import { classAt, keyOf } from './lineage.js'
import { classOf, serviceFacts } from './service-parameters.js'
import { definedTypes, soleType, type TypedParameter } from './typed-parameter.js'
import { warnOfUnusedClassRules } from './unused-class-rules.js'

/** Which parameter or property is being read. */
export interface ParameterPlace {
  /** The method that it is a parameter of, or else the class. */
  readonly owner: Declaration
  readonly role: 'parameter' | 'constructor parameter' | 'property'
  readonly index: number
  readonly scope: Scope
  readonly description?: string | undefined
}

const DECLARED: TypeFacts = { kind: 'declared' }

/** The type that asks for each part of the request, and who declares it. */
const REQUEST_TYPES: Readonly<Record<BindingSource<'request'>, readonly [origin: Origin, name: string]>> = {
  signal: ['platform', 'AbortSignal'],
  context: ['framework', 'HttpContext'],
  user: ['framework', 'Principal'],
  request: ['fastify', 'FastifyRequest'],
  reply: ['fastify', 'FastifyReply'],
}

/** Reads one parameter or property. Its type is asked for only if its decorator leaves something open. */
export function readParameter(
  compilation: Compilation,
  node: ParameterDeclaration | PropertyDeclaration,
  { owner, role, index, scope, description }: ParameterPlace,
  typeOf: () => Type,
  findings: Findings,
): ParameterFacts {
  const { source } = compilation
  const name = keyOf(source, node) ?? node.name.getText().replace(/\s+/g, ' ')
  const label = role === 'property' ? `property ${name}` : `${role} ${index + 1} (${name})`
  const decorator = compilation.decorators.bindingOn(node)
  if (role !== 'constructor parameter') compilation.types.noteParameter(node)
  const isMarked = source.ast.isParameterDeclaration(node)
    ? node.questionToken !== undefined
    : node.postfixToken?.kind === source.ast.SyntaxKind.QuestionToken
  const common = { name, label, node, decorator, optional: isMarked || node.initializer !== undefined }
  const declaration =
    role === 'property'
      ? { ...owner, member: name }
      : { ...owner, member: owner.member ?? 'constructor', parameter: index }
  const subjectIn = (list: Findings): Subject =>
    list.at(node.name, declaration, `${labelOf(owner)}, ${label}`)
  if (decorator && decoratorGivesType(source, decorator)) {
    const from = sourceOfDecorator(decorator.name)
    if (isSourceKind(from, 'text') || readsBody(from)) {
      if (holdsFrom(source, node.type, scope)) reportFromAsData(subjectIn(findings))
      warnOfUnusedClassRules(source, node.type, subjectIn(findings))
    }
    const given = decorator.args?.[0] && classAt(source, decorator.args[0])
    if (given) findings.needed.push(given)
    return {
      ...common,
      ...DECLARED,
      needed: given,
      holder: decorator.name === 'AsParameters' ? given : undefined,
    }
  }

  // An app's own decorator may give the schema itself. So mistakes in the type are dropped, and left to start-up.
  const own = decorator && !decorator.args ? new Findings(source) : findings
  const type = typeOf()
  const optional = common.optional || definedTypes(source, type).length < source.alternativesOf(type).length
  const parameter: TypedParameter = {
    optional,
    node,
    scope,
    type,
    decorator,
    description,
    findings: own,
    subject: subjectIn(own),
  }
  const known = own.needed.length
  const facts =
    role === 'constructor parameter'
      ? constructorFacts(compilation, parameter)
      : handlerFacts(compilation, parameter)
  if (own !== findings) findings.needed.push(...own.needed)
  const holder = decorator?.name === 'AsParameters' ? classOf(source, parameter) : undefined
  const needed = own.needed[known]
  const isBinder =
    facts?.kind === 'service' && needed && compilation.decorators.named(needed, 'Binder').length > 0
  const sound = isBinder ? reportBinderAsService(parameter.subject, needed.name?.text ?? 'it') : facts
  return { ...common, optional, needed, holder, ...(sound ?? DECLARED) }
}

/** Where a parameter of `bind` comes from. For services and binders, that holds for any parameter. */
export function sourceInBinder(value: ParameterFacts): BindingSource | undefined {
  return value.decorator ? sourceOfDecorator(value.decorator.name) : conventionalSourceInBinder(value)
}

function decoratorGivesType(source: Source, { name, args }: Decorator): boolean {
  const [first, second] = args ?? []
  const { kind } = bindingSources[sourceOfDecorator(name)!]
  switch (kind) {
    case 'request':
    case 'bytes':
    case 'binder':
    case 'use':
      return true
    case 'service':
    case 'object':
      return !!first
    case 'body':
      return !!first && (!!second || !isBodyOptions(source, first))
    case 'text':
      if (!first || second) return !!first
      return !source.ast.isStringLiteral(first) && source.checker.getTypeAtLocation(first).isObjectType()
  }
}

/** Whether the one argument of `@FromBody` is `{ contentType }`. A schema's type is slow to get, so it is not asked for. */
function isBodyOptions(source: Source, argument: Expression): boolean {
  return source.ast.isObjectLiteralExpression(initializerOf(source, argument))
}

function handlerFacts(compilation: Compilation, parameter: TypedParameter): TypeFacts | undefined {
  const { source } = compilation
  const { node, scope, decorator, subject } = parameter
  if (source.ast.isParameterDeclaration(node) && node.dotDotDotToken) {
    return subject.report(
      'unsupportedType',
      'a rest parameter cannot be bound.',
      'List the parameters one by one.',
    )
  }
  if (decorator?.name === 'AsParameters' || decorator?.name === 'FromServices')
    return namedService(compilation, parameter)
  if (decorator) return isFreeOfFrom(source, parameter) ? clientFacts(compilation, parameter) : undefined
  const ofBinder = binderFacts(compilation, parameter)
  if (ofBinder !== 'none') return ofBinder
  const ofRequest = requestFacts(source, parameter)
  if (ofRequest) return ofRequest
  // A schema that builds a class instance is still the client's data.
  const isInferred = node.type && isFromSchema(source, { node: node.type, scope })
  // A file is the client's data too, although `File` and `Blob` are classes in `node:buffer`.
  const isFile = source.is(soleType(source, parameter)?.getSymbol(), 'platform', 'File', 'Blob')
  const service = isInferred || isFile ? 'none' : serviceFacts(compilation, parameter, false)
  if (service === 'none') return clientFacts(compilation, parameter)
  return service?.kind === 'service' && isOptionalData(source, parameter)
    ? { ...service, isData: true }
    : service
}

/** Reads what the client sends, which no binder's value may be a part of. */
function clientFacts(compilation: Compilation, parameter: TypedParameter): TypeFacts | undefined {
  const facts = dataFacts(compilation, parameter)
  return facts && 'shape' in facts && isFreeOfFrom(compilation.source, parameter, facts.shape)
    ? facts
    : undefined
}

/** Whether an optional service's class has members and no method, and so was most likely meant as a body. */
function isOptionalData(source: Source, parameter: TypedParameter): boolean {
  const type = soleType(source, parameter)!
  return parameter.optional && type.getProperties().length > 0 && !hasMethods(source, type)
}

/** Whether a type is a schema's or a member of one, perhaps beside `undefined`. */
function isFromSchema(source: Source, written: Written): boolean {
  const { ast } = source
  const { node, scope } = unaliased(source, written)
  if (ast.isUnionTypeNode(node))
    return [...node.types].some((option) => isFromSchema(source, { node: option, scope }))
  if (ast.isIndexedAccessTypeNode(node)) return isFromSchema(source, { node: node.objectType, scope })
  return inferredSide(source, node) !== undefined
}

/** A parameter that is no service is not reported here, since only start-up knows whether the class is ever constructed. */
function constructorFacts(compilation: Compilation, parameter: TypedParameter): TypeFacts | undefined {
  if (parameter.decorator?.name === 'FromServices') return namedService(compilation, parameter)
  const ofBinder = binderFacts(compilation, parameter)
  if (ofBinder !== 'none') return ofBinder
  const ofRequest = requestFacts(compilation.source, parameter)
  if (ofRequest) return ofRequest
  const service = serviceFacts(compilation, parameter, false)
  return service === 'none' ? undefined : service
}

function namedService(compilation: Compilation, parameter: TypedParameter): TypeFacts | undefined {
  const { name } = parameter.decorator!
  const ofRequest = requestFacts(compilation.source, parameter)
  if (name === 'FromServices' && ofRequest?.kind === 'context') return ofRequest
  const service =
    name === 'AsParameters' && !classOf(compilation.source, parameter)
      ? 'none'
      : serviceFacts(compilation, parameter, true)
  if (service !== 'none') return service
  const problem = `its type is not ${name === 'AsParameters' ? 'a class' : 'a class or an interface'}.`
  return parameter.subject.report(
    'unknownParameterType',
    problem,
    `Write @${name}(${name === 'AsParameters' ? 'TheClass' : 'token'}).`,
  )
}

function requestFacts(source: Source, parameter: TypedParameter): TypeFacts | undefined {
  const symbol = soleType(source, parameter)?.getSymbol()
  const kinds = Object.keys(REQUEST_TYPES) as BindingSource<'request'>[]
  const kind = kinds.find((each) => source.is(symbol, ...REQUEST_TYPES[each]))
  return kind && { kind }
}
