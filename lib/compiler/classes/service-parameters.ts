import type { ClassDeclaration, TypeAliasDeclaration } from 'typescript/ast'
import type { Symbol } from 'typescript/sync'
import type { Reference } from '../source/references.js'
import type { Source } from '../source/source.js'
import { isList } from '../types/checked-lists.js'
import { hasMethods } from '../types/checked-members.js'
import { boundTo, NO_SCOPE, referredName, type Written } from '../types/scope.js'
import type { Compilation } from './compilation.js'
import type { TypeFacts } from './facts.js'
import { soleType, type TypedParameter } from './typed-parameter.js'

/** The class that a parameter's type is an instance of. */
export function classOf(source: Source, parameter: TypedParameter): ClassDeclaration | undefined {
  const type = soleType(source, parameter)
  // `typeof Store` has the class's symbol too, but is no reference to it.
  const symbol = type?.isTypeReference() ? type.getSymbol() : undefined
  return source.declarationsOf<ClassDeclaration>(symbol, source.ast.SyntaxKind.ClassDeclaration)[0]
}

/**
 * The token of a parameter's type: `'none'` if it is no service, `undefined` after a mistake. `isAskedFor` means
 * that a decorator asks for a service, so even an interface with no methods is one.
 */
export function serviceFacts(
  compilation: Compilation,
  parameter: TypedParameter,
  isAskedFor: boolean,
): TypeFacts | 'none' | undefined {
  const { source } = compilation
  const { SymbolFlags } = source.api
  const type = soleType(source, parameter)
  if (!type || !(type.isObjectType() || type.isIntersectionType())) return 'none'
  if (type.isIntersectionType() && type.getTypes().some((part) => !part.isObjectType())) return 'none'
  const declaration = classOf(source, parameter)
  if (declaration) {
    const token = classToken(compilation, parameter, type.getSymbol()!, declaration)
    return token && { kind: 'service', token }
  }

  // The alias comes first, so that `type Users = Store<User>` and `type Orders = Store<Order>` are two tokens.
  const own = type.getAliasSymbol() ?? type.getSymbol()
  const { node, scope } = parameter
  const isNamed = own && own.flags & (SymbolFlags.Interface | SymbolFlags.TypeAlias)
  const symbol = isNamed ? own : node.type && writtenAlias(source, { node: node.type, scope })
  if (!symbol) return 'none'
  const origin = source.originOf(symbol)
  if (origin === 'platform' || origin === 'zod' || isList(source, type)) return 'none'
  if (!isAskedFor && !hasMethods(source, type)) return 'none'
  parameter.findings.interfaces.push({
    type,
    symbol,
    label: parameter.subject.label,
    node: parameter.node.name,
  })
  return { kind: 'service', token: symbol.name }
}

/** The token of a class that a parameter needs, or `undefined` after reporting that no generated file can import it. */
export function classToken(
  { references, isLive }: Compilation,
  { node, subject, findings }: TypedParameter,
  symbol: Symbol,
  declaration: ClassDeclaration,
): Reference | undefined {
  const token = references.to(symbol, node)
  if (token.exportName === undefined && !isLive) {
    const fix = `Export ${token.name} from the top level of its file.`
    return subject.report('notExported', `the class ${token.name} is not exported.`, fix)
  }
  findings.needed.push(declaration)
  return token
}

/**
 * Finds the alias in the syntax, since the checker does not keep the name in `type Db = ReturnType<typeof connect>`.
 * With `type Connection = Db`, the token is still `Db`.
 */
function writtenAlias(source: Source, { node, scope }: Written): Symbol | undefined {
  const { ast } = source
  const bound = boundTo(source, node, scope)
  if (bound) return writtenAlias(source, bound)
  if (ast.isUnionTypeNode(node))
    return [...node.types].map((option) => writtenAlias(source, { node: option, scope })).find(Boolean)
  const name = referredName(source, node)
  const symbol = name && source.symbolAt(name)
  const [alias] = source.declarationsOf<TypeAliasDeclaration>(symbol, ast.SyntaxKind.TypeAliasDeclaration)
  if (!alias || source.originOf(symbol) !== 'other') return undefined
  const isRenaming = ast.isTypeReferenceNode(alias.type) && !alias.type.typeArguments
  return (isRenaming && writtenAlias(source, { node: alias.type, scope: NO_SCOPE })) || symbol
}
