import type { ClassDeclaration, Node, SourceFile, VariableDeclaration } from 'typescript/ast'
import type { Symbol, Type } from 'typescript/sync'
import type { Reference } from '../source/references.js'
import type { Source } from '../source/source.js'
import { isList } from '../types/checked-objects.js'
import { prefetch } from './prefetch.js'
import { mapsRoutes } from './read-classes.js'
import type { Reading } from './reading.js'

/** The classes that a scan would find, in its order, and the endpoints that it would miss for want of an export. */
export function scannedClasses(reading: Reading, files: readonly SourceFile[]): Set<ClassDeclaration> {
  const { source } = reading
  const declared = files.flatMap((file) => topLevelClasses(source, file))
  prefetch(reading, declared)
  return new Set([
    ...files.flatMap((file) => exportedClasses(source, file)),
    ...declared.filter((declaration) => mapsRoutes(reading, declaration)),
  ])
}

/** The exported constants that hold a class or a list of them, as in `export const system = systemEndpoints()`. */
export function madeClasses({ source, references }: Reading, files: readonly SourceFile[]): Reference[] {
  const { ast } = source
  const variables = files.flatMap((file) =>
    reexports(source, file)
      ? exportsOf(source, file).flatMap((symbol) =>
          source.declarationsOf<VariableDeclaration>(symbol, ast.SyntaxKind.VariableDeclaration),
        )
      : [...file.statements]
          .filter((statement) => ast.isVariableStatement(statement))
          .filter(({ modifierFlags }) => modifierFlags & ast.ModifierFlags.Export)
          .flatMap(({ declarationList }) => [...declarationList.declarations]),
  )
  const names = [...new Set(variables)]
    .filter(
      ({ name, initializer }) => ast.isIdentifier(name) && initializer && mayGiveClass(source, initializer),
    )
    .map(({ name }) => name)
  const types = source.types.ofAll(names)
  return names
    .filter((_, index) => holdsClass(source, types[index]!))
    .map((name) => references.to(source.symbolAt(name)!, name))
    .filter(({ exportName }) => exportName !== undefined)
}

/** Most constants are schemas, whose types are costly to work out. */
function mayGiveClass({ ast }: Source, initializer: Node): boolean {
  let first = initializer
  while (ast.isCallExpression(first) || ast.isPropertyAccessExpression(first)) first = first.expression
  return ast.isIdentifier(first) ? first.text !== 'z' : !ast.isObjectLiteralExpression(first)
}

function holdsClass(source: Source, type: Type): boolean {
  const items = isList(source, type) && type.isTypeReference() ? source.typeArguments.of(type) : [type]
  return items
    .flatMap((item) => source.alternativesOf(item))
    .some((item) => source.originOf(item.getSymbol()) !== 'zod' && item.getConstructSignatures().length > 0)
}

function topLevelClasses({ ast }: Source, { statements }: SourceFile): ClassDeclaration[] {
  return [...statements].filter((statement) => ast.isClassDeclaration(statement))
}

/** A file's classes by the names of their exports, which is how a module lists them. */
function exportedClasses(source: Source, file: SourceFile): ClassDeclaration[] {
  const { ModifierFlags, SyntaxKind } = source.ast
  if (reexports(source, file)) {
    return exportsOf(source, file).flatMap((symbol) =>
      source.declarationsOf<ClassDeclaration>(symbol, SyntaxKind.ClassDeclaration),
    )
  }
  return topLevelClasses(source, file)
    .filter(({ modifierFlags }) => modifierFlags & ModifierFlags.Export)
    .map((node) => ({ node, name: node.modifierFlags & ModifierFlags.Default ? 'default' : node.name!.text }))
    .sort(byName)
    .map(({ node }) => node)
}

/** Whether a file exports more than its `export` modifiers show, so that the checker must be asked. */
function reexports({ ast }: Source, { statements }: SourceFile): boolean {
  return [...statements].some(
    (statement) =>
      (ast.isExportDeclaration(statement) && !statement.isTypeOnly) || ast.isExportAssignment(statement),
  )
}

function exportsOf(source: Source, file: SourceFile): (Symbol | undefined)[] {
  const module = source.symbolAt(file)
  return source.targetsOf(module ? source.checker.getExportsOfModule(module).toSorted(byName) : [])
}

function byName(a: { name: string }, b: { name: string }): number {
  return a.name < b.name ? -1 : 1
}
