// Finds `From<B>` in a parameter's type. The syntax comes first, since the checker keeps no trace of `B` where its
// value is `undefined` or `unknown`, or in a type that is derived from it.
import type { ClassDeclaration, InterfaceDeclaration, Node, TypeAliasDeclaration } from 'typescript/ast'
import type { Type } from 'typescript/sync'
import type { Subject } from '../../reflection/subject.js'
import { reportNoBinder } from '../../services/graph-check.js'
import type { Source } from '../source/source.js'
import {
  boundTo,
  NO_SCOPE,
  referredName,
  typeArgumentsOf,
  unaliased,
  type Scope,
  type Written,
} from '../types/scope.js'
import type { Shape } from '../types/shape.js'
import { walkShape } from '../types/walk-shape.js'
import type { Compilation } from './compilation.js'
import type { TypeFacts } from './facts.js'
import { classToken } from './service-parameters.js'
import { soleType, type TypedParameter } from './typed-parameter.js'

/** The facts of a `From<B>` or a `Use<T>`: `'none'` for any other type, `undefined` after a mistake. */
export function binderFacts(
  compilation: Compilation,
  parameter: TypedParameter,
): TypeFacts | 'none' | undefined {
  const { source } = compilation
  const { node, scope, type, subject } = parameter
  const written = node.type && definedPartOf(source, { node: node.type, scope })
  const binder = (written && writtenBinder(source, written)) ?? checkedBinder(source, type)
  if (binder) {
    const symbol = binder.getSymbol()
    const [declaration] = source.declarationsOf<ClassDeclaration>(
      symbol,
      source.ast.SyntaxKind.ClassDeclaration,
    )
    if (!declaration) {
      const problem = `From needs a binder, but ${source.checker.typeToString(binder)} is not a class.`
      return subject.report('unsupportedType', problem, 'Name a @Binder class.')
    }
    if (!mayBeBinder(compilation, declaration)) return reportNoBinder(subject, symbol!.name)
    const token = classToken(compilation, parameter, symbol!, declaration)
    return token && { kind: 'binder', token }
  }
  if (source.is(soleType(source, parameter)?.getSymbol(), 'framework', 'UseFunction')) return { kind: 'use' }
  // A service may have a `From` among its type arguments. Data that has one is refused when its shape is read.
  const name = written && referredName(source, written.node)
  if (name && source.originOf(source.symbolAt(name)) !== 'platform' && !source.hasBinderMark(type))
    return 'none'
  return isFreeOfFrom(source, parameter) ? 'none' : undefined
}

/** Reports a type that is made from a `From`, or whose `shape` has such a member. Gives whether there is none. */
export function isFreeOfFrom(
  source: Source,
  { node, scope, type, subject }: TypedParameter,
  shape?: Shape,
): boolean {
  const search = new FromSearch(source, false)
  if (source.hasBinderMark(type) || search.finds(node.type, scope)) return reportFromAsData(subject) ?? false
  let path: string | undefined
  if (shape) {
    walkShape(shape, (_part, members) => {
      if (path === undefined && search.finds(typeNodeOf(members.at(-1)?.declaration)))
        path = members.map(({ name }) => name).join('.')
    })
  }
  return path === undefined || (reportFromAsData(subject, path) ?? false)
}

/** Whether a `From` is anywhere in a written type, its members included. */
export function holdsFrom(source: Source, node: Node | undefined, scope: Scope): boolean {
  return new FromSearch(source, true).finds(node, scope)
}

/** Reports a `From` where the client would supply the value. */
export function reportFromAsData(subject: Subject, path?: string): undefined {
  const problem = `${path ? `at ${path}, ` : ''}its type comes from a From<B>, but its value would not come from that binder.`
  const fix =
    "Take the From<B> whole, as an undecorated parameter of its own. For the client's data, name a plain type."
  return subject.report('unsupportedType', problem, fix)
}

/** A package's declarations show no decorators, and a package's decorator may apply ours. */
function mayBeBinder({ decorators }: Compilation, declaration: ClassDeclaration): boolean {
  const isUnseen = declaration.getSourceFile().isDeclarationFile || decorators.hasUnknown(declaration)
  return isUnseen || decorators.named(declaration, 'Binder').length > 0
}

function definedPartOf(source: Source, start: Written): Written {
  const { ast } = source
  const written = unaliased(source, start)
  const { node, scope } = written
  if (!ast.isUnionTypeNode(node)) return written
  const [first, second] = [...node.types].filter(({ kind }) => kind !== ast.SyntaxKind.UndefinedKeyword)
  return first && !second ? definedPartOf(source, { node: first, scope }) : written
}

function writtenBinder(source: Source, written: Written): Type | undefined {
  const [binder] = isFrom(source, written.node) ? typeArgumentsOf(written) : []
  return binder && source.types.of(unaliased(source, binder).node)
}

/** The checker keeps the alias where the syntax does not show it, as in `Context['tenant']`. */
function checkedBinder(source: Source, type: Type): Type | undefined {
  const isFromAlias = source.hasBinderMark(type) && source.is(type.getAliasSymbol(), 'framework', 'From')
  return isFromAlias ? type.getAliasTypeArguments()[0] : undefined
}

function isFrom(source: Source, node: Node): boolean {
  const name = referredName(source, node)
  return name !== undefined && source.is(source.symbolAt(name), 'framework', 'From')
}

function typeNodeOf(declaration: Node | undefined): Node | undefined {
  return (declaration as { type?: Node } | undefined)?.type
}

/** The declarations that lead to no `From`, with and without their members. A table of types may have thousands. */
const withoutFrom = { whole: new WeakSet<Node>(), outline: new WeakSet<Node>() }

/** Follows the syntax that a type is made from. It never enters a class, whose constructor may well take a `From`. */
class FromSearch {
  private readonly seen = new Set<Node>()
  private entered: Node[] = []

  constructor(
    private readonly source: Source,
    /** Without this, a member counts only where it is named, since `Omit` may have left it out. */
    private readonly entersMembers: boolean,
  ) {}

  finds(node: Node | undefined, scope: Scope = NO_SCOPE): boolean {
    const isFound = this.follow(node, scope)
    // Within a cycle, finding none is certain only once the outermost search has ended.
    if (!isFound) for (const declared of this.entered) this.cleared.add(declared)
    this.entered = []
    return isFound
  }

  private get cleared(): WeakSet<Node> {
    return this.entersMembers ? withoutFrom.whole : withoutFrom.outline
  }

  private follow(node: Node | undefined, scope: Scope = NO_SCOPE): boolean {
    if (!node || this.seen.has(node)) return false
    this.seen.add(node)
    const { source } = this
    const { ast } = source
    const bound = boundTo(source, node, scope)
    if (bound) return this.follow(bound.node, bound.scope)
    if (isFrom(source, node)) return true
    if (ast.isPropertySignatureDeclaration(node) && !this.entersMembers) return false
    if (ast.isTypeOperatorNode(node) && node.operator === ast.SyntaxKind.KeyOfKeyword) return false
    for (const declared of this.declaredAs(node)) {
      if (!declared || this.cleared.has(declared)) continue
      this.entered.push(declared)
      if (this.follow(declared)) return true
    }
    // `Type['member']` has none of that type's other members.
    const outline = this.entersMembers && ast.isIndexedAccessTypeNode(node) && new FromSearch(source, false)
    return (
      node.forEachChild((child) => (outline ? outline.finds(child, scope) : this.follow(child, scope))) ??
      false
    )
  }

  /** The syntax behind a type's name, behind `typeof value`, or behind `Type['member']`. */
  private declaredAs(node: Node): (Node | undefined)[] {
    const { source } = this
    const { ast } = source
    const { SyntaxKind } = ast
    const entry = ast.isIndexedAccessTypeNode(node) && source.tables.entryAt(node)
    if (entry) return [entry.type]
    if (ast.isIndexedAccessTypeNode(node) || ast.isTypeQueryNode(node)) {
      const symbol = ast.isTypeQueryNode(node)
        ? source.symbolAt(ast.isQualifiedName(node.exprName) ? node.exprName.right : node.exprName)
        : this.memberAt(node.objectType, node.indexType)
      const isValue =
        symbol && symbol.flags & (source.api.SymbolFlags.Variable | source.api.SymbolFlags.Property)
      return isValue && source.originOf(symbol) === 'other'
        ? [typeNodeOf(symbol.declarations[0]?.resolve())]
        : []
    }
    const name = referredName(source, node)
    const symbol = name && source.symbolAt(name)
    if (source.originOf(symbol) !== 'other') return []
    return [
      ...source.declarationsOf<TypeAliasDeclaration>(symbol, SyntaxKind.TypeAliasDeclaration),
      ...source.declarationsOf<InterfaceDeclaration>(symbol, SyntaxKind.InterfaceDeclaration),
    ]
  }

  private memberAt(object: Node, index: Node): ReturnType<Type['getProperty']> {
    const { tables, types } = this.source
    const key = tables.keyAt(index)
    return key === undefined ? undefined : tables.membersOf(types.of(object)).get(key)
  }
}
