import type { ClassDeclaration, Expression, ModifiersBase, Node } from 'typescript/ast'
import type { Symbol } from 'typescript/sync'
import type { HttpMethod, PlainAnnotationKind } from '../../model/annotations.js'
import { sourceOfDecorator, type BindingDecoratorName } from '../../model/binding-sources.js'
import { methodOfDecorator } from '../../model/verbs.js'
import type { Source } from '../source/source.js'

/** One of our decorators, as the source shows it. */
export interface Decorator {
  readonly name: DecoratorName
  /** Absent where a decorator of the app's own applies ours, since the arguments are then not in view. */
  readonly args: readonly Expression[] | undefined
  readonly node: Node
}

/** The name of one of our decorators. */
export type DecoratorName = Capitalize<Lowercase<HttpMethod>> | PlainAnnotationKind | BindingDecoratorName

// tsc refuses this table until it has every decorator of classes and methods.
const PLAIN_DECORATORS: Readonly<Record<PlainAnnotationKind, true>> = {
  AllowAnonymous: true,
  Authorize: true,
  Binder: true,
  DisableAntiforgery: true,
  EnabledWhen: true,
  EndpointGroup: true,
  EndpointModule: true,
  Hidden: true,
  Operation: true,
  Produces: true,
  RouteOptions: true,
  Service: true,
  Tags: true,
  Timeout: true,
  Tool: true,
  Uploads: true,
  UseFilters: true,
}

/** The verb that a decorator stands for, if it is one. */
export function methodOf({ name }: Decorator): HttpMethod | undefined {
  return methodOfDecorator(name)
}

function decoratorName(exported: string): DecoratorName | undefined {
  const isOurs =
    methodOfDecorator(exported) ?? sourceOfDecorator(exported) ?? Object.hasOwn(PLAIN_DECORATORS, exported)
  return isOurs ? (exported as DecoratorName) : undefined
}

/** Recognises our decorators by what their names resolve to, under any alias. */
export class Decorators {
  private readonly onNode = new Map<Node, Decorator[]>()
  private readonly applied = new Map<Symbol, DecoratorName[]>()

  constructor(private readonly source: Source) {}

  on(node: Node): Decorator[] {
    if (!this.onNode.has(node)) {
      this.onNode.set(
        node,
        this.writtenOn(node).flatMap((expression) => this.recognise(expression)),
      )
    }
    return this.onNode.get(node)!
  }

  /** Whether a class or a member of it has a decorator that is not known to apply ours, as a package's may. */
  hasUnknown(declaration: ClassDeclaration): boolean {
    return [declaration, ...declaration.members].some((node) =>
      this.writtenOn(node).some((expression) => !this.on(node).some((known) => known.node === expression)),
    )
  }

  /** The names of the decorators on a node that are another package's or the app's own. */
  othersOn(node: Node): Node[] {
    const names = this.writtenOn(node).map((expression) => this.nameIn(expression))
    return names.filter((name) => this.source.originOf(this.source.symbolAt(name)) !== 'framework')
  }

  named(node: Node, name: DecoratorName): Decorator[] {
    return this.on(node).filter((decorator) => decorator.name === name)
  }

  verbsOn(node: Node): Decorator[] {
    return this.on(node).filter(methodOf)
  }

  bindingOn(node: Node): Decorator | undefined {
    return this.on(node).find(({ name }) => sourceOfDecorator(name))
  }

  /** The name by which a decorator's expression refers to it. */
  nameIn(expression: Node): Node {
    const { ast } = this.source
    if (ast.isCallExpression(expression) || ast.isParenthesizedExpression(expression))
      return this.nameIn(expression.expression)
    return ast.isPropertyAccessExpression(expression) ? expression.name : expression
  }

  private writtenOn(node: Node): Expression[] {
    const { modifiers = [] } = node as ModifiersBase
    return [...modifiers]
      .filter((modifier) => this.source.ast.isDecorator(modifier))
      .map(({ expression }) => expression)
  }

  private recognise(node: Expression): Decorator[] {
    const { source } = this
    const symbol = source.symbolAt(this.nameIn(node))
    if (!symbol) return []
    const args = source.ast.isCallExpression(node) ? [...node.arguments] : undefined
    // A spread hides which argument is which. That does not matter in a list of filters.
    const isHidden = symbol.name !== 'UseFilters' && args?.some((arg) => source.ast.isSpreadElement(arg))
    const isPlain = source.originOf(symbol) === 'framework' && !isHidden
    return this.namesAppliedBy(symbol).map((name) => ({ name, args: isPlain ? args : undefined, node }))
  }

  /** An app's own decorator is taken to apply each of ours that it mentions. */
  private namesAppliedBy(symbol: Symbol): DecoratorName[] {
    const { source } = this
    if (source.originOf(symbol) === 'framework') return [decoratorName(symbol.name) ?? []].flat()
    const { Function, Variable } = source.api.SymbolFlags
    if (!(symbol.flags & (Function | Variable))) return []
    if (this.applied.has(symbol)) return this.applied.get(symbol)!
    this.applied.set(symbol, [])
    const names: Node[] = []
    const visit = (node: Node): void => {
      if (source.ast.isIdentifier(node)) names.push(node)
      else node.forEachChild(visit)
    }
    for (const handle of symbol.declarations) if (!/\.d\.[cm]?ts$/.test(handle.path)) visit(handle.resolve()!)
    source.symbolsAt(names)
    const mentioned = names.flatMap((name) => source.symbolAt(name) ?? [])
    this.applied.set(symbol, [...new Set(mentioned.flatMap((other) => this.namesAppliedBy(other)))])
    return this.applied.get(symbol)!
  }
}
