import type { CallExpression, ClassDeclaration, MethodDeclaration, ModifiersBase, Node } from 'typescript/ast'
import type { Type } from 'typescript/sync'
import type { Source } from '../source/source.js'
import { NO_SCOPE, referredName, scopeFor, typeArgumentsOf, type Scope } from '../types/scope.js'
import { initializerOf } from './constants.js'

/** A class or one of its bases, with what its type parameters stand for. */
export interface Link {
  readonly declaration: ClassDeclaration
  readonly scope: Scope
}

/** A class, then its bases. */
export interface Lineage {
  readonly links: readonly Link[]
  /** False where a base is computed, as by a mixin, so that the syntax does not show it. */
  readonly isComplete: boolean
}

export function lineageOf(source: Source, declaration: ClassDeclaration): Lineage {
  const links: Link[] = [{ declaration, scope: NO_SCOPE }]
  for (;;) {
    const { declaration: last, scope } = links.at(-1)!
    const node = last.heritageClauses?.find(({ token }) => token === source.ast.SyntaxKind.ExtendsKeyword)
      ?.types[0]
    if (!node) return { links, isComplete: true }
    const base = classAt(source, referredName(source, node)!)
    if (!base || links.some((link) => link.declaration === base)) return { links, isComplete: false }
    links.push({ declaration: base, scope: scopeFor(base, typeArgumentsOf({ node, scope })) })
  }
}

/** The class that a name or a `namespace.Name` stands for. */
export function classAt(source: Source, node: Node): ClassDeclaration | undefined {
  const symbol = source.symbolAt(source.ast.isPropertyAccessExpression(node) ? node.name : node)
  return source.declarationsOf<ClassDeclaration>(symbol, source.ast.SyntaxKind.ClassDeclaration)[0]
}

/** The classes that an expression is or lists, past constants, spreads, conditions and `From(…)`. */
export function classesIn(source: Source, node: Node, depth = 0): ClassDeclaration[] {
  const { ast } = source
  // The limit stops at constants that list each other, which tsc reports.
  if (depth > 20) return []
  const value = initializerOf(source, ast.isSpreadElement(node) ? node.expression : node)
  const within = (parts: readonly Node[]): ClassDeclaration[] =>
    parts.flatMap((part) => classesIn(source, part, depth + 1))
  if (ast.isArrayLiteralExpression(value)) return within([...value.elements])
  if (ast.isConditionalExpression(value)) return within([value.whenTrue, value.whenFalse])
  const callee = ast.isCallExpression(value) ? value.expression : undefined
  const name = callee && (ast.isPropertyAccessExpression(callee) ? callee.name : callee)
  if (name && ast.isIdentifier(name) && source.is(source.symbolAt(name), 'framework', 'From'))
    return within([...(value as CallExpression).arguments])
  return [classAt(source, value) ?? []].flat()
}

/** A method, as a class has or inherits it. */
export interface Method {
  readonly declaration: MethodDeclaration
  readonly scope: Scope
  readonly isOverloaded: boolean
}

export function findMethod(
  source: Source,
  { links, isComplete }: Lineage,
  key: string,
  isStatic: boolean,
): Method | undefined {
  const pick = (candidates: readonly Node[], scope: Scope): Method | undefined => {
    const methods = candidates
      .filter((member) => source.ast.isMethodDeclaration(member))
      .filter((member) => keyOf(source, member) === key && !hasModifier(source, member, 'Abstract'))
      .filter((member) => hasModifier(source, member, 'Static') === isStatic)
    // Of overloads, the last is the implementation.
    return methods[0] && { declaration: methods.at(-1)!, scope, isOverloaded: methods.length > 1 }
  }
  for (const { declaration, scope } of links) {
    const method = pick([...declaration.members], scope)
    if (method) return method
  }
  if (isComplete) return undefined
  const property = ownerType(source, links[0]!.declaration, isStatic).getProperty(key)
  return pick(source.declarationsOf(property, source.ast.SyntaxKind.MethodDeclaration), NO_SCOPE)
}

/** The type of a class's instances, or of the class itself. */
export function ownerType({ checker }: Source, declaration: ClassDeclaration, isStatic: boolean): Type {
  const symbol = checker.getSymbolOfDeclaration(declaration)
  return isStatic ? checker.getTypeOfSymbol(symbol) : checker.getDeclaredTypeOfSymbol(symbol)
}

/** A member's name, unless it is a `#private` one or is computed from more than a constant. */
export function keyOf({ ast, checker }: Source, { name }: { name: Node }): string | undefined {
  if (ast.isIdentifier(name) || ast.isStringLiteral(name) || ast.isNumericLiteral(name)) return name.text
  const type = ast.isComputedPropertyName(name) ? checker.getTypeAtLocation(name.expression) : undefined
  return type?.isStringLiteralType() ? type.value : undefined
}

export function hasModifier(
  { ast }: Source,
  node: Node,
  modifier: 'Static' | 'Abstract' | 'Private' | 'Protected',
): boolean {
  return ((node as ModifiersBase).modifierFlags & ast.ModifierFlags[modifier]) !== 0
}
