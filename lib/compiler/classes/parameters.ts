import type { ParameterDeclaration, PropertyDeclaration } from 'typescript/ast'
import type { Type } from 'typescript/sync'
import type { Source } from '../source/source.js'
import { unaliased, type Scope, type Written } from '../types/scope.js'
import { inferredSide } from '../types/written-schemas.js'
import { dataFacts } from './data-parameters.js'
import type { Decorator } from './decorators.js'
import type { ParameterFacts, TypeFacts } from './facts.js'
import { classAt, keyOf } from './lineage.js'
import { Findings, type Reading } from './reading.js'
import { classOf, serviceFacts } from './service-parameters.js'
import { definedTypes, soleType, type Slot } from './slot.js'

/** Where a parameter stands. */
export interface Place {
  /** `Class.member`, for messages. */
  readonly owner: string
  readonly role: 'parameter' | 'constructor parameter' | 'property'
  readonly index: number
  readonly scope: Scope
  readonly description?: string | undefined
}

const DECLARED: TypeFacts = { kind: 'declared' }

/** Reads one parameter or property. Its type is asked for only if its decorator leaves something open. */
export function readParameter(
  reading: Reading,
  node: ParameterDeclaration | PropertyDeclaration,
  { owner, role, index, scope, description }: Place,
  typeOf: () => Type,
  findings: Findings,
): ParameterFacts {
  const { source } = reading
  const name = keyOf(source, node) ?? node.name.getText().replace(/\s+/g, ' ')
  const label = role === 'property' ? `property ${name}` : `${role} ${index + 1} (${name})`
  const decorator = reading.decorators.bindingOn(node)
  const isMarked = source.ast.isParameterDeclaration(node)
    ? node.questionToken !== undefined
    : node.postfixToken?.kind === source.ast.SyntaxKind.QuestionToken
  const common = { name, label, node, decorator, optional: isMarked || node.initializer !== undefined }
  if (decorator && saysItAll(source, decorator)) {
    const given = decorator.args?.[0] && classAt(source, decorator.args[0])
    if (given) findings.needed.push(given)
    return { ...common, ...DECLARED, holder: decorator.name === 'AsParameters' ? given : undefined }
  }

  // Behind an app's own decorator the type may not be needed, so a type that cannot be read is no mistake yet.
  const own = decorator && !decorator.args ? new Findings(source) : findings
  const type = typeOf()
  const slot: Slot = {
    node,
    scope,
    type,
    decorator,
    description,
    findings: own,
    subject: own.at(node.name, `${owner}, ${label}`),
  }
  const optional = common.optional || definedTypes(source, type).length < source.alternativesOf(type).length
  const facts =
    role === 'constructor parameter' ? constructorFacts(reading, slot) : handlerFacts(reading, slot)
  if (own !== findings) findings.needed.push(...own.needed)
  const holder = decorator?.name === 'AsParameters' ? classOf(source, slot) : undefined
  return { ...common, optional, holder, ...(facts ?? DECLARED) }
}

function saysItAll({ ast, checker }: Source, { name, args }: Decorator): boolean {
  if (name === 'CurrentUser' || name === 'Context' || name === 'Signal') return true
  const [first, second] = args ?? []
  if (!first) return false
  if (second || !/^From(?:Route|Query|Header|Cookie)$/.test(name)) return true
  return !ast.isStringLiteral(first) && checker.getTypeAtLocation(first).isObjectType()
}

function handlerFacts(reading: Reading, slot: Slot): TypeFacts | undefined {
  const { source } = reading
  const { node, scope, decorator, subject } = slot
  if (source.ast.isParameterDeclaration(node) && node.dotDotDotToken) {
    return subject.report(
      'unsupportedType',
      'a rest parameter cannot be bound.',
      'List the parameters one by one.',
    )
  }
  if (decorator?.name === 'AsParameters' || decorator?.name === 'FromServices')
    return namedService(reading, slot)
  if (decorator) return dataFacts(reading, slot)
  const ofRequest = requestFacts(source, slot)
  if (ofRequest) return ofRequest
  // A schema that builds a class instance is still the client's data.
  const isInferred = node.type && isFromSchema(source, { node: node.type, scope })
  const service = isInferred ? 'none' : serviceFacts(reading, slot, false)
  return service === 'none' ? dataFacts(reading, slot) : service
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

/** What is no service is left to start-up, which knows whether the container constructs this class at all. */
function constructorFacts(reading: Reading, slot: Slot): TypeFacts | undefined {
  if (slot.decorator?.name === 'FromServices') return namedService(reading, slot)
  const ofRequest = requestFacts(reading.source, slot)
  if (ofRequest) return ofRequest
  const service = serviceFacts(reading, slot, false)
  return service === 'none' ? undefined : service
}

function namedService(reading: Reading, slot: Slot): TypeFacts | undefined {
  const { name } = slot.decorator!
  const ofRequest = requestFacts(reading.source, slot)
  if (name === 'FromServices' && ofRequest?.kind === 'context') return ofRequest
  const service =
    name === 'AsParameters' && !classOf(reading.source, slot) ? 'none' : serviceFacts(reading, slot, true)
  if (service !== 'none') return service
  const problem = `its type is not ${name === 'AsParameters' ? 'a class' : 'a class or an interface'}.`
  return slot.subject.report(
    'unknownParameterType',
    problem,
    `Write @${name}(${name === 'AsParameters' ? 'TheClass' : 'token'}).`,
  )
}

function requestFacts(source: Source, slot: Slot): TypeFacts | undefined {
  const symbol = soleType(source, slot)?.getSymbol()
  if (source.is(symbol, 'platform', 'AbortSignal')) return { kind: 'signal' }
  if (source.is(symbol, 'framework', 'HttpContext')) return { kind: 'context' }
  if (source.is(symbol, 'framework', 'Principal')) return { kind: 'user' }
  if (source.is(symbol, 'fastify', 'FastifyRequest')) return { kind: 'request' }
  return source.is(symbol, 'fastify', 'FastifyReply') ? { kind: 'reply' } : undefined
}
