// `any` lets a value out whole. That is meant where someone wrote `any`, and not where a type only turns out to be it.
import type { Node, TypeNode } from 'typescript/ast'
import type { Type } from 'typescript/sync'
import type { Source } from '../source/source.js'
import { sentWhole, type Caveat } from './caveats.js'
import { isList } from './checked-lists.js'
import { NO_SCOPE, referredName, typeArgumentsOf, unaliased, type Written } from './scope.js'
import { inferredSide } from './written-schemas.js'

/** The caveat of a type such as `ReturnType<typeof load>`, or of a list of it, if that turns out to be `any`. */
export function unwrittenAnyIn(source: Source, written: Written, seen = new Set<Node>()): Caveat | undefined {
  const { ast, api } = source
  const { node, scope } = unaliased(source, written)
  if (seen.has(node) || node.kind === ast.SyntaxKind.AnyKeyword) return undefined
  seen.add(node)
  const firstIn = (parts: readonly Written[]): Caveat | undefined =>
    parts.map((part) => unwrittenAnyIn(source, part, seen)).find(Boolean)
  if (ast.isUnionTypeNode(node)) return firstIn([...node.types].map((option) => ({ node: option, scope })))
  if (ast.isArrayTypeNode(node)) return firstIn([{ node: node.elementType, scope }])
  const name = referredName(source, node)
  if (name && source.is(source.symbolAt(name), 'platform', 'Array', 'ReadonlyArray', 'Record', 'Promise'))
    return firstIn(typeArgumentsOf({ node, scope }))
  // `z.infer` of `z.any()` is as good as a written `any`.
  if (inferredSide(source, node)) return undefined
  // Only these take a type from a value, or from a part of another type.
  if (!/\btypeof\b/.test(node.getText()) && !ast.isIndexedAccessTypeNode(node)) return undefined
  const type = source.types.of(node)
  return type.flags & api.TypeFlags.Any && !type.isErrorType()
    ? sentWhole(`${node.getText()} is any`)
    : undefined
}

/** The same for one of the app's own members, which may have no written type at all. */
export function unwrittenAnyOf(source: Source, member: Node, type: Type): Caveat | undefined {
  const held = type.isTypeReference() && isList(source, type) ? source.typeArguments.of(type) : [type]
  const holdsAny = held.some((each) => each.flags & source.api.TypeFlags.Any && !each.isErrorType())
  if (!holdsAny || !source.isOwn(member.getSourceFile().fileName)) return undefined
  const { type: node, initializer } = member as { type?: TypeNode; initializer?: Node }
  if (node) return unwrittenAnyIn(source, { node, scope: NO_SCOPE })
  const isCast = initializer !== undefined && source.ast.isAsExpression(initializer)
  return isCast ? undefined : sentWhole('no type is written, and the value is any')
}
