import type { Node, TypeNode, TypeParameterDeclaration } from 'typescript/ast'
import type { Source } from '../source/source.js'

/** A type as it was written, with what the type parameters around it stand for. */
export interface Written {
  readonly node: TypeNode
  readonly scope: Scope
}

/** The type arguments in force, by the declarations of their parameters. */
export type Scope = ReadonlyMap<Node, Written>

export const NO_SCOPE: Scope = new Map()

/** The scope inside a generic declaration. */
export function scopeFor(
  declaration: { readonly typeParameters?: readonly TypeParameterDeclaration[] | undefined },
  typeArguments: readonly Written[],
): Scope {
  const scope = new Map<Node, Written>()
  for (const [index, parameter] of (declaration.typeParameters ?? []).entries()) {
    const given =
      typeArguments[index] ??
      (parameter.defaultType && { node: parameter.defaultType, scope: new Map(scope) })
    if (given) scope.set(parameter, given)
  }
  return scope
}

/** The name in a reference to a type, an `extends` clause or an `import('…').Name`. */
export function referredName({ ast }: Source, node: Node): Node | undefined {
  if (ast.isTypeReferenceNode(node)) return lastName(node.typeName)
  if (ast.isExpressionWithTypeArguments(node)) return lastName(node.expression)
  return ast.isImportTypeNode(node) && !node.isTypeOf && node.qualifier ? lastName(node.qualifier) : undefined

  function lastName(name: Node): Node {
    return ast.isQualifiedName(name) ? name.right : ast.isPropertyAccessExpression(name) ? name.name : name
  }
}

/** The type arguments of a reference. */
export function typeArgumentsOf({ node, scope }: { node: Node; scope: Scope }): Written[] {
  const { typeArguments = [] } = node as { typeArguments?: readonly TypeNode[] }
  return [...typeArguments].map((argument) => ({ node: argument, scope }))
}

/** What a reference to one of the scope's type parameters stands for. */
export function boundTo(source: Source, node: Node, scope: Scope): Written | undefined {
  if (scope.size === 0 || !source.ast.isTypeReferenceNode(node)) return undefined
  const symbol = source.symbolAt(referredName(source, node)!)
  const declarations = source.declarationsOf(symbol, source.ast.SyntaxKind.TypeParameter)
  return declarations.map((declaration) => scope.get(declaration)).find((bound) => bound !== undefined)
}

/** The type arguments that a piece of syntax uses. */
export function boundIn(source: Source, root: Node, scope: Scope): Written[] {
  const used: Written[] = []
  const visit = (node: Node): void => {
    const bound = boundTo(source, node, scope)
    if (bound) used.push(bound)
    else node.forEachChild(visit)
  }
  if (scope.size > 0) visit(root)
  return used
}

/** Looks through parentheses, type parameters and the app's own aliases. */
export function unaliased(source: Source, start: Written): Written {
  const { ast } = source
  let written = start
  // The bound is for aliases that name each other, which TypeScript reports.
  for (let step = 0; step < 100; step++) {
    const { node, scope } = written
    const name = referredName(source, node)
    const symbol = name && source.symbolAt(name)
    const [alias] =
      source.originOf(symbol) === 'other'
        ? source.declarationsOf(symbol, ast.SyntaxKind.TypeAliasDeclaration)
        : []
    const next = ast.isParenthesizedTypeNode(node)
      ? { node: node.type, scope }
      : alias && ast.isTypeAliasDeclaration(alias)
        ? { node: alias.type, scope: scopeFor(alias, typeArgumentsOf(written)) }
        : boundTo(source, node, scope)
    if (!next) break
    written = next
  }
  return written
}
