// What the decorators of other packages mean for a class that is received or sent.
import type { Decorator, Node } from 'typescript/ast'
import type { Symbol } from 'typescript/sync'
import type { Source } from '../source/source.js'
import type { Caveat } from './caveats.js'
import { labelOf } from './tags/tag.js'

const VALIDATOR = /^(?:@nestjs\/)?class-validator(?:-[\w-]+)?$/
const VALIDATOR_IMPORT = /(?:from|import|require)\s*\(?['"]((?:@nestjs\/)?class-validator)['"]/
const TRANSFORMER = /^(?:@[\w-]+\/)?class-(?:transformer|sanitizer)$/

/** Whether a package's rules are run by class-validator. */
export function isClassValidator(tool: string): boolean {
  return VALIDATOR.test(tool)
}

/**
 * The package of class-validator to ask about a class, if it may have rules. A rule may come from any decorator,
 * from a mixin or from a built package, so the run time decides.
 */
export function validatorFor(source: Source, declarations: ReadonlySet<Node>): string | undefined {
  const { ast } = source
  const mayHaveRules = (node: Node): boolean =>
    decoratorsOn(source, node).length > 0 ||
    node.getSourceFile().isDeclarationFile ||
    (ast.isClassDeclaration(node) && node.heritageClauses !== undefined)
  const files = [...declarations].filter(mayHaveRules).map((node) => node.getSourceFile())
  if (files.length === 0) return undefined
  const behind = [...declarations]
    .flatMap((node) => decoratorsOn(source, node))
    .flatMap((decorator) => symbolsBehind(source, decorator))
  const paths = [...files.map(({ fileName }) => fileName), ...behind.map(pathOf)]
  const needed = paths.flatMap((path) => (source.isOwn(path) ? [] : (source.packages.of(path)?.needs ?? [])))
  const texts = [...files.map(({ text }) => text), ...source.ownTexts().values()]
  return (
    texts.map((text) => VALIDATOR_IMPORT.exec(text)?.[1]).find(Boolean) ??
    needed.find((name) => name.endsWith('class-validator'))
  )
}

/** The first decorator that class-transformer would change a request's value for, as in `@Trim on User.name`. */
export function changingDecoratorIn(source: Source, declarations: ReadonlySet<Node>): string | undefined {
  for (const node of declarations) {
    for (const decorator of decoratorsOn(source, node)) {
      const text = decorator.getText()
      const changes = (name: string): boolean => name !== 'Type' && !/^@Expose\(\s*\)$/.test(text)
      if (!/\btoPlainOnly:\s*true\b/.test(text) && transformersBehind(source, decorator).some(changes))
        return `${/^@[\w$.]*/.exec(text)![0]} on ${labelOf(node)}`
    }
  }
  return undefined
}

/** The caveat of a member that class-transformer would hide or mask in a response, as `@Exclude()` does. */
export function hiddenByTransformer(source: Source, member: Node): Caveat | undefined {
  const applied = (node: Node): { name: string; text: string }[] =>
    decoratorsOn(source, node)
      .filter((decorator) => !/\btoClassOnly:\s*true\b/.test(decorator.getText()))
      .flatMap((decorator) =>
        transformersBehind(source, decorator).map((name) => ({ name, text: decorator.getText() })),
      )
  if (!source.ast.isPropertyDeclaration(member)) return undefined
  const own = applied(member)
  const hiding =
    own.find(
      ({ name, text }) =>
        name === 'Exclude' ||
        (name === 'Expose' ? /\b(?:groups|since|until)\b/ : /\btoPlainOnly\b/).test(text),
    ) ??
    applied(member.parent).find(
      ({ name }) => name === 'Exclude' && !own.some((each) => each.name === 'Expose'),
    )
  return (
    hiding && {
      problem: `@${hiding.name} of class-transformer is not run, so the member is sent as it is`,
      fix: 'Leave it out of the return type with Omit, or remove the decorator if you mean to send it.',
    }
  )
}

/** The names of class-transformer's decorators that a decorator is, or applies. */
function transformersBehind(source: Source, decorator: Decorator): string[] {
  return symbolsBehind(source, decorator)
    .filter(({ flags }) => flags & source.api.SymbolFlags.Function)
    .filter((symbol) => TRANSFORMER.test(source.packages.of(pathOf(symbol))?.name ?? ''))
    .map(({ name }) => name)
}

function decoratorsOn({ ast }: Source, node: Node): Decorator[] {
  const { modifiers = [] } = node as { modifiers?: readonly Node[] }
  return [...modifiers].filter((modifier) => ast.isDecorator(modifier))
}

/** The functions and constants that a decorator mentions. The app's own are taken to apply all that they mention. */
function symbolsBehind(source: Source, decorator: Decorator): Symbol[] {
  const { Function, Variable } = source.api.SymbolFlags
  const found = new Set<Symbol>()
  const visit = (node: Node): void => {
    if (!source.ast.isIdentifier(node)) return node.forEachChild(visit)
    const symbol = source.symbolAt(node)
    if (!symbol || !(symbol.flags & (Function | Variable)) || found.has(symbol)) return
    found.add(symbol)
    for (const handle of symbol.declarations) if (!/\.d\.[cm]?ts$/.test(handle.path)) visit(handle.resolve()!)
  }
  visit(decorator)
  return [...found]
}

function pathOf({ declarations }: Symbol): string {
  return declarations[0]?.path ?? '/'
}
