// A class of fields is read by the checker, except for the fields whose written types lead to a schema.
import type { Node, PropertyDeclaration } from 'typescript/ast'
import type { Symbol } from 'typescript/sync'
import type { Source } from '../source/source.js'
import type { SchemaMentions } from './schema-mentions.js'
import { UNDEFINED, unionOf, type Shape } from './shape.js'
import type { SyntaxReader } from './written-objects.js'

/** Whether a class and its bases have only fields, and reach schemas through nothing but those fields' written types. */
export function statesItsFields(
  source: Source,
  mentions: SchemaMentions,
  symbol: Symbol | undefined,
): boolean {
  const { ast } = source
  const declaration = symbol?.declarations.length === 1 ? symbol.declarations[0]!.resolve() : undefined
  if (!declaration || !ast.isClassDeclaration(declaration) || declaration.typeParameters?.length) return false
  const isStated = (member: Node): boolean =>
    ast.isPropertyDeclaration(member) &&
    ((member.type !== undefined && !(member.modifierFlags & ast.ModifierFlags.Static)) ||
      !mentions.in(member))
  const base = declaration.heritageClauses?.find(({ token }) => token === ast.SyntaxKind.ExtendsKeyword)
    ?.types[0]
  return (
    declaration.members.every(isStated) &&
    (!base ||
      !mentions.in(base) ||
      (ast.isExpressionWithTypeArguments(base) &&
        statesItsFields(source, mentions, source.symbolAt(base.expression))))
  )
}

/** The shape of a field of such a class, if its written type leads to a schema. */
export function fieldShape(
  reader: SyntaxReader,
  mentions: SchemaMentions,
  owner: Symbol | undefined,
  field: PropertyDeclaration,
): Shape | undefined {
  const { source } = reader
  if (!field.type || !mentions.in(field.type) || !statesItsFields(source, mentions, owner)) return undefined
  const shape = reader.read(field.type, new Map())
  const isOptional = field.postfixToken?.kind === source.ast.SyntaxKind.QuestionToken
  return reader.tagged(isOptional ? unionOf([shape, UNDEFINED]) : shape, field)
}
