// A cast, an annotation or a type guard can give a schema a narrower type than it has. The schema still keeps the whole
// value, and only its source shows the difference.
import type { Node, VariableDeclaration } from 'typescript/ast'
import type { Symbol, Type } from 'typescript/sync'
import type { Source } from '../source/source.js'
import { retypedSchema, type Caveat } from './caveats.js'
import { sideOf } from './schema-outputs.js'

/** Most apps name no schema's type and write no guard in a refinement, and their schemas need no look. */
const MAY_RETYPE = /\bZod[A-Z]|\bz\.Schema\b|\.refine\b[^]{0,200}?\bis\b|\.refine\(\w+[,)]/

/** One constant's part in a schema. */
interface Part {
  readonly isRetyped: boolean
  /** The app's other constants that it is made from. */
  readonly uses: readonly Symbol[]
}

/** Finds the schemas whose types hide a part that they send whole. */
export class RetypedSchemas {
  private readonly parts = new Map<Symbol, Part>()
  private isWorthLooking: boolean | undefined

  constructor(private readonly source: Source) {}

  /** The caveat of the schema in a constant, if it or a constant that it is made from hides such a part. */
  caveatOf(schema: Symbol): Caveat | undefined {
    this.isWorthLooking ??= [...this.source.ownTexts().values()].some((text) => MAY_RETYPE.test(text))
    const reached = new Set(this.isWorthLooking ? [schema] : [])
    for (const symbol of reached) {
      if (!this.parts.has(symbol)) this.parts.set(symbol, this.partOf(symbol))
      const { isRetyped, uses } = this.parts.get(symbol)!
      if (isRetyped) return retypedSchema(symbol.name)
      for (const used of uses) reached.add(used)
    }
    return undefined
  }

  private partOf(symbol: Symbol): Part {
    const { source } = this
    const { ast } = source
    const names: Node[] = []
    const shorthands: (Symbol | undefined)[] = []
    let isRetyped = false
    const visit = (node: Node): void => {
      if (ast.isIdentifier(node)) return void names.push(node)
      const [given, claimed] = this.retypingAt(node).map((at) =>
        sideOf(source, source.types.of(at), 'output'),
      )
      if (given && claimed) isRetyped ||= this.hidesMore(given, claimed, new Set())
      // The name of a method or of a member is no constant's, unless it follows a namespace.
      const { name, expression } = node as { name?: Node; expression?: Node }
      const mayBeConstant = expression !== undefined && ast.isIdentifier(expression)
      node.forEachChild((child) => {
        if (child !== name || mayBeConstant) visit(child)
      })
      if (ast.isShorthandPropertyAssignment(node))
        shorthands.push(source.checker.getShorthandAssignmentValueSymbol(node))
    }
    if (source.isOwn(symbol.declarations[0]!.path))
      source.declarationsOf<VariableDeclaration>(symbol, ast.SyntaxKind.VariableDeclaration).forEach(visit)
    const isConstant = (used: Symbol | undefined): used is Symbol =>
      ((used?.flags ?? 0) & source.api.SymbolFlags.Variable) !== 0 && used!.declarations.length > 0
    return {
      isRetyped,
      uses: [...source.symbolsAt(names), ...source.targetsOf(shorthands)].filter(isConstant),
    }
  }

  /** The expression that a node gives another type, and what has that type. */
  private retypingAt(node: Node): Node[] {
    const { ast } = this.source
    const uncast = (value: Node): Node =>
      ast.isAsExpression(value) || ast.isParenthesizedExpression(value) ? uncast(value.expression) : value
    if (ast.isAsExpression(node)) return [uncast(node), node]
    if (ast.isVariableDeclaration(node) && node.type && node.initializer)
      return [uncast(node.initializer), node.name]
    const callee =
      ast.isCallExpression(node) && ast.isPropertyAccessExpression(node.expression) && node.expression
    return callee && callee.name.text === 'refine' ? [callee.expression, node] : []
  }

  /** Whether the `given` type allows any members in some place where the `claimed` one names them. */
  private hidesMore(given: Type, claimed: Type, seen: Set<string>): boolean {
    const { source } = this
    const { checker, api } = source
    const pair = `${given.id} ${claimed.id}`
    if (given === claimed || seen.has(pair)) return false
    seen.add(pair)
    const isAny = (given.flags & (api.TypeFlags.Any | api.TypeFlags.Unknown)) !== 0
    const [givens, claims] = [isAny ? [given] : this.objectsIn(given), this.objectsIn(claimed)]
    const differs = (option: Type, claim: Type): boolean => {
      if (givens.length * claims.length > 1 && !isAny && !checker.isTypeAssignableTo(option, claim))
        return false
      const within = (part: (type: Type) => Type | undefined): boolean => {
        const [inner, outer] = [isAny ? given : part(option), part(claim)]
        return inner !== undefined && outer !== undefined && this.hidesMore(inner, outer, seen)
      }
      if (claim.getStringIndexType()) return within((type) => type.getStringIndexType())
      if (claim.getNumberIndexType()) return within((type) => type.getNumberIndexType())
      // A date, or bytes.
      if (source.originOf(claim.getSymbol()) === 'platform' && !claim.isMappedType()) return false
      const members = claim.getProperties()
      if (isAny || option.getStringIndexType()) return members.length > 0
      return members.some(({ name }) => within((type) => checker.getTypeOfPropertyOfType(type, name)))
    }
    return givens.some((option) => claims.some((claim) => differs(option, claim)))
  }

  private objectsIn(type: Type): Type[] {
    const isObject = (option: Type): boolean =>
      option.isIntersectionType() ? option.getTypes().every(isObject) : option.isObjectType()
    return this.source.alternativesOf(type).filter(isObject)
  }
}
