import type { TypeAliasDeclaration } from 'typescript/ast'
import type { Symbol } from 'typescript/sync'
import type { Source } from '../source/source.js'
import { boundTo, NO_SCOPE, referredName, typeArgumentsOf, type Written } from '../types/scope.js'
import { soleType, type TypedParameter } from './typed-parameter.js'

/** The names that a parameter's type goes by, any of which the app may have registered as a service's token. */
export function typeNamesOf(source: Source, parameter: TypedParameter): string[] {
  const { node, scope } = parameter
  const { Interface, TypeAlias, Enum } = source.api.SymbolFlags
  const type = soleType(source, parameter)
  const symbols = new Set<Symbol | undefined>()
  if (node.type) addWrittenNames(source, { node: node.type, scope }, symbols)
  symbols.add(type?.getAliasSymbol() ?? type?.getSymbol())
  const names = [...symbols].flatMap((symbol) =>
    symbol && symbol.flags & (Interface | TypeAlias | Enum) && source.originOf(symbol) === 'other'
      ? symbol.name
      : [],
  )
  return [...new Set(names)]
}

/** The checker forgets the names in `type TenantId = string` and `type Current = Readonly<Tenant>`. */
function addWrittenNames(source: Source, written: Written, symbols: Set<Symbol | undefined>): void {
  const { ast } = source
  const { node, scope } = written
  const add = (inner: Written): void => addWrittenNames(source, inner, symbols)
  const bound = boundTo(source, node, scope)
  if (bound) return add(bound)
  if (ast.isUnionTypeNode(node)) return [...node.types].forEach((option) => add({ node: option, scope }))
  const name = referredName(source, node)
  const symbol = name && source.symbolAt(name)
  if (source.is(symbol, 'platform', 'Readonly', 'NonNullable')) return typeArgumentsOf(written).forEach(add)
  if (symbols.has(symbol)) return
  symbols.add(symbol)
  const [alias] = source.declarationsOf<TypeAliasDeclaration>(symbol, ast.SyntaxKind.TypeAliasDeclaration)
  if (alias && ast.isTypeReferenceNode(alias.type)) add({ node: alias.type, scope: NO_SCOPE })
}
