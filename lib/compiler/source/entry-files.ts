import type { Node } from 'typescript/ast'
import type { Source } from './source.js'

/** Whether a file has an `await` outside every function. */
export function awaitsAtTopLevel(source: Source, path: string): boolean {
  const { ast } = source
  const awaits = (node: Node): boolean | undefined =>
    ast.isAwaitExpression(node) ||
    node.kind === ast.SyntaxKind.AwaitKeyword ||
    (!ast.isFunctionLikeDeclaration(node) && node.forEachChild(awaits))
  return source.filesAt([path]).some((file) => file.text.includes('await') && awaits(file))
}

/** Whether a file registers the plugin and awaits while it is being imported. */
export function startsApp(source: Source, path: string): boolean {
  return Boolean(source.ownTexts().get(path)?.includes('endpointsPlugin')) && awaitsAtTopLevel(source, path)
}
