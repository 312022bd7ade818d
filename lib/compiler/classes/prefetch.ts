// Nothing here changes a result. Each call to TypeScript's process is slow, however little it asks. So the symbols and
// types that the readers will need one at a time are fetched here in batches, and cached.
import type {
  ClassDeclaration,
  MethodDeclaration,
  Node,
  PropertySignatureDeclaration,
  TypeNode,
} from 'typescript/ast'
import type { Symbol, Type } from 'typescript/sync'
import { HANDLER_NAMES } from '../../startup/describe/handlers.js'
import type { Source } from '../source/source.js'
import { isList } from '../types/checked-lists.js'
import { mayBeCallable } from '../types/checked-members.js'
import { NO_SCOPE, unaliased } from '../types/scope.js'
import { inferredSide } from '../types/written-schemas.js'
import type { Compilation } from './compilation.js'
import { returnedBy } from './leaks.js'

const LEVELS = 8

export function prefetch(compilation: Compilation, classes: readonly ClassDeclaration[]): void {
  const { source, decorators } = compilation
  const { ast } = source
  prefetchNames(compilation, classes)

  const members = classes.flatMap((declaration) => [...declaration.members])
  const handlers = members.filter(
    (member): member is MethodDeclaration =>
      ast.isMethodDeclaration(member) &&
      (decorators.verbsOn(member).length > 0 ||
        (ast.isIdentifier(member.name) && HANDLER_NAMES.includes(member.name.text))),
  )
  const parameters = [...handlers, ...members.filter((member) => ast.isConstructorDeclaration(member))]
    .flatMap((member) => [...member.parameters])
    .filter((parameter) => !decorators.bindingOn(parameter)?.args?.length)
  source.types.ofAll([
    ...parameters,
    ...parameters.flatMap(({ initializer }) => initializer ?? []),
    ...handlers.flatMap((handler) =>
      handler.type ? [...answersIn(source, handler.type), ...returnedBy(source, handler)] : [],
    ),
  ])
  prefetchIndexed(
    compilation,
    [...parameters, ...handlers].flatMap(({ type }) => type ?? []),
  )
  // The members of a schema's output are never looked at.
  const taken = source.types.ofAll(
    parameters.filter(
      ({ type }) => !type || !inferredSide(source, unaliased(source, { node: type, scope: NO_SCOPE }).node),
    ),
  )
  const returned = source.batch(
    source.signatures.ofAll(handlers).map((signature) => signature.getReturnType.gen()),
  )
  const awaited = source.awaitedTypes.ofAll(returned).filter((type) => type !== undefined)
  prefetchTypes(compilation, [...taken, ...awaited])
}

/** A written return type, with its options and type arguments. */
function answersIn(source: Source, node: TypeNode): TypeNode[] {
  const { ast } = source
  const parts = ast.isUnionTypeNode(node) ? node.types : ast.isTypeReferenceNode(node) && node.typeArguments
  return [node, ...[...(parts || [])].flatMap((part) => answersIn(source, part))]
}

/** Fetches both sides of each `Table['key']` in some written types, unless the syntax shows its member. */
function prefetchIndexed({ source }: Compilation, written: readonly Node[]): void {
  const [tables, keys]: [Node[], Node[]] = [[], []]
  const visit = (node: Node): void => {
    if (source.ast.isIndexedAccessTypeNode(node)) {
      if (source.tables.entryAt(node)) return
      tables.push(node.objectType, unaliased(source, { node: node.objectType, scope: NO_SCOPE }).node)
      keys.push(node.indexType)
    }
    node.forEachChild(visit)
  }
  written.forEach(visit)
  source.types.ofAll(keys)
  source.batch([...new Set(source.types.ofAll(tables))].map((table) => table.getProperties.gen()))
}

/** Resolves the names in the classes, then those in the app's types that they lead to. */
function prefetchNames({ source, decorators }: Compilation, classes: readonly ClassDeclaration[]): void {
  const { ast } = source
  const { InterfaceDeclaration, TypeAliasDeclaration } = ast.SyntaxKind
  const seen = new Set<Symbol | undefined>()
  let level: readonly Node[] = classes
  for (let depth = 0; depth < LEVELS && level.length > 0; depth++) {
    const names: Node[] = []
    const addNames = (node: Node): void => {
      if (ast.isDecorator(node)) names.push(decorators.nameIn(node.expression))
      else if (!ast.isIdentifier(node)) {
        if (!ast.isBlock(node)) node.forEachChild(addNames)
      } else if (ast.isClassDeclaration(node.parent) || (node.parent as { name?: Node }).name !== node)
        names.push(node)
    }
    for (const declaration of level) declaration.forEachChild(addNames)
    const symbols = source.symbolsAt(names).filter((symbol) => !seen.has(symbol) && seen.add(symbol))
    level = symbols
      .flatMap((symbol) => symbol?.declarations ?? [])
      .filter(
        ({ kind, path }) =>
          (kind === InterfaceDeclaration || kind === TypeAliasDeclaration) && !/\.d\.[cm]?ts$/.test(path),
      )
      .flatMap((handle) => handle.resolve() ?? [])
  }
}

/** Fetches the members and type arguments of some types, with one batch for each level of nesting. */
function prefetchTypes({ source, types: { outputs } }: Compilation, roots: readonly Type[]): void {
  const seen = new Set<Type>()
  let level = roots
  for (let depth = 0; depth < LEVELS && level.length > 0; depth++) {
    const types = level.filter((type) => !seen.has(type) && seen.add(type))
    const combined = types.filter((type) => type.isUnionType() || type.isIntersectionType())
    source.batch(combined.map((type) => type.getTypes.gen()))
    const objects = types.filter((type) => type.isObjectType())
    source.batch([...combined, ...objects].map((type) => type.getAliasSymbol.gen()))
    source.batch(objects.map((type) => type.getSymbol.gen()))
    const isContainer = (type: Type): boolean =>
      isList(source, type) || source.is(type.getSymbol(), 'framework', 'HttpResult')
    const containers = objects.filter((type) => type.isTypeReference()).filter(isContainer)
    const records = objects.filter((type) => {
      const symbol = type.getSymbol()
      const isLibrary = ['platform', 'fastify'].includes(source.originOf(symbol)) && !type.isMappedType()
      return !isContainer(type) && !isLibrary && !((symbol?.flags ?? 0) & source.api.SymbolFlags.Class)
    })
    source.batch(records.map((type) => type.getProperties.gen()))
    outputs.prefetch(records.filter((type) => outputs.isInferred(type)))
    // An intersection with an interface or a mapped type may be an ORM's model, which is vast.
    const joined = combined.filter((type) => type.isIntersectionType() && type.getTypes().every(isWrittenOut))
    source.batch(joined.map((type) => type.getProperties.gen()))
    const plain = [...records.filter((type) => !outputs.schemaBesideMembers(type)), ...joined]
    source.types.ofAll(plain.flatMap((type) => entryAround(source, type)?.type ?? []))
    source.batch(plain.map((type) => type.getIndexInfos.gen()))
    source.batch(plain.filter((type) => type.isClassOrInterface()).map((type) => type.getBaseTypes.gen()))
    const mapped = plain.filter((type) => type.isMappedType())
    const templates = source.batch(mapped.map((type) => type.getTemplateType.gen()))
    source.batch(templates.filter((type) => type.isUnionType()).map((type) => type.getTypes.gen()))
    source.batch(
      plain.filter((type) => mayBeCallable(source, type)).map((type) => type.getCallSignatures.gen()),
    )
    level = [
      ...[...combined.filter((type) => type.isUnionType()), ...joined].flatMap((type) => type.getTypes()),
      ...source.typeArguments.ofAll(containers).flat(),
      ...source.symbolTypes.ofAll(plain.flatMap((type) => type.getProperties())),
    ]
  }
}

function isWrittenOut(type: Type): boolean {
  return type.isObjectType() && !type.isMappedType() && !type.isTypeReference() && !type.isClassOrInterface()
}

/** The member in which an object type is written out, and after which it may be named. */
function entryAround({ ast }: Source, type: Type): PropertySignatureDeclaration | undefined {
  const handle = type.getSymbol()?.declarations[0]
  let node = handle?.kind === ast.SyntaxKind.TypeLiteral ? handle.resolve()?.parent : undefined
  if (node && ast.isUnionTypeNode(node)) node = node.parent
  return node && ast.isPropertySignatureDeclaration(node) ? node : undefined
}
