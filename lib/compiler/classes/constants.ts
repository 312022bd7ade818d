import type { Node, VariableDeclaration } from 'typescript/ast'
import type { Source } from '../source/source.js'

/** The expression that a constant was given, past parentheses, casts and other constants. */
export function initializerOf(source: Source, node: Node, depth = 0): Node {
  const { ast } = source
  if (ast.isParenthesizedExpression(node) || ast.isAsExpression(node) || ast.isSatisfiesExpression(node)) {
    return initializerOf(source, node.expression, depth)
  }
  const name = ast.isPropertyAccessExpression(node) ? node.name : node
  if (!ast.isIdentifier(name) || depth > 20) return node
  const symbol = ast.isShorthandPropertyAssignment(name.parent)
    ? source.targetsOf([source.checker.getShorthandAssignmentValueSymbol(name.parent)])[0]
    : source.symbolAt(name)
  const [variable] = source.declarationsOf<VariableDeclaration>(symbol, ast.SyntaxKind.VariableDeclaration)
  const isConstant = variable && variable.parent.flags & ast.NodeFlags.Const
  return isConstant && variable.initializer ? initializerOf(source, variable.initializer, depth + 1) : node
}

/** The text of an expression, if it is known without running anything. */
export function constantText(source: Source, node: Node): string | undefined {
  if (source.ast.isStringLiteral(node)) return node.text
  const type = source.types.of(initializerOf(source, node))
  return type.isStringLiteralType() ? type.value : undefined
}

/** The fields of an object, if it is written out with no spread. */
export function constantFields(source: Source, node: Node): Map<string, Node> | undefined {
  const { ast } = source
  const object = initializerOf(source, node)
  if (!ast.isObjectLiteralExpression(object)) return undefined
  const fields = new Map<string, Node>()
  for (const property of object.properties) {
    if (ast.isSpreadAssignment(property) || ast.isComputedPropertyName(property.name)) return undefined
    fields.set(property.name.text, ast.isPropertyAssignment(property) ? property.initializer : property.name)
  }
  return fields
}
