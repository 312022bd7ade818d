import type { ClassDeclaration } from 'typescript/ast'
import type { Compilation } from '../classes/compilation.js'
import type { ClassFacts, HandlerFacts, LeakFacts, ParameterFacts } from '../classes/facts.js'
import { namingCrash } from '../classes/name-crash.js'
import { call, derive, list, literal, object, type Code, type Constant } from './code.js'
import type { Component } from './component-ids.js'
import { deferObjects } from './defer-objects.js'
import { ResponseCode } from './response-code.js'
import { described, hasMethods, SchemaCode } from './schema-code.js'
import { interner } from './shared-code.js'

/** All that a generated file holds. It no longer needs TypeScript. */
export interface Unit {
  /** Each comes after those that it uses. */
  readonly constants: readonly Constant[]
  /** The constants of named types. They have no ids until `nameComponents` has seen them. */
  readonly components: readonly Component[]
  readonly entries: readonly Entry[]
}

/** The expression of one `CompiledClass`. */
export interface Entry {
  readonly facts: ClassFacts
  readonly code: Code
}

/**
 * Writes classes' facts as the expressions of their `CompiledClass` entries. `scanned` are those that a scan finds.
 * With `needsReturnTypes`, the schema of a written return type cannot be left out when it fails to load.
 */
export function unitOf(
  { source, types }: Compilation,
  classes: readonly ClassFacts[],
  scanned: ReadonlySet<ClassDeclaration>,
  needsReturnTypes = false,
): Unit {
  const schemas = new SchemaCode(types.loosened)
  for (const { declaration, name, handlers, bind, properties } of classes) {
    const writeInputs = (label: string, inputs: readonly ParameterFacts[]): void =>
      namingCrash(source, declaration, label, () => {
        schemas.beginWith(inputs.flatMap((input) => ('shape' in input ? input.shape : [])))
      })
    for (const { key, parameters } of handlers.concat(bind ?? [])) writeInputs(`${name}.${key}`, parameters)
    writeInputs(name, properties)
  }
  const ofInputs = new Set(schemas.constants.keys())
  const responses = new ResponseCode(schemas, types, needsReturnTypes)
  const entries = classes.map((facts) => ({
    facts,
    code: classCode(facts, scanned.has(facts.declaration), schemas, (handler) =>
      namingCrash(source, handler.verb.node, `${facts.name}.${handler.key}`, () =>
        handlerCode(handler, schemas, responses),
      ),
    ),
  }))
  const components = [...schemas.constants].map(([definition, constant]): Component => {
    const { name, owners, file, description } = definition
    return { name, owners, file, description, constant, isInput: ofInputs.has(definition) }
  })
  const constants = [...schemas.constants.values(), ...responses.constants]
  const intern = interner()
  for (const constant of constants) constant.code = intern(constant.code)
  for (const entry of entries) entry.code = intern(entry.code)
  deferObjects(entries.map(({ code }) => code))
  return { constants, components, entries }
}

function classCode(
  facts: ClassFacts,
  isScanned: boolean,
  schemas: SchemaCode,
  codeOf: (handler: HandlerFacts) => Code,
): Code {
  const parameters = (all: readonly ParameterFacts[]): Code | undefined =>
    all.length === 0 ? undefined : list(all.map((parameter) => parameterCode(parameter, schemas)))
  const handlers = (isStatic: boolean): Code | undefined => {
    const own = facts.handlers.filter((handler) => handler.isStatic === isStatic)
    return own.length === 0
      ? undefined
      : {
          kind: 'object',
          fields: own.map((handler) => [handler.key, codeOf(handler)]),
        }
  }
  return object({
    compiled: literal(1),
    type: { kind: 'import', reference: facts.reference },
    name: literal(facts.name),
    scanned: isScanned ? undefined : literal(false),
    enforceable: facts.handlers.length === 0 ? undefined : literal(true),
    constructorParameters: parameters(facts.constructorParameters),
    handlers: handlers(false),
    staticHandlers: handlers(true),
    bind: facts.bind && codeOf(facts.bind),
    properties: parameters(facts.properties),
  })
}

function handlerCode(
  {
    parameters,
    returns,
    hasReturnType,
    returnsNoJson,
    leaks,
    summary,
    description,
    deprecated,
    deprecationReason,
  }: HandlerFacts,
  schemas: SchemaCode,
  responses: ResponseCode,
): Code {
  return object({
    parameters: list(parameters.map((parameter) => parameterCode(parameter, schemas))),
    returns:
      returns.length === 0
        ? undefined
        : list(returns.map((response) => responses.of(response, hasReturnType))),
    hasReturnType: hasReturnType ? literal(true) : undefined,
    returnsNoJson: returnsNoJson ? literal(true) : undefined,
    leaks: leaks.length === 0 ? undefined : list(leaks.map(leakCode)),
    summary: text(summary),
    description: text(description),
    deprecated: deprecated ? literal(true) : undefined,
    deprecationReason: text(deprecationReason),
  })
}

function parameterCode(parameter: ParameterFacts, schemas: SchemaCode): Code {
  const { name, kind, optional } = parameter
  const common = { name: literal(name), kind: literal(kind), optional: optional ? literal(true) : undefined }
  if (parameter.kind === 'binder')
    return object({ ...common, token: { kind: 'import', reference: parameter.token } })
  if (parameter.kind === 'service') {
    const { token } = parameter
    return object({
      ...common,
      token: typeof token === 'string' ? literal(token) : { kind: 'import', reference: token },
      isData: parameter.isData ? literal(true) : undefined,
    })
  }
  if (!('shape' in parameter)) return object(common)
  let schema = schemas.ofInput(parameter.shape)
  if (parameter.default !== undefined) {
    const value = literal(parameter.default)
    schema = hasMethods(schema) ? call(schema, 'default', value) : derive('withDefault', schema, value)
  }
  return object({
    ...common,
    schema: described(schema, parameter.description),
    decorator: text(parameter.otherDecorator),
    typeNames: parameter.typeNames?.length ? literal(parameter.typeNames) : undefined,
  })
}

function leakCode({ status, members }: LeakFacts): Code {
  return object({ status: status === undefined ? undefined : literal(status), members: literal(members) })
}

function text(value: string | undefined): Code | undefined {
  return value === undefined ? undefined : literal(value)
}
