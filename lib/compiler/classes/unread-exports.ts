import { resolve } from 'node:path'
import type { Node } from 'typescript/ast'
import type { Type } from 'typescript/sync'
import type { Export } from '../source/module-exports.js'
import type { Reference } from '../source/references.js'
import type { Source } from '../source/source.js'
import { isList } from '../types/checked-objects.js'
import type { ClassFacts } from './facts.js'
import type { Reading } from './reading.js'

/**
 * The exports that have no entry, but in which a scan may find an endpoint or a service: a class that a function
 * makes, that a package gives, or that has a package's decorator. Listing one too many does no harm.
 */
export function unreadExports(
  { source, references, decorators }: Reading,
  exports: readonly Export[],
  read: readonly ClassFacts[],
): Reference[] {
  const { ast } = source
  const seen = new Set<Node>(read.map(({ declaration }) => declaration))
  const unread = exports.filter(({ declaration }) => !seen.has(declaration) && seen.add(declaration))
  const values = unread
    .map(({ declaration }) => declaration)
    .filter((node) => !ast.isClassDeclaration(node) && !ast.isExportAssignment(node))
    .filter((node) => mayGiveClass(source, node))
  const types = source.types.ofAll(values)
  const holders = new Set(values.filter((_, index) => mayHoldClass(source, types[index]!)))
  return unread
    .filter(({ names: [name], declaration: node }) => {
      if (ast.isClassDeclaration(node))
        return node.getSourceFile().isDeclarationFile || decorators.hasUnknown(node)
      // A scan also looks among the fields of a default export.
      return name === 'default' || ast.isExportAssignment(node) || holders.has(node)
    })
    .map(({ file, names: [name, ...path], declaration }) => {
      const own = references.to(source.checker.getSymbolOfNode(declaration)!, file)
      return own.exportName === undefined
        ? { name: name!, file: resolve(file.fileName), exportName: name, path }
        : own
    })
}

/** Most constants are schemas, whose types are costly to work out. */
function mayGiveClass({ ast }: Source, declaration: Node): boolean {
  let first = ast.isVariableDeclaration(declaration) ? declaration.initializer : undefined
  if (!first) return true
  while (ast.isCallExpression(first) || ast.isPropertyAccessExpression(first)) first = first.expression
  return !ast.isIdentifier(first) || first.text !== 'z'
}

function mayHoldClass(source: Source, type: Type): boolean {
  const { Any, Unknown, NonPrimitive } = source.api.TypeFlags
  return source
    .alternativesOf(type)
    .flatMap((option) =>
      isList(source, option) && option.isTypeReference() ? source.typeArguments.of(option) : [option],
    )
    .flatMap((item) => source.alternativesOf(item))
    .some(
      (item) =>
        (item.flags & (Any | Unknown | NonPrimitive)) !== 0 ||
        source.is(item.getSymbol(), 'platform', 'Function') ||
        (source.originOf(item.getSymbol()) !== 'zod' && item.getConstructSignatures().length > 0),
    )
}
